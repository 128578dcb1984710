//! Writes the tracks of a run as they are made, and shows how far it has got.

use std::path::Path;

use flaneur_base::{Result, Vec2};
use flaneur_formats::{Layout, TrackWriter};
use flaneur_sim::Sink;
use flaneur_tracks::{Id, Label, Source};
use indicatif::ProgressBar;

use crate::commands::progress_bar;

pub(super) struct Recorder {
    writer: TrackWriter,
    bar: ProgressBar,
    shown: f64,
}

impl Recorder {
    pub fn create(path: &Path, has_names: bool, labels: Vec<Label>, people: usize) -> Result<Self> {
        let writer =
            TrackWriter::create(path, Layout { has_names, labels, source: Source::Simulated })?;
        let bar = progress_bar(people as u64, "{bar:30} {pos}/{len} arrived, {msg} s simulated");
        Ok(Self { writer, bar, shown: -1.0 })
    }

    pub fn finish(self) -> Result<()> {
        self.writer.finish()
    }
}

impl Sink for Recorder {
    fn row(&mut self, id: &Id, time: f64, position: Vec2, label: u8) -> Result<()> {
        self.writer.row(id, time, position, label)
    }

    fn progress(&mut self, elapsed: f64, arrived: usize) {
        if elapsed >= self.shown + 1.0 {
            self.shown = elapsed;
            self.bar.set_position(arrived as u64);
            self.bar.set_message(format!("{elapsed:.0}"));
        }
    }
}
