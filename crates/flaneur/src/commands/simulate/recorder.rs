//! Writes the tracks of a run as they are made, and shows how far it has got.

use std::path::Path;

use flaneur_base::Result;
use flaneur_continuous::Row;
use flaneur_formats::TrackSchema;
use flaneur_simulation::{CheckedSetup, Sink};
use flaneur_tracks::{Label, Source};
use indicatif::ProgressBar;

use crate::commands::progress_bar;
use crate::commands::storage::TrackOutput;

pub(super) struct Recorder {
    output: TrackOutput,
    bar: ProgressBar,
    /// The simulated seconds that the bar shows.
    shown_seconds: f64,
}

impl Recorder {
    /// `labels` lists the combinations of a gait, a state and a kind that the rows can refer to.
    pub fn create(path: &Path, setup: &CheckedSetup, labels: Vec<Label>) -> Result<Self> {
        let schema =
            TrackSchema { has_names: setup.has_named_ids(), labels, source: Source::Simulated };
        let output = TrackOutput::create(path, schema)?;
        let template = "{bar:30} {pos}/{len} arrived, {msg} s simulated";
        Ok(Self {
            output,
            bar: progress_bar(setup.expected_people() as u64, template),
            // The bar is updated once per simulated second. Starting at -1 makes the first update
            // happen at time 0.
            shown_seconds: -1.0,
        })
    }

    pub fn finish(self) -> Result<()> {
        self.output.finish()
    }
}

impl Sink for Recorder {
    fn write(&mut self, rows: &[Row]) -> Result<()> {
        self.output.write(rows)
    }

    fn progress(&mut self, elapsed: f64, arrived: usize) {
        if elapsed >= self.shown_seconds + 1.0 {
            self.shown_seconds = elapsed;
            self.bar.set_position(arrived as u64);
            self.bar.set_message(format!("{elapsed:.0}"));
        }
    }
}
