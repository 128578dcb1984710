//! The options of the measures of a crowd.

use flaneur_base::{Result, in_range};
use flaneur_tracks::Tracks;
use serde::Serialize;

use crate::limits::STEP;

/// A step that is within this many seconds of 1/n s, for a whole number n, counts as exactly 1/n s.
const ROUNDING_TOLERANCE: f64 = 7e-4;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct CrowdOptions {
    /// Seconds between two frames.
    pub step: f64,
    /// A speed is the displacement over this many seconds, centred on the frame.
    pub speed_window: f64,
    /// The largest radius of a Voronoi cell, in metres.
    pub cut_off: Option<f64>,
}

impl CrowdOptions {
    /// The default of `speed_window`.
    pub(crate) const SPEED_WINDOW: f64 = 0.4;

    /// Makes the options if each is in its range.
    pub fn checked(step: f64, speed_window: Option<f64>, cut_off: Option<f64>) -> Result<Self> {
        let speed_window = speed_window.unwrap_or(Self::SPEED_WINDOW);
        Ok(Self {
            step: in_range("<<step>>", step, 0.01..=60.0)?,
            speed_window: in_range("<<speed_window>>", speed_window, 0.01..=60.0)?,
            cut_off: cut_off
                .map(|radius| in_range("<<cut_off>>", radius, 0.2..=100.0))
                .transpose()?,
        })
    }
}

/// Returns the longest of the steps at which the sets were recorded, but at most [`STEP`]. With
/// this step a crowd is measured at every frame, as PedPy does it.
pub fn recording_step(sets: &[Tracks]) -> f64 {
    let coarsest = sets.iter().filter_map(Tracks::usual_step).reduce(f64::max).unwrap_or(STEP);
    // Times that were rounded in a file hide the true step, such as 0.0333 for 1/30 s.
    let rate = (1.0 / coarsest).round().max(1.0);
    let is_rounded = (coarsest - 1.0 / rate).abs() < ROUNDING_TOLERANCE;
    let step = if is_rounded { 1.0 / rate } else { coarsest };
    step.clamp(0.01, STEP)
}
