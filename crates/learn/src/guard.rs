//! The parameters of the guard, which corrects a learned velocity at each tick so that agents do
//! not collide. They are fitted together with the weights, so a library stores both.

use serde::{Deserialize, Serialize};

/// The guard's parameters, in metres and seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Guard {
    /// Behind someone who goes the same way, the speed is at most `(distance - gap) / time_gap`.
    pub gap: f64,
    pub time_gap: f64,
    /// This share of the speed of the person ahead is added to that limit.
    #[serde(default)]
    pub anticipation: f64,
    /// That limit applies if the person ahead is less than this far to the side.
    pub lane: f64,
    /// The limit is never below this speed, so that people who follow each other in a circle cannot
    /// deadlock.
    pub creep: f64,
    /// The centres of two agents are kept this far apart.
    pub body: f64,
    /// Agents who are nearer than `elbow_room` move apart sideways and hold back, at up to `elbow_speed`.
    #[serde(default)]
    pub elbow_room: f64,
    #[serde(default)]
    pub elbow_speed: f64,
    /// An agent comes no nearer to a wall than this, since its shoulder needs room.
    #[serde(default)]
    pub wall_distance: f64,
    /// How far agents walk in single file through a gap that is one body wide, from 0 to 1.
    #[serde(default)]
    pub single_file: f64,
    /// The speed of the sidestep from someone oncoming, and the distance at which it begins.
    pub sidestep: f64,
    pub sidestep_range: f64,
}

impl Guard {
    /// Fitted together with the default method.
    pub const DEFAULT: Self = Self {
        gap: 0.38,
        time_gap: 0.42,
        anticipation: 0.36,
        lane: 0.24,
        creep: 0.082,
        body: 0.28,
        elbow_room: 0.44,
        elbow_speed: 0.26,
        wall_distance: 0.16,
        single_file: 0.16,
        sidestep: 0.64,
        sidestep_range: 0.91,
    };
}

impl Default for Guard {
    fn default() -> Self {
        Self::DEFAULT
    }
}
