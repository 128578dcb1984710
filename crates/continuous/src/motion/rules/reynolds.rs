//! Steering behaviours after Reynolds (1999): seek, arrive, avoid obstacles, avoid people.
//!
//! Each behaviour gives an acceleration. Their sum is capped and added to the velocity.

use flaneur_base::Vec2;

use crate::motion::rule_model::{RuleModel, Walker};
use crate::motion::tunable::Tunable;
use crate::motion::view::{Neighbour, SIGHT, View};

/// Arriving slows an agent within this many metres of its goal.
const SLOWING_DISTANCE: f64 = 1.0;
/// People further off, in metres, are ignored.
const PEOPLE_RANGE: f64 = 3.5;

/// Torrens, Li and Griffin (2011) use this model to make the tracks that their agents learn from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reynolds {
    /// The highest acceleration, in m/s².
    pub acceleration: f64,
    /// Seconds in which seeking would close the gap to the desired velocity.
    pub response_time: f64,
    /// Seconds ahead that walls, and people, are looked for.
    pub wall_horizon: f64,
    pub people_horizon: f64,
    /// The distance between centres that agents try to keep, in metres.
    pub personal_space: f64,
}

impl Default for Reynolds {
    fn default() -> Self {
        Self {
            acceleration: 4.0,
            response_time: 0.5,
            wall_horizon: 0.8,
            people_horizon: 2.0,
            personal_space: 0.6,
        }
    }
}

impl RuleModel for Reynolds {
    type AgentState = ();
    type FloorCache = ();
    type Scratch = ();

    fn parameters(&mut self) -> Vec<Tunable<'_>> {
        vec![
            Tunable::new("acceleration", &mut self.acceleration, 1.0..=10.0),
            Tunable::new("response-time", &mut self.response_time, 0.1..=2.0),
            Tunable::new("wall-horizon", &mut self.wall_horizon, 0.1..=2.0),
            Tunable::new("people-horizon", &mut self.people_horizon, 0.3..=5.0),
            Tunable::new("personal-space", &mut self.personal_space, 0.3..=1.5),
        ]
    }

    fn next_velocity(&self, view: &View, Walker { desired_speed, .. }: Walker<Self>) -> Vec2 {
        // Avoidance fades near the goal, or people who share a goal would stand round it for ever.
        let avoidance = (view.me().remaining / SLOWING_DISTANCE).min(1.0).powi(2);
        let steering = self.seek_and_arrive(view, desired_speed)
            + self.avoid_obstacles(view)
            + self.avoid_people(view) * avoidance;
        let velocity =
            view.me().velocity + steering.clamp_length_max(self.acceleration) * view.tick;
        velocity.clamp_length_max(1.2 * desired_speed)
    }
}

impl Reynolds {
    fn seek_and_arrive(&self, view: &View, desired_speed: f64) -> Vec2 {
        let me = view.me();
        let speed = desired_speed * (me.remaining / SLOWING_DISTANCE).clamp(0.5, 1.0);
        (view.preferred_velocity(speed) - me.velocity) / self.response_time
    }

    /// Two feelers reach out ahead, and each turns the agent away from what it touches.
    fn avoid_obstacles(&self, view: &View) -> Vec2 {
        let velocity = view.me().velocity;
        let reach = (velocity.length() * self.wall_horizon).min(view.me().remaining).min(SIGHT);
        if reach < 0.05 {
            return Vec2::ZERO;
        }
        let heading = velocity.normalize();
        let depth =
            |angle: f64| 1.0 - view.ray(Vec2::from_angle(angle).rotate(heading), reach) / reach;
        let (left, right) = (depth(0.4), depth(-0.4));
        0.5 * self.acceleration * (heading.perp() * (right - left) - heading * left.min(right))
    }

    /// Steers away from the soonest collision, and apart from whoever is too close already.
    fn avoid_people(&self, view: &View) -> Vec2 {
        let me = view.me();
        let (mut soonest, mut dodge, mut apart) = (self.people_horizon, Vec2::ZERO, Vec2::ZERO);
        view.for_each_neighbour(PEOPLE_RANGE, |Neighbour { offset, movement: other }| {
            let intrusion = 1.0 - offset.length() / self.personal_space;
            if intrusion > 0.0 {
                let away = -offset.normalize_or_zero();
                // Face to face, pushing straight back would be a stand-off.
                let is_opposed =
                    me.direction.dot(other.direction) < 0.0 && offset.dot(me.direction) > 0.0;
                let aside =
                    me.direction.perp() * view.side_away_from(me.direction.perp_dot(offset));
                // The agent that is nearer to its goal yields less, or two would wedge in a door.
                let is_in_front = me.remaining < other.remaining;
                let push = if is_opposed { away + 0.5 * aside } else { away };
                apart += push * intrusion * if is_in_front { 0.25 } else { 1.0 };
            }
            let approach = me.velocity - other.velocity;
            let time = offset.dot(approach) / approach.length_squared().max(1e-9);
            let miss = approach.normalize_or_zero().perp_dot(offset);
            if time > 0.0 && time < soonest && miss.abs() < self.personal_space {
                let urgency = (1.0 - time / self.people_horizon)
                    * (1.0 - miss.abs() / self.personal_space).sqrt();
                let strength = urgency * approach.length().min(1.0);
                (soonest, dodge) =
                    (time, approach.normalize().perp() * view.side_away_from(miss) * strength);
            }
        });
        self.acceleration * (0.6 * dodge + 2.0 * apart)
    }
}
