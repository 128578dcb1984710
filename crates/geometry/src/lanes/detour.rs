//! A step aside that leads round a crowd which stands on the lane, or is about to cross it.

use flaneur_base::Vec2;

use crate::planner::Planner;
use crate::traffic::{Delays, Walk};

/// The points that are tried lie this many metres to each side of the crowd's middle.
const SIDE_STEPS: [f64; 5] = [1.0, 1.8, 2.8, 4.0, 5.5];
/// Such a point keeps this many metres from walls.
const WALL_DISTANCE: f64 = 0.4;
/// A detour must save this many metres.
const LEAST_GAIN: f64 = 1.0;
/// A detour on the side that the walker does not prefer counts as this many metres longer.
const OTHER_SIDE_COST: f64 = 0.3;

/// The middle of the crowd is found from this many equal parts of the piece.
const PARTS: usize = 4;

/// What a walker expects to lose to other people.
#[derive(Clone, Copy)]
pub(super) struct Outlook<'a> {
    pub delays: Delays<'a>,
    /// The walker's speed, in m/s.
    pub speed: f64,
    /// The metres that each person to dodge costs.
    pub dodging_cost: f64,
}

impl Outlook<'_> {
    /// Returns the point over which it is quickest to get to the end of a straight piece of the
    /// lane, if that is clearly quicker than the piece itself.
    pub fn way_round(&self, planner: &Planner, end: Vec2, preferred_side: f64) -> Option<Vec2> {
        let start = self.delays.walker;
        let delay = self.delay(start, end);
        if delay <= LEAST_GAIN {
            return None;
        }
        let middle = self.middle_of_crowd(end);
        let left = (end - start).normalize_or_zero().perp();
        let mut least_cost = start.distance(end) + delay - LEAST_GAIN;
        let mut best = None;
        for aside in SIDE_STEPS.into_iter().flat_map(|metres| [metres, -metres]) {
            let via = middle + left * aside;
            let habit = if aside * preferred_side < 0.0 { OTHER_SIDE_COST } else { 0.0 };
            let length = start.distance(via) + via.distance(end) + habit;
            let can_be_walked = || {
                planner.floor().clearance(via, WALL_DISTANCE) >= WALL_DISTANCE
                    && planner.connects(start, via)
                    && planner.connects(via, end)
            };
            if length < least_cost && can_be_walked() {
                let cost = length + self.delay(start, via) + self.delay(via, end);
                if cost < least_cost {
                    (least_cost, best) = (cost, Some(via));
                }
            }
        }
        best
    }

    /// The delay on a straight line, for a walker who goes straight to its start.
    fn delay(&self, from: Vec2, to: Vec2) -> f64 {
        let (direction, length) = (to - from).normalize_and_length();
        let start = self.delays.walker.distance(from) / self.speed;
        let end = start + length / self.speed;
        let walk = Walk { from, velocity: direction * self.speed, start, end };
        self.delays.between(from, to) + self.dodging_cost * self.delays.traffic.encounters(walk)
    }

    /// The mean position of the delay on the straight line to `end`.
    fn middle_of_crowd(&self, end: Vec2) -> Vec2 {
        let at = |parts: f64| self.delays.walker.lerp(end, parts / PARTS as f64);
        let (mut total, mut weighted_parts) = (0.0, 0.0);
        for part in (0..PARTS).map(|part| part as f64) {
            let delay = self.delay(at(part), at(part + 1.0));
            total += delay;
            weighted_parts += delay * (part + 0.5);
        }
        at(weighted_parts / total.max(1e-9))
    }
}
