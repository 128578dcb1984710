//! Where the rows of a simulation go. A *row* is the position of one person at one time.

use std::collections::HashMap;

use flaneur_base::Result;
use flaneur_continuous::Row;
use flaneur_tracks::{Id, Label, Source, Track, Tracks};

/// Takes the rows as they are made, so that a long run need not hold its tracks in memory.
pub trait Sink: Send {
    fn write(&mut self, rows: &[Row]) -> Result<()>;

    /// Called after each tick, with the seconds simulated and the number who have arrived.
    fn progress(&mut self, _elapsed: f64, _arrived: usize) {}
}

/// Drops all rows. It is for a run whose tracks are not needed.
#[derive(Debug)]
pub struct Discard;

impl Sink for Discard {
    fn write(&mut self, _: &[Row]) -> Result<()> {
        Ok(())
    }
}

/// Keeps the tracks in memory.
#[derive(Debug, Clone, Default)]
pub struct Collector(HashMap<Id, Track>);

impl Sink for Collector {
    fn write(&mut self, rows: &[Row]) -> Result<()> {
        for Row { id, time, position, label } in rows {
            let track = self.0.entry(id.clone()).or_insert_with(|| Track::new(id.clone(), []));
            track.push(*time, *position, Some(*label));
        }
        Ok(())
    }
}

impl Collector {
    /// The tracks in order of id. `labels` must be the simulation's labels, which name each
    /// person's kind and state. If there are none, the tracks get no labels.
    pub fn into_tracks(self, labels: Vec<Label>) -> Tracks {
        let mut tracks: Vec<_> = self.0.into_values().collect();
        tracks.sort_by(|a, b| a.id.cmp(&b.id));
        if labels.is_empty() {
            tracks.iter_mut().for_each(|track| track.labels = Vec::new());
        }
        Tracks { tracks, labels, source: Source::Simulated }
    }
}

/// A sink that may be missing.
impl<S: Sink> Sink for Option<S> {
    fn write(&mut self, rows: &[Row]) -> Result<()> {
        self.iter_mut().try_for_each(|sink| sink.write(rows))
    }

    fn progress(&mut self, elapsed: f64, arrived: usize) {
        self.iter_mut().for_each(|sink| sink.progress(elapsed, arrived));
    }
}

/// Two sinks that both get every row.
impl<A: Sink, B: Sink> Sink for (A, B) {
    fn write(&mut self, rows: &[Row]) -> Result<()> {
        self.0.write(rows)?;
        self.1.write(rows)
    }

    fn progress(&mut self, elapsed: f64, arrived: usize) {
        self.0.progress(elapsed, arrived);
        self.1.progress(elapsed, arrived);
    }
}
