//! Way-finding by shortest routes. A walker follows its route by looking only a few metres ahead,
//! so the cost does not depend on the size of the floor.

use flaneur_base::Vec2;

use crate::corners::MARGIN;
use crate::floor::Floor;
use crate::planner::Planner;
use crate::traffic::Traffic;
use crate::wall::Wall;
use crate::way::{Aim, Progress, Way, WayFinder};

/// How far ahead the way is checked, in metres.
pub(crate) const HORIZON: f64 = 6.0;
/// A walker who is further than this from the planned line, in metres, plans again.
const DRIFT: f64 = 1.0;
/// A corner can count as passed up to this many metres from it.
const PASSING_DISTANCE: f64 = 0.6;
/// A way is short if it is at most this many times the straight line, plus `DETOUR_ALLOWANCE`
/// metres.
const DETOUR_FACTOR: f64 = 1.5;
const DETOUR_ALLOWANCE: f64 = 0.5;

/// The shortest way to a goal, and how far along it the walker is.
#[derive(Debug, Clone)]
pub struct Route {
    planner: Planner,
    /// The corners still ahead. The next one is the last in the list.
    ahead: Vec<Waypoint>,
    /// Where the present straight stretch began.
    stretch_start: Vec2,
    /// The goal, moved clear of walls.
    clear_goal: Vec2,
    goal: Vec2,
    preferred_side: f64,
}

#[derive(Debug, Clone, Copy)]
struct Waypoint {
    position: Vec2,
    /// The length of the way from here to the goal.
    distance_beyond: f64,
}

impl Planner {
    /// The shortest route between two points of the floor, if there is one. Of two equally short
    /// routes, a positive `preferred_side` takes the left one and a negative one the right.
    pub fn route(&self, from: Vec2, goal: Vec2, preferred_side: f64) -> Option<Route> {
        let [start, clear_goal] = [from, goal].map(|point| self.floor().back_off(point, MARGIN));
        let corners = self.corners_between(start, clear_goal, preferred_side, None)?;
        // The corners are listed from the goal backwards, so that their distances to it add up.
        let mut next = goal;
        let mut distance_beyond = 0.0;
        let ahead = corners.iter().rev().map(|corner| {
            distance_beyond += corner.position.distance(next);
            next = corner.position;
            Waypoint { position: corner.position, distance_beyond }
        });
        Some(Route {
            planner: self.clone(),
            ahead: ahead.collect(),
            stretch_start: start,
            clear_goal,
            goal,
            preferred_side,
        })
    }

    /// The corners to pass between two recorded points, which may lie just off the floor. Returns
    /// `None` if the way round the walls is much longer than the straight line.
    pub fn short_way(&self, from: Vec2, to: Vec2) -> Option<Vec<Vec2>> {
        let floor = self.floor();
        // No wall is known outside the floor, so the straight line is taken there.
        let (Some(from), Some(to)) = (floor.admit(from), floor.admit(to)) else {
            return Some(Vec::new());
        };
        if floor.sees(from, to) {
            return Some(Vec::new());
        }
        let route = self.route(from, to, 1.0)?;
        let longest_short_way = DETOUR_FACTOR * from.distance(to) + DETOUR_ALLOWANCE;
        (route.remaining(from) <= longest_short_way).then(|| route.corners().collect())
    }
}

impl WayFinder for Planner {
    fn floor(&self) -> &Floor {
        Self::floor(self)
    }

    fn plan(&self, from: Vec2, goal: Vec2, preferred_side: f64) -> Option<Box<dyn Way>> {
        Some(Box::new(self.route(from, goal, preferred_side)?))
    }

    fn can_reach(&self, from: Vec2, goal: Vec2) -> bool {
        Self::can_reach(self, from, goal)
    }

    fn stay(&self, position: Vec2, preferred_side: f64) -> Box<dyn Way> {
        Box::new(Route {
            planner: self.clone(),
            ahead: Vec::new(),
            stretch_start: position,
            clear_goal: position,
            goal: position,
            preferred_side,
        })
    }
}

impl Route {
    /// The corners still ahead, in order.
    pub fn corners(&self) -> impl Iterator<Item = Vec2> {
        self.ahead.iter().rev().map(|waypoint| waypoint.position)
    }

    /// The length of the way from `position` to the goal.
    pub fn remaining(&self, position: Vec2) -> f64 {
        self.aim().remaining(position)
    }

    /// Skips the next `skipped` corners, and returns the corner after them. If there is none,
    /// returns the end of the route.
    fn point_ahead(&self, skipped: usize) -> Vec2 {
        self.corners().nth(skipped).unwrap_or(self.clear_goal)
    }
}

impl Way for Route {
    fn aim(&self) -> Aim {
        let at_goal = Waypoint { position: self.goal, distance_beyond: 0.0 };
        let Waypoint { position, distance_beyond } = *self.ahead.last().unwrap_or(&at_goal);
        let (goal, clear_goal) = (self.goal, self.clear_goal);
        Aim {
            target: position,
            corner: position,
            distance_beyond,
            goal,
            clear_goal,
            is_shortest: true,
        }
    }

    /// Drops the corners that the walker can skip by walking straight to the next point, and plans
    /// again if the walker has lost the route.
    fn follow(&mut self, Progress { position, .. }: Progress, _: &dyn Traffic) {
        let floor = self.planner.floor();
        let is_open_ground = floor.rings().is_empty();
        if is_open_ground {
            return;
        }
        // This is a little less than the walker's distance from walls, so that the nearest wall
        // does not block every line.
        let clearance = 0.99 * floor.clearance(position, MARGIN);
        // This tests only the first `reach` metres of the line to `to`.
        let is_clear = |to: Vec2, reach: f64, margin: f64| {
            floor.is_clear(position, position + (to - position).clamp_length_max(reach), margin)
        };
        while let Some(&Waypoint { position: corner, .. }) = self.ahead.last() {
            let distance = position.distance(corner);
            let next = self.point_ahead(1);
            // A walker who has passed a corner turns back for it only if a wall leaves no choice.
            let has_passed = distance < PASSING_DISTANCE
                && (position - corner).dot(corner - self.stretch_start) >= 0.0;
            let margin = if has_passed { 0.5 * clearance } else { clearance };
            if distance >= HORIZON || !is_clear(next, distance + HORIZON, margin) {
                break;
            }
            self.ahead.pop();
            self.stretch_start = position;
        }
        let stretch = Wall { from: self.stretch_start, to: self.point_ahead(0) };
        let has_drifted =
            !self.ahead.is_empty() && stretch.distance_squared(position) > DRIFT * DRIFT;
        // This asks for less clearance than skipping a corner does. Otherwise the new plan would
        // bring back the corner that was just skipped.
        if has_drifted || !is_clear(stretch.to, HORIZON, 0.5 * clearance) {
            // If no route leads out of a tight spot, the old route is still the best guess.
            if let Some(route) = self.planner.route(position, self.goal, self.preferred_side) {
                *self = route;
            }
        }
    }

    fn boxed_clone(&self) -> Box<dyn Way> {
        Box::new(self.clone())
    }
}
