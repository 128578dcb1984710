//! Finds the few areas where many points lie.
//!
//! The disc with the most points becomes an area, and its points are removed. This is repeated.
//! Unlike k-means this needs no number of clusters, and a long edge where people come and go
//! becomes a row of areas.

use flaneur_base::Vec2;
use flaneur_continuous::scenario::Place;
use flaneur_geometry::{Floor, Planner};
use rstar::RTree;

const MOST_AREAS: usize = 24;
/// The areas are found from about this many points.
const MOST_POINTS: usize = 4000;
/// An area holds at least this share of the points.
const LEAST_SHARE: f64 = 0.01;
/// The shortest side of an area, in metres.
const LEAST_SIDE: f64 = 1.0;

/// A rectangle where many tracks begin, end or stop.
pub(super) struct BusyArea {
    low: Vec2,
    high: Vec2,
    /// A point in the area where a person can stand.
    spot: Vec2,
}

impl BusyArea {
    /// Two opposite corners, as `[x0, y0, x1, y1]`.
    pub fn corners(&self) -> [f64; 4] {
        [self.low.x, self.low.y, self.high.x, self.high.y]
    }

    pub fn has_way_to(&self, other: &Self, planner: &Planner) -> bool {
        planner.can_reach(self.spot, other.spot)
    }
}

/// Finds the areas where many `points` lie, the busiest first. Each area is the box round the
/// points within `radius` metres of one point. All `points` are on the floor.
pub(super) fn busy_areas(points: &[Vec2], radius: f64, planner: &Planner) -> Vec<BusyArea> {
    let stride = points.len().div_ceil(MOST_POINTS).max(1);
    let mut remaining: Vec<_> = points.iter().step_by(stride).copied().collect();
    let least_members = LEAST_SHARE * remaining.len() as f64;
    let mut areas = Vec::new();
    while areas.len() < MOST_AREAS {
        let tree = RTree::bulk_load(remaining.iter().map(Vec2::to_array).collect());
        let count_neighbours =
            |point: &&Vec2| tree.locate_within_distance(point.to_array(), radius * radius).count();
        let Some(&densest) = remaining.iter().max_by_key(count_neighbours) else { break };
        let is_member = |point: &mut Vec2| {
            point.distance(densest) <= radius && planner.short_way(densest, *point).is_some()
        };
        let members: Vec<_> = remaining.extract_if(.., is_member).collect();
        if members.is_empty() || (members.len() as f64) < least_members {
            break;
        }
        let (low, high) = trimmed_bounds(&members);
        // An area with no room to stand is left out.
        let (spots, _) = Place::spots_in(&Floor::rectangle(low, high), planner);
        areas.extend(spots.first().map(|&spot| BusyArea { low, high, spot }));
    }
    areas
}

/// The index of the area whose centre is nearest to `point`.
pub(super) fn nearest(areas: &[BusyArea], point: Vec2) -> Option<usize> {
    let distance = |area: &BusyArea| area.low.midpoint(area.high).distance(point);
    // No distance is negative, so their bits sort as the numbers do.
    (0..areas.len()).min_by_key(|&index| distance(&areas[index]).to_bits())
}

/// Returns two corners of the box round the points, leaving out the outermost 5% of the points on
/// each side. The box is widened to `LEAST_SIDE`, and then to whole decimetres.
fn trimmed_bounds(points: &[Vec2]) -> (Vec2, Vec2) {
    let [(left, right), (bottom, top)] = [0, 1].map(|axis| {
        let mut coordinates: Vec<_> = points.iter().map(|point| point[axis]).collect();
        coordinates.sort_by(f64::total_cmp);
        let trimmed = coordinates.len() / 20;
        let (low, high) = (coordinates[trimmed], coordinates[coordinates.len() - 1 - trimmed]);
        let padding = 0.5 * (LEAST_SIDE - (high - low)).max(0.0);
        let rounded_low = ((low - padding) * 10.0).floor() / 10.0;
        let rounded_high = ((high + padding) * 10.0).ceil() / 10.0;
        (rounded_low, rounded_high)
    });
    (Vec2::new(left, bottom), Vec2::new(right, top))
}
