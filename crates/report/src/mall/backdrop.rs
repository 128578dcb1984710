//! What the player knows of a grid: its backgrounds, and each visitor's routes.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use flaneur_grid::{COMFORT_REACH, Cell, Itinerary, Map, comfort_zones};
use serde::Serialize;

use super::labels::place_labels;
use super::layers::CellLayer;
use crate::Exhibit;
use crate::shorten::shortened;

/// The limit is for all routes together, so that a page can be sent by mail.
const MOST_WAYPOINTS: usize = 700_000;
/// Here a leg is one route to one target. Apart from its waypoints, a leg takes about as much room
/// as this many waypoints.
const LEG_OVERHEAD: usize = 4;
/// A target's name is cut to this many characters.
const LONGEST_NAME: usize = 200;

#[derive(Debug, Serialize)]
pub(crate) struct Backdrop {
    /// The corner of the first cell, relative to the centre of the view.
    corner: [f64; 2],
    cell: f64,
    size: [i32; 2],
    rules: CellLayer,
    zones: CellLayer,
    /// For each set of tracks, how often each cell was visited.
    visits: Vec<CellLayer>,
    comfort_reach: i32,
    comfort: Vec<Vec<f32>>,
    /// Names, each with its cell.
    labels: Vec<(String, [i32; 2])>,
    targets: Vec<String>,
    visitors: Vec<VisitorRoutes>,
}

#[derive(Debug, Serialize)]
struct VisitorRoutes {
    id: String,
    pace: f32,
    agility: f32,
    /// The player reads each route as an array of four items. The first three are its time on the
    /// shown clock, its target's index in `targets`, and the number of later targets. The last
    /// lists x and y of the target's cell, and then of the route's cells.
    legs: Vec<(f32, usize, usize, Vec<i32>)>,
}

impl Backdrop {
    /// Collects the backgrounds of a map, and the routes of as many visitors as fit in the page.
    /// `centre` is the centre of the view.
    pub fn new(exhibit: &Exhibit, map: &Map, centre: Vec2) -> Self {
        let mut targets = BTreeMap::new();
        let mut waypoints_left = MOST_WAYPOINTS;
        let fits_in_page = |itinerary: &&Itinerary| {
            let waypoints: usize =
                itinerary.legs.iter().map(|leg| leg.route.len() + LEG_OVERHEAD).sum();
            waypoints_left = waypoints_left.saturating_sub(waypoints);
            waypoints_left > 0
        };
        let time_shift =
            exhibit.outcome.map_or(0.0, |outcome| outcome.start) - exhibit.time_origins[0];
        let routes_of = |itinerary: &Itinerary| {
            let legs = itinerary.legs.iter().map(|leg| {
                // Targets are numbered in the order in which they first occur.
                let next_index = targets.len();
                let target =
                    *targets.entry(shortened(&leg.target, LONGEST_NAME)).or_insert(next_index);
                let cells = [&leg.goal].into_iter().chain(&leg.route).flat_map(Cell::to_array);
                // A tenth of a second is exact enough, and keeps the page small.
                let time = ((leg.time + time_shift) * 10.0).round() as f32 / 10.0;
                (time, target, leg.targets_left, cells.collect())
            });
            VisitorRoutes {
                id: itinerary.id.to_string(),
                pace: itinerary.pace as f32,
                agility: itinerary.agility as f32,
                legs: legs.collect(),
            }
        };
        let visitors = exhibit
            .outcome
            .iter()
            .flat_map(|outcome| &outcome.itineraries)
            .take_while(fits_in_page)
            .map(routes_of)
            .collect();
        let mut targets = Vec::from_iter(targets);
        targets.sort_by_key(|&(_, index)| index);
        Self {
            corner: (map.centre(Cell::ZERO) - 0.5 * map.cell - centre).to_array(),
            cell: map.cell,
            size: map.tiles.size().to_array(),
            rules: CellLayer::rules(map),
            zones: CellLayer::zones(map),
            visits: match exhibit.outcome {
                Some(outcome) => vec![CellLayer::visits(&outcome.visits)],
                None => {
                    exhibit.sets.iter().map(|set| CellLayer::visits_of(set.tracks, map)).collect()
                }
            },
            comfort_reach: COMFORT_REACH,
            comfort: comfort_zones().iter().map(|zone| zone.to_vec()).collect(),
            labels: place_labels(map).into_iter().map(|(name, cell)| (name, cell.into())).collect(),
            targets: targets.into_iter().map(|(target, _)| target).collect(),
            visitors,
        }
    }

    /// Returns a sentence for the reader if some routes were left out. Otherwise the text is empty.
    pub fn caveat(&self, exhibit: &Exhibit) -> String {
        match exhibit.outcome.map(|outcome| outcome.itineraries.len()) {
            Some(total) if total > self.visitors.len() => {
                format!("Only the routes of the first {} fit in the page. ", self.visitors.len())
            }
            _ => String::new(),
        }
    }
}
