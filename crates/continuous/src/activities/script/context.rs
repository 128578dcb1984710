//! What the rules of a scenario read and change during one tick.

use flaneur_base::{Spread, Vec2};
use flaneur_geometry::WayFinder;

use super::activity::Person;
use super::occupancy::Occupancy;
use crate::motion::{Models, SpeedChoice};
use crate::scenario::{CheckedScenario, Labels};
use crate::statistics::Statistics;

/// A person who makes no progress for this many seconds is held up.
const HELD_UP: f64 = 2.0;
/// A person who is held up within this many metres of a point to stand on, stands where they are.
pub(super) const NEAR_ENOUGH: f64 = 1.0;

pub(super) struct Context<'a> {
    pub scenario: &'a CheckedScenario,
    pub labels: &'a Labels,
    pub way_finder: &'a dyn WayFinder,
    pub models: &'a Models,
    pub now: f64,
    /// The length of a tick, in seconds.
    pub tick: f64,
    pub occupancy: &'a mut Occupancy,
    pub statistics: &'a mut Statistics,
}

impl Context<'_> {
    pub fn is_held_up(&self, person: &Person) -> bool {
        person.stalled_ticks as f64 * self.tick > HELD_UP
    }

    /// Sends a person to a point, and makes their companions follow. If there is no way to the
    /// point, the person stands still, and the statistics count this.
    pub fn send(&mut self, person: &mut Person, goal: Vec2, stops_at_goal: bool) {
        person.activity.revise();
        if !person.send(self.way_finder, goal, stops_at_goal) {
            self.statistics.without_way += 1;
            person.stand_here(self.way_finder);
        }
    }

    /// Gives a person the gait and the desired speed of their kind in their state.
    pub fn set_desired_speed(&self, person: &mut Person) {
        let activity = &mut person.activity;
        let (gait, speeds) = self.scenario.manner(activity.kind, activity.state);
        // A person keeps one quantile, so someone who walks fast also runs fast.
        let rank = activity.speed_rank;
        let typical_speeds = if gait == Some("run") { Spread::RUN } else { Spread::WALK };
        let typical = typical_speeds.at(rank);
        let choice =
            SpeedChoice { gait, stated: speeds.map(|speeds| speeds.at(rank)), typical, rank };
        activity.desired_speed = self.models.set_desired_speed(&mut person.model_state, choice);
    }
}
