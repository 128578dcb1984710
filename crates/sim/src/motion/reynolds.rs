//! Steering behaviours after Reynolds (1999): seek, arrive, avoid obstacles, avoid people.
//!
//! Each behaviour gives an acceleration. Their sum is capped and added to the velocity.

use flaneur_base::Vec2;
use flaneur_learn::Rng;
use flaneur_tracks::Arrival;

use super::{SIGHT, pace_of};
use crate::{Motion, View};

/// Arriving slows an agent within this many metres of its goal.
const SLOWING_DISTANCE: f64 = 1.0;
/// People further off, in metres, are ignored.
const PEOPLE_RANGE: f64 = 3.5;

/// The teacher of the paper's experiments. An agent's mind is its pace.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reynolds {
    /// The most, in m/s².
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

impl Motion for Reynolds {
    type Mind = f64;
    type Scratch = ();

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> f64 {
        pace_of(arrival, rng)
    }

    fn decide(&self, view: &View, &mut pace: &mut f64, _: &mut Rng, (): &mut ()) -> Vec2 {
        // Courtesy fades at the goal, or people with one goal would stand round it for ever.
        let courtesy = (view.me().remaining / SLOWING_DISTANCE).min(1.0).powi(2);
        let steering = self.seek_and_arrive(view, pace)
            + self.avoid_obstacles(view)
            + self.avoid_people(view) * courtesy;
        let velocity =
            view.me().velocity + steering.clamp_length_max(self.acceleration) * view.tick;
        velocity.clamp_length_max(1.2 * pace)
    }
}

impl Reynolds {
    fn seek_and_arrive(&self, view: &View, pace: f64) -> Vec2 {
        let me = view.me();
        let speed = pace * (me.remaining / SLOWING_DISTANCE).clamp(0.5, 1.0);
        (view.preferred(speed) - me.velocity) / self.response_time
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
        view.others(PEOPLE_RANGE, |offset, other| {
            let intrusion = 1.0 - offset.length() / self.personal_space;
            if intrusion > 0.0 {
                let away = -offset.normalize_or_zero();
                // Face to face, pushing straight back would be a stand-off.
                let is_opposed = me.aim.dot(other.aim) < 0.0 && offset.dot(me.aim) > 0.0;
                let aside = me.aim.perp() * view.side_away_from(me.aim.perp_dot(offset));
                // Who has less far to go yields less, or two abreast would wedge each other in a door.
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
