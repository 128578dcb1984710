//! Finds the few places where many points lie.
//!
//! The densest disc is taken, again and again. Unlike k-means this needs no number of clusters,
//! and a long open edge becomes a row of gates.

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner};
use flaneur_sim::scenario::Place;
use rstar::RTree;

const MOST_GATES: usize = 24;
/// Gates are found from about this many points.
const MOST_POINTS: usize = 4000;
/// A gate holds at least this share of the points.
const LEAST_SHARE: f64 = 0.01;
/// No side of a gate is shorter, in metres.
const LEAST_SIDE: f64 = 1.0;

pub(super) struct Gates {
    /// Two opposite corners of each.
    pub zones: Vec<[f64; 4]>,
    /// A place to stand in each.
    pub spots: Vec<Vec2>,
    centres: Vec<Vec2>,
}

impl Gates {
    /// `points` are on the floor.
    pub fn among(points: &[Vec2], radius: f64, planner: &Planner) -> Self {
        let mut open: Vec<_> =
            points.iter().step_by(points.len().div_ceil(MOST_POINTS).max(1)).copied().collect();
        let least = LEAST_SHARE * open.len() as f64;
        let mut gates = Self { zones: Vec::new(), spots: Vec::new(), centres: Vec::new() };
        while gates.zones.len() < MOST_GATES {
            let tree = RTree::bulk_load(open.iter().map(Vec2::to_array).collect());
            let crowding =
                |own: &&Vec2| tree.locate_within_distance(own.to_array(), radius * radius).count();
            let Some(&densest) = open.iter().max_by_key(crowding) else { break };
            let is_member = |own: &mut Vec2| {
                own.distance(densest) <= radius && planner.short_way(densest, *own).is_some()
            };
            let members: Vec<_> = open.extract_if(.., is_member).collect();
            if members.is_empty() || (members.len() as f64) < least {
                break;
            }
            let (low, high) = middle_of(&members);
            if let Some(&spot) = Place::spots_in(&Floor::rectangle(low, high), planner).0.first() {
                gates.zones.push([low.x, low.y, high.x, high.y]);
                gates.spots.push(spot);
                gates.centres.push(low.midpoint(high));
            }
        }
        gates
    }

    pub fn nearest(&self, point: Vec2) -> Option<usize> {
        (0..self.centres.len()).min_by_key(|&own| self.centres[own].distance(point).to_bits())
    }

    pub fn connects(&self, gate: usize, point: Vec2, planner: &Planner) -> bool {
        planner.route(self.spots[gate], point, 1.0).is_some()
    }
}

/// The box of all but the outer twentieth on each side, to a decimetre.
fn middle_of(points: &[Vec2]) -> (Vec2, Vec2) {
    let [(left, right), (bottom, top)] = [0, 1].map(|axis| {
        let mut values: Vec<_> = points.iter().map(|own| own[axis]).collect();
        values.sort_by(f64::total_cmp);
        let (low, high) = (values[values.len() / 20], values[values.len() - 1 - values.len() / 20]);
        let lacking = 0.5 * (LEAST_SIDE - (high - low)).max(0.0);
        (((low - lacking) * 10.0).floor() / 10.0, ((high + lacking) * 10.0).ceil() / 10.0)
    });
    (Vec2::new(left, bottom), Vec2::new(right, top))
}
