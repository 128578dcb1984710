//! Writes the tracks of a run as they are made, and shows how far it has got.

use std::path::Path;

use flaneur_base::Result;
use flaneur_continuous::Row;
use flaneur_formats::{TrackSchema, TrackWriter};
use flaneur_simulation::{CheckedSetup, Sink};
use flaneur_tracks::{Label, Source};
use indicatif::ProgressBar;

use crate::commands::progress_bar;

pub(super) struct Recorder {
    writer: TrackWriter,
    bar: ProgressBar,
    /// The simulated seconds that the bar shows.
    shown: f64,
}

impl Recorder {
    pub fn create(path: &Path, setup: &CheckedSetup, labels: Vec<Label>) -> Result<Self> {
        let schema =
            TrackSchema { has_names: setup.has_named_ids(), labels, source: Source::Simulated };
        let writer = TrackWriter::create(path, schema)?;
        let template = "{bar:30} {pos}/{len} arrived, {msg} s simulated";
        Ok(Self {
            writer,
            bar: progress_bar(setup.expected_people() as u64, template),
            shown: -1.0,
        })
    }

    pub fn finish(self) -> Result<()> {
        self.writer.finish()
    }
}

impl Sink for Recorder {
    fn write(&mut self, rows: &[Row]) -> Result<()> {
        rows.iter().try_for_each(|row| self.writer.row(&row.id, row.time, row.position, row.label))
    }

    fn progress(&mut self, elapsed: f64, arrived: usize) {
        if elapsed >= self.shown + 1.0 {
            self.shown = elapsed;
            self.bar.set_position(arrived as u64);
            self.bar.set_message(format!("{elapsed:.0}"));
        }
    }
}
