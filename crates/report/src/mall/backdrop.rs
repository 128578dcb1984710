//! What the player knows of a grid: its backgrounds, and each visitor's routes.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use flaneur_grid::{COMFORT_REACH, Cell, Itinerary, Map, comfort_zones};
use serde::Serialize;

use super::layers::Layer;
use crate::Exhibit;
use crate::scene::shortened;

/// For all routes together, so that a page can be sent by mail.
const MOST_WAYPOINTS: usize = 700_000;

#[derive(Debug, Serialize)]
pub(crate) struct Backdrop {
    /// Of the first cell, from the centre of the view.
    corner: [f64; 2],
    cell: f64,
    size: [i32; 2],
    rules: Layer,
    zones: Layer,
    /// One for each side.
    visits: Vec<Layer>,
    comfort_reach: i32,
    comfort: Vec<Vec<f32>>,
    /// Names, each with its cell.
    labels: Vec<(String, [i32; 2])>,
    targets: Vec<String>,
    visitors: Vec<Visitor>,
}

#[derive(Debug, Serialize)]
struct Visitor {
    id: String,
    pace: f32,
    agility: f32,
    /// Each has its time as shown, its target's place in `targets`, the number of targets after
    /// it, and then the cells of the target and of the route.
    legs: Vec<(f32, usize, usize, Vec<i32>)>,
}

impl Backdrop {
    pub fn new(scene: &Exhibit, map: &Map, centre: Vec2) -> Self {
        let (mut targets, mut room) = (BTreeMap::new(), MOST_WAYPOINTS);
        let fits = |own: &&Itinerary| {
            room = room.saturating_sub(own.legs.iter().map(|own| own.route.len() + 4).sum());
            room > 0
        };
        let zero = scene.outcome.map_or(0.0, |own| own.start) - scene.zeros[0];
        let visitor = |own: &Itinerary| {
            let legs = own.legs.iter().map(|leg| {
                let next = targets.len();
                let target = *targets.entry(shortened(&leg.target, 200)).or_insert(next);
                let cells = [&leg.goal].into_iter().chain(&leg.route).flat_map(Cell::to_array);
                (
                    ((leg.time + zero) * 10.0).round() as f32 / 10.0,
                    target,
                    leg.targets_left,
                    cells.collect(),
                )
            });
            Visitor {
                id: own.id.to_string(),
                pace: own.pace as f32,
                agility: own.agility as f32,
                legs: legs.collect(),
            }
        };
        let visitors = scene
            .outcome
            .iter()
            .flat_map(|own| &own.itineraries)
            .take_while(fits)
            .map(visitor)
            .collect();
        let mut targets = Vec::from_iter(targets);
        targets.sort_by_key(|own| own.1);
        Self {
            corner: (map.centre(Cell::ZERO) - 0.5 * map.cell - centre).to_array(),
            cell: map.cell,
            size: map.tiles.size().to_array(),
            rules: Layer::rules(map),
            zones: Layer::zones(map),
            visits: match scene.outcome {
                Some(own) => vec![Layer::visits(&own.visits)],
                None => scene.sides.iter().map(|own| Layer::visits_of(own.tracks, map)).collect(),
            },
            comfort_reach: COMFORT_REACH,
            comfort: comfort_zones().iter().map(|own| own.to_vec()).collect(),
            labels: super::labels(map)
                .into_iter()
                .map(|(name, cell)| (name, cell.into()))
                .collect(),
            targets: targets.into_iter().map(|own| own.0).collect(),
            visitors,
        }
    }

    /// What the reader should know if some have no route.
    pub fn caveat(&self, scene: &Exhibit) -> String {
        match scene.outcome.map(|own| own.itineraries.len()) {
            Some(all) if all > self.visitors.len() => {
                format!("Only the routes of the first {} fit in the page. ", self.visitors.len())
            }
            _ => String::new(),
        }
    }
}
