//! How often and how far walkers sense.

use flaneur_base::{Error, Result, in_range};
use serde::{Deserialize, Serialize};

/// No speed widens the neighbourhood past this many metres.
const MAX_RADIUS: f64 = 30.0;

/// How walkers sense. Samples and libraries carry these, so a simulation uses the same values.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Unchecked")]
pub struct Settings {
    step: f64,
    sight: f64,
    radius: f64,
    radius_per_speed: f64,
}

#[derive(Deserialize)]
struct Unchecked {
    step: f64,
    sight: f64,
    radius: f64,
    radius_per_speed: f64,
}

impl TryFrom<Unchecked> for Settings {
    type Error = Error;

    fn try_from(raw: Unchecked) -> Result<Self> {
        Self::new(raw.step, raw.sight, raw.radius, raw.radius_per_speed)
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self { step: 0.4, sight: 4.0, radius: 2.0, radius_per_speed: 1.0 }
    }
}

impl Settings {
    pub fn new(step: f64, sight: f64, radius: f64, radius_per_speed: f64) -> Result<Self> {
        Ok(Self {
            step: in_range("<<step>>", step, 0.1..=2.0)?,
            sight: in_range("<<sight>>", sight, 0.5..=MAX_RADIUS)?,
            radius: in_range("<<radius>>", radius, 0.5..=MAX_RADIUS)?,
            radius_per_speed: in_range("<<radius_per_speed>>", radius_per_speed, 0.0..=10.0)?,
        })
    }

    /// Seconds between two samples.
    pub fn step(&self) -> f64 {
        self.step
    }

    /// How far walls are seen, in metres.
    pub fn sight(&self) -> f64 {
        self.sight
    }

    /// How far a standing walker senses other people, in metres: the paper's r₀.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// How much further people are sensed for each m/s, in seconds: the paper's β.
    pub fn radius_per_speed(&self) -> f64 {
        self.radius_per_speed
    }

    /// How far people are sensed at this speed.
    pub fn reach(&self, speed: f64) -> f64 {
        (self.radius + speed * self.radius_per_speed).min(MAX_RADIUS)
    }
}

/// Writes the settings in the form `<<name value>>`, for use in a message.
impl std::fmt::Display for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { step, sight, radius, radius_per_speed: beta } = self;
        write!(
            f,
            "<<step {step}>> <<sight {sight}>> <<radius {radius}>> <<radius_per_speed {beta}>>"
        )
    }
}
