//! Follows a planned route, looking only a few metres ahead so that the floor's size is no cost.

use flaneur_base::Vec2;

use crate::corners::Corner;
use crate::{Floor, MARGIN, Planner, Wall};

/// How far ahead the way is checked, in metres.
const HORIZON: f64 = 6.0;
/// Further than this from the planned line, another way round may be shorter.
const DRIFT: f64 = 1.0;
/// A corner can count as passed up to this far from it.
const PASSED: f64 = 0.6;
/// This near, the goal is reached.
const ARRIVED: f64 = 0.2;

/// A way to a goal, and how far along it the walker is.
#[derive(Debug, Clone, PartialEq)]
pub struct Route {
    /// The corners still ahead, the next one last.
    ahead: Vec<Waypoint>,
    /// Where the present stretch began.
    behind: Vec2,
    /// The goal, moved clear of walls.
    end: Vec2,
    goal: Vec2,
    lean: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Waypoint {
    place: Vec2,
    leeway: Vec2,
    /// The length of the way on from it.
    rest: f64,
}

impl Route {
    pub(crate) fn new(start: Vec2, corners: &[Corner], end: Vec2, goal: Vec2, lean: f64) -> Self {
        let ahead =
            corners.iter().rev().scan((goal, 0.0), |next, &Corner { place, leeway, .. }| {
                *next = (place, next.1 + place.distance(next.0));
                Some(Waypoint { place, leeway, rest: next.1 })
            });
        Self { ahead: ahead.collect(), behind: start, end, goal, lean }
    }

    /// Of someone who is where they want to be.
    pub fn staying(place: Vec2, lean: f64) -> Self {
        Self::new(place, &[], place, place, lean)
    }

    pub fn goal(&self) -> Vec2 {
        self.goal
    }

    pub fn lean(&self) -> f64 {
        self.lean
    }

    /// Whether a move passes the goal. A goal in a nook counts as passed from the nook's mouth.
    pub fn ends_between(&self, floor: &Floor, from: Vec2, to: Vec2) -> bool {
        let passes = |point| Wall { from, to }.distance_squared(point) < ARRIVED * ARRIVED;
        [self.goal, self.end].into_iter().any(|point| passes(point) && floor.sees(to, point))
    }

    /// The next corner, or else the goal.
    pub fn target(&self) -> Vec2 {
        self.ahead.last().map_or(self.goal, |own| own.place)
    }

    /// Points from the next corner away from its wall, and is as long as there is room to pass
    /// it wider. Zero on the last stretch.
    pub fn leeway(&self) -> Vec2 {
        self.ahead.last().map_or(Vec2::ZERO, |own| own.leeway)
    }

    /// The corners still ahead, in order.
    pub fn corners(&self) -> impl Iterator<Item = Vec2> {
        self.ahead.iter().rev().map(|own| own.place)
    }

    /// The length of the way from `position` to the goal.
    pub fn remaining(&self, position: Vec2) -> f64 {
        position.distance(self.target()) + self.ahead.last().map_or(0.0, |own| own.rest)
    }

    /// Drops the corners that a walker at `position` can cut, and plans anew if it lost its way.
    pub fn follow(&mut self, planner: &Planner, position: Vec2) {
        let floor = planner.floor();
        if floor.rings().is_empty() {
            return;
        }
        let room = 0.99 * floor.clearance(position, MARGIN);
        let is_clear = |to: Vec2, reach: f64, margin: f64| {
            floor.is_clear(position, position + (to - position).clamp_length_max(reach), margin)
        };
        while let Some(&Waypoint { place: corner, .. }) = self.ahead.last() {
            let (distance, next) = (position.distance(corner), self.waypoint(1));
            // Who has passed a corner does not turn back for it, unless a wall leaves no choice.
            let has_passed =
                distance < PASSED && (position - corner).dot(corner - self.behind) >= 0.0;
            let margin = if has_passed { 0.5 * room } else { room };
            if distance >= HORIZON || !is_clear(next, distance + HORIZON, margin) {
                break;
            }
            self.ahead.pop();
            self.behind = position;
        }
        let stretch = Wall { from: self.behind, to: self.waypoint(0) };
        let drifted = !self.ahead.is_empty() && stretch.distance_squared(position) > DRIFT * DRIFT;
        // Less room is asked here than for cutting a corner, or the two would undo each other.
        if drifted || !is_clear(stretch.to, HORIZON, 0.5 * room) {
            // With no way on from a tight spot, the old route is still the best guess.
            if let Some(route) = planner.route(position, self.goal, self.lean) {
                *self = route;
            }
        }
    }

    fn waypoint(&self, skipped: usize) -> Vec2 {
        self.ahead.iter().rev().nth(skipped).map_or(self.end, |own| own.place)
    }
}
