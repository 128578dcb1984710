//! The next cell: movement points, and the two rules that spend them.
//!
//! Both rules walk towards the same aim, and take only steps after which it is still in sight.
//! So nobody pushes at a wall, and nobody is turned back where the rules meet.

mod comfort;
mod lanes;
mod ped4;
mod swaps;
#[cfg(test)]
mod tests;

pub use comfort::{COMFORT_REACH, comfort_zones};

use crate::Rule;
use crate::cells::{Way, distance};
use crate::world::World;

/// No more points can be saved up.
const MOST_POINTS: f32 = 1.99;
/// Within so many cells of the aim, there is no lane to keep.
const CLOSE: f32 = 2.5;

/// What a rule makes of a visitor's turn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Action {
    /// A step, and the way to face after it.
    Step(Way, Way),
    Turn(Way),
    /// People are in the way that one faces.
    Blocked(Way),
}

impl World<'_> {
    /// Gives whether the visitor has a point to spend, and has not yet moved in this step.
    pub fn earn(&mut self, who: usize) -> bool {
        if self.visitors[who].speed < self.visitors[who].pace {
            self.visitors[who].speed = self.room_to_walk(who);
        }
        let own = &mut self.visitors[who];
        own.points = (own.points + own.speed / self.rate as f32).min(MOST_POINTS);
        own.points >= 1.0 && own.acted != self.step
    }

    pub fn operate(&mut self, who: usize) {
        let own = &mut self.visitors[who];
        own.effort += 1.0;
        let keeps_lane =
            self.map.tiles[own.cell].rule == Rule::Ped4 && distance(own.cell, own.aim()) > CLOSE;
        let action = keeps_lane.then(|| self.ped4(who)).flatten();
        match action.unwrap_or_else(|| self.seek_comfort(who)) {
            Action::Step(way, _) if !self.can_show(who, self.visitors[who].cell + way.step()) => {}
            Action::Step(way, facing) => {
                self.tally.moves.steps += 1;
                self.tally.moves.lane_changes += u64::from(way != facing);
                self.visitors[who].way = facing;
                self.advance(who, way);
            }
            Action::Turn(way) => {
                let own = &mut self.visitors[who];
                (own.way, own.points) = (way, own.points - 0.5);
            }
            Action::Blocked(way) => {
                self.visitors[who].way = way;
                if !self.swap(who) && !self.push_on(who) {
                    // One tries again as often as one would step.
                    let own = &mut self.visitors[who];
                    own.points = 1.0 - own.speed / own.pace;
                    own.blocked_since.get_or_insert(self.step);
                }
            }
        }
        self.visitors[who].speed = self.room_to_walk(who);
    }
}
