//! Shortest routes: A* on the visibility graph of a floor's corners.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use flaneur_base::Vec2;
use foldhash::HashMap;

use crate::corners::{Corner, MARGIN, WALL_CLEARANCE};
use crate::floor::Floor;
use crate::traffic::Delays;
use crate::visibility::VisibilityGraph;

/// A *leg* here is one straight piece of a route. A first leg that is not on the preferred side
/// counts as longer by twice this many metres. This only breaks ties.
const SIDE_PENALTY: f64 = 1e-5;
/// A line must keep only this share of the required distance from walls, so that a point at exactly
/// that distance passes the test.
const CLEARANCE_SHARE: f64 = 0.99;
/// A search that counts delays gives up after it has reached this many corners. A long delay makes
/// many routes worth trying, and the walker has a way already.
const MOST_CORNERS_WITH_DELAYS: usize = 400;
/// A search for any route at all counts the distance that is left this many times, so it heads
/// straight for the end.
const GREED: f64 = 2.0;
/// The start and the end are not corners, so they get indices that no corner has.
const START: u32 = u32::MAX;
const END: u32 = u32::MAX - 1;

/// Plans shortest routes on one floor, from any number of threads. Its clones share one graph.
#[derive(Debug, Clone)]
pub struct Planner {
    pub(crate) graph: Arc<VisibilityGraph>,
    pub(crate) wall_clearance: f64,
}

/// A leg that the search may take. Legs sort by their estimate, and then by their indices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Leg {
    /// The least cost of a whole route with this leg. The bits of a positive number sort as the
    /// number does.
    estimate_bits: u64,
    to: u32,
    from: u32,
    /// Whether the leg is known to be clear of walls, and its estimate includes its delay.
    is_checked: bool,
}

impl Planner {
    pub fn new(floor: &Floor) -> Self {
        Self::with_wall_clearance(floor, WALL_CLEARANCE)
    }

    /// Makes a planner whose routes stay `wall_clearance` metres from wall corners, where there is
    /// room.
    pub fn with_wall_clearance(floor: &Floor, wall_clearance: f64) -> Self {
        Self { graph: Arc::new(VisibilityGraph::new(floor, wall_clearance)), wall_clearance }
    }

    pub fn floor(&self) -> &Floor {
        &self.graph.floor
    }

    /// The corners of the shortest route, in order. Returns `None` if there is no route. With
    /// `delays`, the route is the quickest one.
    pub(crate) fn corners_between(
        &self,
        start: Vec2,
        end: Vec2,
        preferred_side: f64,
        delays: Option<Delays>,
    ) -> Option<Vec<Corner>> {
        if delays.is_none() && self.connects(start, end) {
            return Some(Vec::new());
        }
        self.search(start, end, preferred_side, delays, 1.0)
    }

    /// Whether there is a route between two points of the floor. This is much quicker than finding
    /// the shortest one.
    pub fn can_reach(&self, from: Vec2, goal: Vec2) -> bool {
        let [start, end] = [from, goal].map(|point| self.floor().back_off(point, MARGIN));
        self.connects(start, end) || self.search(start, end, 1.0, None, GREED).is_some()
    }

    /// Whether one can walk straight from `a` to `b`. If either point is nearer to a wall than
    /// `MARGIN`, the line may come equally near to walls.
    pub(crate) fn connects(&self, a: Vec2, b: Vec2) -> bool {
        let floor = self.floor();
        let room = floor.clearance(a, MARGIN).min(floor.clearance(b, MARGIN));
        floor.is_clear(a, b, CLEARANCE_SHARE * room)
    }

    /// A*, which checks a leg for walls and delays only when it is taken from the queue. Most legs
    /// never are. The distance that is left counts `greed` times; at 1 the route is the shortest.
    fn search(
        &self,
        start: Vec2,
        end: Vec2,
        preferred_side: f64,
        delays: Option<Delays>,
        greed: f64,
    ) -> Option<Vec<Corner>> {
        let graph = &*self.graph;
        let position = |index: u32| match index {
            START => start,
            END => end,
            _ => graph.corners[index as usize].position,
        };
        let unchecked_leg = |from: u32, to: u32, cost_so_far: f64| {
            let cost = cost_so_far + position(from).distance(position(to));
            let estimate_bits = (cost + greed * position(to).distance(end)).to_bits();
            Reverse(Leg { estimate_bits, to, from, is_checked: false })
        };
        let first_leg = |to: u32| {
            let side = (end - start).perp_dot(position(to) - start).signum();
            unchecked_leg(START, to, SIDE_PENALTY * (1.0 - preferred_side.signum() * side))
        };
        let mut open = BinaryHeap::from_iter(graph.in_sight_of(start).into_iter().map(first_leg));
        open.push(unchecked_leg(START, END, 0.0));
        // A corner gets its predecessor when its best route is known, and is not opened again.
        let mut came_from = HashMap::<u32, u32>::default();
        while let Some(Reverse(leg)) = open.pop() {
            let Leg { to, from, .. } = leg;
            let estimate = f64::from_bits(leg.estimate_bits);
            if came_from.contains_key(&to) {
                continue;
            }
            if !leg.is_checked {
                if !self.connects(position(from), position(to)) {
                    continue;
                }
                let delay = delays.map_or(0.0, |known| known.between(position(from), position(to)));
                if delay > 0.0 {
                    let estimate_bits = (estimate + delay).to_bits();
                    open.push(Reverse(Leg { estimate_bits, is_checked: true, ..leg }));
                    continue;
                }
            }
            if to == END {
                let backwards = std::iter::successors(Some(from), |at| came_from.get(at).copied());
                let path = Vec::from_iter(backwards.take_while(|&at| at != START));
                return Some(path.iter().rev().map(|&at| graph.corners[at as usize]).collect());
            }
            if delays.is_some() && came_from.len() >= MOST_CORNERS_WITH_DELAYS {
                return None;
            }
            came_from.insert(to, from);
            let cost_so_far = estimate - greed * position(to).distance(end);
            let next = graph.successors(to).iter().filter(|next| !came_from.contains_key(next));
            open.extend(next.chain(&[END]).map(|&next| unchecked_leg(to, next, cost_so_far)));
        }
        None
    }
}
