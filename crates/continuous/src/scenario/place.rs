//! Zones, doors and spots, as somewhere to come from and to go to.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner};
use pathfinding::prelude::bfs_reach;

/// The metres between the spots of an area. In a very large area it grows, to limit their number.
pub const SPOT_SPACING: f64 = 0.5;
const MOST_SPOTS: f64 = 1e6;
/// Spots keep this many metres from walls.
const WALL_CLEARANCE: f64 = 0.18;
/// An area that gets no spot is tried again with this share of the spacing.
const FINE_SPACING_SHARE: f64 = 0.2;

#[derive(Debug, Clone)]
pub struct Place {
    pub name: String,
    /// A person in this area is at the place. It is `None` for a place that is only a list of
    /// spots.
    pub area: Option<Floor>,
    /// Where people appear, aim and stand. There is at least one.
    pub spots: Vec<Vec2>,
    /// The width of a door, in metres.
    pub width: Option<f64>,
}

impl Place {
    /// Lays a grid of spots over an area. Returns the spots that can be reached from the area's
    /// largest part, and the number of spots that cannot.
    pub fn spots_in(area: &Floor, planner: &Planner) -> (Vec<Vec2>, usize) {
        let floor = planner.floor();
        let (low, high) = area.bounds().unwrap_or_default();
        let size = high - low;
        // This limits the number of spots, both in a wide area and in a long thin one.
        let least_spacing =
            (size.element_product() / MOST_SPOTS).sqrt().max(size.max_element() / MOST_SPOTS);
        // The spots of a centred grid that are in the area and clear of walls, by column and row.
        let grid = |spacing: f64| {
            let spacing = spacing.max(least_spacing);
            let counts = (size / spacing + 1e-9).floor().max(Vec2::ONE);
            let first = 0.5 * (low + high - (counts - 1.0) * spacing);
            let [columns, rows] = counts.as_ivec2().to_array();
            (0..columns * rows)
                .map(|i| (i % columns, i / columns))
                .map(|(x, y)| ((x, y), first + Vec2::new(x.into(), y.into()) * spacing))
                .filter(|&(_, spot)| area.contains(spot) && floor.contains(spot))
                .filter(|&(_, spot)| floor.clearance(spot, WALL_CLEARANCE) >= WALL_CLEARANCE)
                .collect::<BTreeMap<_, _>>()
        };
        let mut ungrouped = grid(SPOT_SPACING);
        if ungrouped.is_empty() {
            // A very narrow area may still have room for one spot. It gets the middle one of a
            // finer grid.
            let fine = grid(FINE_SPACING_SHARE * SPOT_SPACING);
            let middle_spot = fine.values().nth(fine.len() / 2).copied();
            return (Vec::from_iter(middle_spot), 0);
        }
        // A flood fill groups the spots into patches, within which one can walk from spot to spot.
        let spot_count = ungrouped.len();
        let mut patches = Vec::new();
        while let Some((&first, _)) = ungrouped.first_key_value() {
            let walkable_neighbours = |&(x, y): &(i32, i32)| {
                let (here, ungrouped) = (ungrouped[&(x, y)], &ungrouped);
                [(x + 1, y), (x - 1, y), (x, y + 1), (x, y - 1)].into_iter().filter(move |cell| {
                    ungrouped
                        .get(cell)
                        .is_some_and(|&there| floor.is_clear(here, there, WALL_CLEARANCE))
                })
            };
            let cells: Vec<_> = bfs_reach(first, walkable_neighbours).collect();
            patches.push(Vec::from_iter(cells.iter().filter_map(|cell| ungrouped.remove(cell))));
        }
        patches.sort_by_key(|patch| std::cmp::Reverse(patch.len()));
        let reaches_largest = |patch: &&Vec<Vec2>| planner.can_reach(patch[0], patches[0][0]);
        let spots: Vec<_> = patches.iter().filter(reaches_largest).flatten().copied().collect();
        let cut_off_count = spot_count - spots.len();
        (spots, cut_off_count)
    }

    /// The spot that lies most in the middle.
    pub fn middle(&self) -> Vec2 {
        self.spot_nearest(self.spots.iter().sum::<Vec2>() / self.spots.len() as f64)
    }

    /// Whether a person at `point` is at this place.
    pub(crate) fn holds(&self, point: Vec2) -> bool {
        match &self.area {
            Some(area) => area.contains(point),
            None => self.spots.iter().any(|spot| spot.distance(point) < SPOT_SPACING),
        }
    }

    pub(crate) fn spot_nearest(&self, point: Vec2) -> Vec2 {
        let distance = |spot: &Vec2| spot.distance_squared(point).to_bits();
        self.spots.iter().copied().min_by_key(distance).unwrap_or(point)
    }
}
