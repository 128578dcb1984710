//! Shortest routes: A* on the visibility graph of a floor's corners.
//!
//! A corner's edges are found when a search first needs them, so a large floor opens at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Arc, OnceLock};

use flaneur_base::Vec2;

use crate::corners::{Corner, MARGIN, WALL_CLEARANCE, corners};
use crate::floor::Floor;

/// A *leg* here is one straight piece of a route. A first leg that is not on the preferred side
/// counts as longer by twice this many metres. This only breaks ties.
const SIDE_PENALTY: f64 = 1e-5;
/// A line must keep only this share of the required distance from walls, so that a point at exactly
/// that distance passes the test.
const CLEARANCE_SHARE: f64 = 0.99;

/// Plans shortest routes on one floor, from any number of threads. Its clones share one graph.
#[derive(Debug, Clone)]
pub struct Planner(Arc<VisibilityGraph>);

#[derive(Debug)]
struct VisibilityGraph {
    floor: Floor,
    corners: Vec<Corner>,
    /// For each corner, the corners that one can walk straight to.
    in_sight: Vec<OnceLock<Box<[u32]>>>,
}

impl Planner {
    pub fn new(floor: &Floor) -> Self {
        Self::with_wall_clearance(floor, WALL_CLEARANCE)
    }

    /// Makes a planner whose routes stay `wall_clearance` metres from wall corners, where there is
    /// room.
    pub fn with_wall_clearance(floor: &Floor, wall_clearance: f64) -> Self {
        let corners = corners(floor, wall_clearance);
        let in_sight = corners.iter().map(|_| OnceLock::new()).collect();
        Self(Arc::new(VisibilityGraph { floor: floor.clone(), corners, in_sight }))
    }

    pub fn floor(&self) -> &Floor {
        &self.0.floor
    }

    /// The corners of the shortest route, in order. Returns `None` if there is no route.
    pub(crate) fn corners_between(
        &self,
        start: Vec2,
        end: Vec2,
        preferred_side: f64,
    ) -> Option<Vec<Corner>> {
        if self.0.connects(start, end) {
            Some(Vec::new())
        } else {
            self.0.search(start, end, preferred_side)
        }
    }
}

impl VisibilityGraph {
    /// Whether one can walk straight from `a` to `b`. If either point is nearer to a wall than
    /// `MARGIN`, the line may come equally near to walls.
    fn connects(&self, a: Vec2, b: Vec2) -> bool {
        let room = self.floor.clearance(a, MARGIN).min(self.floor.clearance(b, MARGIN));
        self.floor.is_clear(a, b, CLEARANCE_SHARE * room)
    }

    /// Finds the corners of the shortest route from `start` to `end` by A*, if there is a route.
    fn search(&self, start: Vec2, end: Vec2, preferred_side: f64) -> Option<Vec<Corner>> {
        // The start and the end are not corners, so they get indices that no corner has.
        const START: u32 = u32::MAX;
        const END: u32 = u32::MAX - 1;
        let corner = |index: u32| self.corners[index as usize].position;
        // The bits of a positive number sort as the number does. A tie goes to the lower index.
        let queue_entry =
            |estimate: f64, to: u32, from: u32| Reverse((estimate.to_bits(), to, from));
        let first_leg_cost = |to: u32| {
            let side = (end - start).perp_dot(corner(to) - start).signum();
            start.distance(corner(to)) + SIDE_PENALTY * (1.0 - preferred_side.signum() * side)
        };
        // Legs from the start and to the end are checked for walls only when they are taken from
        // the queue.
        let mut open: BinaryHeap<_> = (0..self.corners.len() as u32)
            .map(|to| queue_entry(first_leg_cost(to) + corner(to).distance(end), to, START))
            .collect();
        let mut walked = vec![f64::INFINITY; self.corners.len()];
        // A corner gets its predecessor when its shortest route is known, and is not opened again.
        let mut came_from = vec![None; self.corners.len()];
        while let Some(Reverse((estimate, at, from))) = open.pop() {
            if at == END {
                if self.connects(corner(from), end) {
                    let predecessor =
                        |&at: &u32| came_from[at as usize].filter(|&from| from != START);
                    let path: Vec<u32> = std::iter::successors(Some(from), predecessor).collect();
                    return Some(path.iter().rev().map(|&at| self.corners[at as usize]).collect());
                }
                continue;
            }
            let is_settled = came_from[at as usize].is_some();
            if is_settled {
                continue;
            }
            if from == START {
                if !self.connects(start, corner(at)) {
                    continue;
                }
                walked[at as usize] = first_leg_cost(at);
            }
            came_from[at as usize] = Some(from);
            // The estimate already includes the straight line from this corner to the end.
            open.push(Reverse((estimate, END, at)));
            for &to in self.in_sight(at) {
                let length = walked[at as usize] + corner(at).distance(corner(to));
                if came_from[to as usize].is_none() && length < walked[to as usize] {
                    walked[to as usize] = length;
                    open.push(queue_entry(length + corner(to).distance(end), to, at));
                }
            }
        }
        None
    }

    /// The corners that a shortest route can go to directly from the corner `from`. The first call
    /// computes and stores them.
    fn in_sight(&self, from: u32) -> &[u32] {
        self.in_sight[from as usize].get_or_init(|| {
            let here = self.corners[from as usize];
            let can_go_to = |&to: &u32| {
                let there = &self.corners[to as usize];
                to != from
                    && here.may_join(there)
                    && self.floor.is_clear(here.position, there.position, CLEARANCE_SHARE * MARGIN)
            };
            (0..self.corners.len() as u32).filter(can_go_to).collect()
        })
    }
}
