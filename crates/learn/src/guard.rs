//! The parameters of the guard, which corrects a learned velocity at each tick so that agents do
//! not collide. They are fitted together with the weights, so a library stores both.

use serde::{Deserialize, Serialize};

/// The guard's parameters, in metres and seconds.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Guard {
    /// Behind someone who goes the same way, the speed is at most `(distance - gap) / time_gap`.
    pub gap: f64,
    pub time_gap: f64,
    /// That limit applies if the person ahead is less than this far to the side.
    pub lane: f64,
    /// The limit is never below this speed, so that people who follow each other in a circle cannot
    /// deadlock.
    pub creep: f64,
    /// The centres of two agents are kept this far apart.
    pub body: f64,
    /// The speed of the sidestep from someone oncoming, and the distance at which it begins.
    pub sidestep: f64,
    pub sidestep_range: f64,
}

impl Guard {
    /// Fitted together with the default method.
    pub const DEFAULT: Self = Self {
        gap: 0.43,
        time_gap: 0.36,
        lane: 0.28,
        creep: 0.11,
        body: 0.28,
        sidestep: 0.85,
        sidestep_range: 0.91,
    };
}

impl Default for Guard {
    fn default() -> Self {
        Self::DEFAULT
    }
}
