//! Gathers any reader's rows, and refuses a table whose units cannot be right.

use flaneur_base::{Error, Result, counted};
use flaneur_tracks::{Id, Row, Source, Summary, Tracks, TracksBuilder};

/// No crowd has a higher median speed, in m/s.
const IMPOSSIBLE_SPEED: f64 = 15.0;
/// Above this median speed, metres must be stated and are not assumed.
const SUSPECT_SPEED: f64 = 6.0;
/// Below this median speed, the times may not be seconds.
const STANDSTILL: f64 = 0.01;

/// Tracks, and what the user should know about how they were read.
#[derive(Debug)]
pub struct Loaded {
    pub tracks: Tracks,
    pub format: &'static str,
    pub summary: Summary,
    pub notes: Vec<String>,
}

#[derive(Debug, Default)]
pub(super) struct Reading {
    pub notes: Vec<String>,
    pub source: Source,
    pub assumes_metres: bool,
    builder: TracksBuilder,
    has_rows: bool,
    without_id: usize,
}

impl Reading {
    /// Whether a row is a detection that the tracker gave to nobody. Such rows are counted.
    pub fn skips(&mut self, id: &Id) -> bool {
        let is_nobody =
            matches!(id, Id::Number(-1)) || matches!(id, Id::Name(name) if name.is_empty());
        self.without_id += usize::from(is_nobody);
        is_nobody
    }

    pub fn push(&mut self, row: Row) -> Result<()> {
        self.has_rows = true;
        self.builder.push(row)
    }

    pub fn finish(mut self, format: &'static str) -> Result<Loaded> {
        if self.without_id > 0 {
            let skipped =
                format!("skipped {} whose id is -1 or empty", counted(self.without_id, "row"));
            if !self.has_rows {
                return Err(Error::new(
                    format!("{skipped}, and none is left"),
                    "run the tracker with ids on",
                ));
            }
            self.notes.push(skipped);
        }
        let tracks = self.builder.finish(self.source, &mut self.notes)?;
        let summary = Summary::of(&tracks);
        let speed = summary.median_speed.unwrap_or(1.0);
        if speed > if self.assumes_metres { SUSPECT_SPEED } else { IMPOSSIBLE_SPEED } {
            let likely = if speed > 400.0 { "mm" } else { "cm" };
            return Err(Error::new(
                format!("read this way, people move at {speed:.0} m/s (median)"),
                format!(
                    "give `flaneur tracks ingest` the right unit, perhaps --unit {likely}, or the right --fps"
                ),
            ));
        }
        if speed < STANDSTILL {
            let note = format!(
                "the median speed is only {speed:.4} m/s; check the units of length and time"
            );
            self.notes.push(note);
        }
        Ok(Loaded { tracks, format, summary, notes: self.notes })
    }
}
