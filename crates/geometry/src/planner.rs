//! Shortest routes: A* on the visibility graph of a floor's corners.
//!
//! A corner's edges are found when a search first needs them, so a large floor opens at once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use flaneur_base::Vec2;

use crate::corners::{Corner, WALL_CLEARANCE, corners};
use crate::{Floor, Route};

/// The least distance between a route and a wall, in metres. Narrower passages than twice this
/// are closed.
pub const MARGIN: f64 = 0.15;

/// Plans routes on one floor, from any number of threads.
#[derive(Debug)]
pub struct Planner {
    floor: Floor,
    corners: Vec<Corner>,
    in_sight: Vec<OnceLock<Box<[u32]>>>,
}

impl Planner {
    pub fn new(floor: &Floor) -> Self {
        Self::with_wall_clearance(floor, WALL_CLEARANCE)
    }

    /// Its routes pass this many metres wide of corners, where there is room.
    pub fn with_wall_clearance(floor: &Floor, wall_clearance: f64) -> Self {
        let corners = corners(floor, wall_clearance);
        Self {
            floor: floor.clone(),
            in_sight: corners.iter().map(|_| OnceLock::new()).collect(),
            corners,
        }
    }

    pub fn floor(&self) -> &Floor {
        &self.floor
    }

    /// The shortest route between two points of the floor, if there is one.
    /// Of two equally short ones, a positive `lean` takes the left and a negative one the right.
    pub fn route(&self, from: Vec2, goal: Vec2, lean: f64) -> Option<Route> {
        let (start, end) = (self.floor.back_off(from, MARGIN), self.floor.back_off(goal, MARGIN));
        let corners =
            if self.connects(start, end) { vec![] } else { self.search(start, end, lean)? };
        Some(Route::new(start, &corners, end, goal, lean))
    }

    /// The corners to pass between two recorded points, which may lean off the floor. Nothing if
    /// the way round the walls is much longer than the straight line.
    pub fn short_way(&self, from: Vec2, to: Vec2) -> Option<Vec<Vec2>> {
        // Where the floor does not reach, it has nothing to say.
        let (Some(from), Some(to)) = (self.floor.admit(from), self.floor.admit(to)) else {
            return Some(Vec::new());
        };
        if self.floor.sees(from, to) {
            return Some(Vec::new());
        }
        let route = self.route(from, to, 1.0)?;
        (route.remaining(from) <= 1.5 * from.distance(to) + 0.5).then(|| route.corners().collect())
    }

    /// Whether one can walk straight. An end in a tight spot is allowed the little room it has.
    fn connects(&self, a: Vec2, b: Vec2) -> bool {
        let room = self.floor.clearance(a, MARGIN).min(self.floor.clearance(b, MARGIN));
        self.floor.is_clear(a, b, 0.99 * room)
    }

    fn search(&self, start: Vec2, end: Vec2, lean: f64) -> Option<Vec<Corner>> {
        const START: u32 = u32::MAX;
        const END: u32 = u32::MAX - 1;
        let corner = |index: u32| self.corners[index as usize].place;
        // The bits of a length sort as the length does. Ties go to the lower corner.
        let entry = |estimate: f64, to: u32, from: u32| Reverse((estimate.to_bits(), to, from));
        let first_leg = |to: u32| {
            let side = (end - start).perp_dot(corner(to) - start).signum();
            start.distance(corner(to)) + 1e-5 * (1.0 - lean.signum() * side)
        };
        // Legs from the start and to the end are checked only once they are the best bet.
        let mut open: BinaryHeap<_> = (0..self.corners.len() as u32)
            .map(|to| entry(first_leg(to) + corner(to).distance(end), to, START))
            .collect();
        let mut walked = vec![f64::INFINITY; self.corners.len()];
        let mut came_from = vec![None; self.corners.len()];
        while let Some(Reverse((estimate, at, from))) = open.pop() {
            if at == END {
                if self.connects(corner(from), end) {
                    let back = |&at: &u32| came_from[at as usize].filter(|&from| from != START);
                    let path: Vec<u32> = std::iter::successors(Some(from), back).collect();
                    return Some(path.iter().rev().map(|&at| self.corners[at as usize]).collect());
                }
                continue;
            }
            if came_from[at as usize].is_some() {
                continue;
            }
            if from == START {
                if !self.connects(start, corner(at)) {
                    continue;
                }
                walked[at as usize] = first_leg(at);
            }
            came_from[at as usize] = Some(from);
            open.push(Reverse((estimate, END, at)));
            for &to in self.in_sight(at) {
                let length = walked[at as usize] + corner(at).distance(corner(to));
                if came_from[to as usize].is_none() && length < walked[to as usize] {
                    walked[to as usize] = length;
                    open.push(entry(length + corner(to).distance(end), to, at));
                }
            }
        }
        None
    }

    fn in_sight(&self, from: u32) -> &[u32] {
        self.in_sight[from as usize].get_or_init(|| {
            let here = self.corners[from as usize];
            let clear = |&to: &u32| {
                let there = &self.corners[to as usize];
                to != from
                    && here.may_join(there)
                    && self.floor.is_clear(here.place, there.place, 0.99 * MARGIN)
            };
            (0..self.corners.len() as u32).filter(clear).collect()
        })
    }
}
