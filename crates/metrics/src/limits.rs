//! The default time step, and the largest set that can be measured.

use flaneur_base::{Error, Result};
use flaneur_tracks::{Track, Tracks};

/// Tracks are sampled at this step, in seconds, unless another is asked for.
pub const STEP: f64 = 0.4;

/// Refuses a set that would give too many positions at `step`, or whose tracks are too long.
pub(crate) fn check_size(set: &Tracks, step: f64) -> Result<()> {
    const MOST_POSITIONS: f64 = 3e7;
    /// The limit on the length of all tracks together.
    const MOST_METRES: f64 = 4e7;
    let seconds: f64 = set.tracks.iter().map(|track| track.end() - track.start()).sum();
    let metres: f64 = set.tracks.iter().map(Track::length).sum();
    if seconds / step <= MOST_POSITIONS && metres <= MOST_METRES {
        return Ok(());
    }
    Err(Error::new(
        format!("one set of tracks adds up to {seconds:.0} s and {metres:.0} m"),
        format!(
            "the limits are {MOST_POSITIONS} steps of {step} s and {MOST_METRES} m: check the \
             units, give a longer <<step>>, or measure a shorter stretch"
        ),
    ))
}
