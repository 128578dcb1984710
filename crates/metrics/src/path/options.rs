//! The options of the measures of a single track.

use flaneur_base::{Error, Result, in_range};
use serde::Serialize;

use super::moments::Moments;
use super::series::{Series, Signal};
use crate::limits::STEP;

/// This minimum keeps rounding errors from counting as entropy in a perfectly even walk.
const LEAST_TOLERANCE: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct PathOptions {
    /// Tracks are sampled this often, in seconds.
    pub step: f64,
    /// The shortest and the longest stride with which a path is measured for its fractal dimension,
    /// in metres.
    pub dividers: [f64; 2],
    /// How many successive values entropy compares at once. This number is usually called m.
    pub pattern: usize,
    pub tolerance: Tolerance,
}

/// How near two values must be for entropy to count them as a match.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Tolerance {
    /// A share of the standard deviation.
    Deviations(f64),
    /// One value each for speed, acceleration and turning, in m/s, m/s² and radians.
    Absolute([f64; 3]),
}

impl Default for PathOptions {
    fn default() -> Self {
        Self {
            step: STEP,
            dividers: [0.25, 2.0],
            pattern: 2,
            tolerance: Tolerance::Deviations(0.2),
        }
    }
}

impl PathOptions {
    /// Returns the options if each is in its range.
    pub fn checked(self) -> Result<Self> {
        let [smallest, largest] = self.dividers;
        in_range("<<step>>", self.step, 0.01..=60.0)?;
        in_range("<<divider_min>>", smallest, 0.01..=1e4)?;
        in_range("<<divider_max>>", largest, 0.02..=1e5)?;
        if largest < 2.0 * smallest {
            let cause = format!("dividers from {smallest} to {largest} m give no slope");
            return Err(Error::new(cause, "make <<divider_max>> at least twice <<divider_min>>"));
        }
        in_range("<<pattern>>", self.pattern, 1..=8)?;
        match self.tolerance {
            Tolerance::Deviations(share) => {
                in_range("<<tolerance>>", share, 0.001..=10.0)?;
            }
            Tolerance::Absolute(tolerances) => {
                for tolerance in tolerances {
                    in_range("<<absolute_tolerance>>", tolerance, 1e-6..=1e3)?;
                }
            }
        }
        Ok(self)
    }

    /// Makes the tolerance absolute, by taking the standard deviation over all of `paths`.
    pub(crate) fn with_tolerance_of(self, paths: &[Series]) -> Self {
        let tolerance_of_signal = |signal: Signal| {
            let values: Vec<f64> =
                paths.iter().flat_map(|series| series.values(signal)).copied().collect();
            self.tolerance.of(signal, &values).unwrap_or(LEAST_TOLERANCE)
        };
        Self { tolerance: Tolerance::Absolute(Signal::ALL.map(tolerance_of_signal)), ..self }
    }
}

impl Tolerance {
    /// Returns the tolerance for these values, or `None` if they are too few to have a deviation.
    pub(crate) fn of(self, signal: Signal, values: &[f64]) -> Option<f64> {
        match self {
            Self::Deviations(share) => Some((share * Moments::of(values).sd?).max(LEAST_TOLERANCE)),
            Self::Absolute(tolerances) => Some(tolerances[signal as usize]),
        }
    }
}
