//! Listed people: from a table of arrivals, or from a recording that is replayed.

use std::path::PathBuf;

use flaneur_base::{Error, Result};
use flaneur_tracks::{Arrival, Tracks, arrivals_of};

#[derive(Debug, Clone)]
pub struct Arrivals {
    pub people: Vec<Arrival>,
    /// The file that errors about them name.
    pub file: Option<PathBuf>,
}

impl Arrivals {
    /// Runs a check of the people, and names their file in its error.
    pub(crate) fn check<T>(self, check: impl FnOnce(Vec<Arrival>) -> Result<T>) -> Result<T> {
        check(self.people).map_err(|error| match self.file.as_deref() {
            Some(file) => error.in_file(file),
            None => error,
        })
    }
}

/// Returns the arrivals of everyone in a recording who goes somewhere. It adds a note that counts
/// the other tracks.
pub fn arrivals_to_replay(tracks: &Tracks, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    const RULE: &str = "last under 2 s, or end within 2 m of their start";
    let arrivals = arrivals_of(tracks);
    if arrivals.is_empty() {
        let cause = format!("there is nobody to replay: all tracks {RULE}");
        return Err(Error::new(cause, "check the units with `flaneur tracks info`"));
    }
    let track_count = tracks.tracks.len();
    let left_out = track_count - arrivals.len();
    if left_out > 0 {
        notes.push(format!("not replayed: {left_out} of {track_count} tracks, which {RULE}"));
    }
    Ok(arrivals)
}
