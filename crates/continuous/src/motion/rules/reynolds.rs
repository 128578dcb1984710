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
/// An agent goes at most this many times its desired speed.
const TOP_SPEED_FACTOR: f64 = 1.2;
/// Arriving slows an agent to no less than this share of its desired speed.
const LEAST_ARRIVAL_SHARE: f64 = 0.5;
/// The radians between the heading and each of the two rays that look for walls.
const FEELER_ANGLE: f64 = 0.4;
/// Rays shorter than this many metres are not cast.
const SHORTEST_FEELER: f64 = 0.05;
/// The weights of avoiding walls, dodging a collision and keeping apart, as multiples of the
/// highest acceleration.
const WALL_WEIGHT: f64 = 0.5;
const DODGE_WEIGHT: f64 = 0.6;
const SEPARATION_WEIGHT: f64 = 2.0;
/// Someone oncoming also pushes the agent sideways, by this share of their push.
const SIDESTEP_SHARE: f64 = 0.5;
/// Of two agents, the one that is nearer to its goal feels only this share of the push.
const FRONT_PUSH_SHARE: f64 = 0.25;

/// Torrens, Li and Griffin (2011) use this model to make the tracks that their agents learn from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Reynolds {
    /// The highest acceleration, in m/s².
    pub acceleration: f64,
    /// Seconds in which seeking would close the gap to the desired velocity.
    pub response_time: f64,
    /// How many seconds the agent looks ahead for walls, and for people.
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
        // Avoidance fades near the goal. Otherwise people who share a goal would stand round it for
        // ever.
        let avoidance = (view.me().remaining / SLOWING_DISTANCE).min(1.0).powi(2);
        let steering = self.seek_and_arrive(view, desired_speed)
            + self.avoid_obstacles(view)
            + self.avoid_people(view) * avoidance;
        let velocity =
            view.me().velocity + steering.clamp_length_max(self.acceleration) * view.tick;
        velocity.clamp_length_max(TOP_SPEED_FACTOR * desired_speed)
    }
}

impl Reynolds {
    /// The acceleration towards the preferred velocity, which is slower near the goal.
    fn seek_and_arrive(&self, view: &View, desired_speed: f64) -> Vec2 {
        let me = view.me();
        let speed =
            desired_speed * (me.remaining / SLOWING_DISTANCE).clamp(LEAST_ARRIVAL_SHARE, 1.0);
        (view.preferred_velocity(speed) - me.velocity) / self.response_time
    }

    /// Returns the acceleration away from walls. Two rays, called *feelers*, reach out ahead. Each
    /// turns the agent away from the wall that it touches.
    fn avoid_obstacles(&self, view: &View) -> Vec2 {
        let velocity = view.me().velocity;
        let reach = (velocity.length() * self.wall_horizon).min(view.me().remaining).min(SIGHT);
        if reach < SHORTEST_FEELER {
            return Vec2::ZERO;
        }
        let heading = velocity.normalize();
        // The share of a feeler's length that lies beyond a wall.
        let depth =
            |angle: f64| 1.0 - view.ray(Vec2::from_angle(angle).rotate(heading), reach) / reach;
        let (left, right) = (depth(FEELER_ANGLE), depth(-FEELER_ANGLE));
        // The agent turns away from the deeper side, and brakes if both feelers touch.
        WALL_WEIGHT
            * self.acceleration
            * (heading.perp() * (right - left) - heading * left.min(right))
    }

    /// Steers away from the soonest collision, and apart from whoever is too close already.
    fn avoid_people(&self, view: &View) -> Vec2 {
        let me = view.me();
        let mut soonest = self.people_horizon;
        let mut dodge = Vec2::ZERO;
        let mut separation = Vec2::ZERO;
        view.for_each_neighbour(PEOPLE_RANGE, |Neighbour { offset, movement: other }| {
            let intrusion = 1.0 - offset.length() / self.personal_space;
            if intrusion > 0.0 {
                let away = -offset.normalize_or_zero();
                // Face to face, pushing straight back would leave both agents stuck.
                let is_opposed =
                    me.direction.dot(other.direction) < 0.0 && offset.dot(me.direction) > 0.0;
                let aside =
                    me.direction.perp() * view.side_away_from(me.direction.perp_dot(offset));
                // The agent that is nearer to its goal yields less. Otherwise two agents would get
                // stuck in a door.
                let is_in_front = me.remaining < other.remaining;
                let push = if is_opposed { away + SIDESTEP_SHARE * aside } else { away };
                let push_share = if is_in_front { FRONT_PUSH_SHARE } else { 1.0 };
                separation += push * intrusion * push_share;
            }
            // If both keep their velocity, this gives when they are closest, and how far aside.
            let approach = me.velocity - other.velocity;
            let time_to_closest = offset.dot(approach) / approach.length_squared().max(1e-9);
            let passing_offset = approach.normalize_or_zero().perp_dot(offset);
            if time_to_closest > 0.0
                && time_to_closest < soonest
                && passing_offset.abs() < self.personal_space
            {
                let urgency = (1.0 - time_to_closest / self.people_horizon)
                    * (1.0 - passing_offset.abs() / self.personal_space).sqrt();
                let strength = urgency * approach.length().min(1.0);
                soonest = time_to_closest;
                dodge =
                    approach.normalize().perp() * view.side_away_from(passing_offset) * strength;
            }
        });
        self.acceleration * (DODGE_WEIGHT * dodge + SEPARATION_WEIGHT * separation)
    }
}
