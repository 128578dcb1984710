//! `flaneur tracks ingest`

use std::path::PathBuf;

use flaneur_base::{Result, counted};
use flaneur_formats::{Hints, TrackWriter, Unit, output_extension, read_tracks, write_tracks};

use super::Stage;
use crate::Summary;

/// Read a track file, and write it in metres and seconds.
#[derive(Debug, Clone, clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur tracks ingest corridor.txt --fps 16 --unit cm -o tracks.parquet"
)]
pub struct Ingest {
    /// CSV with a header, Parquet, Jülich text or ETH/UCY obsmat
    input: PathBuf,
    /// Frames per second, where the file counts frames and does not say
    #[arg(long)]
    fps: Option<f64>,
    /// m, cm, mm or ft, where the file does not say
    #[arg(long)]
    unit: Option<Unit>,
    /// The tracks to write: .parquet or .csv
    #[arg(short, long)]
    output: PathBuf,
}

impl Ingest {
    /// Reads `input` and writes `output`, a `.parquet` or `.csv` file.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { input: input.into(), fps: None, unit: None, output: output.into() }
    }

    setters! {
        /// Frames per second, where the file counts frames and does not say.
        fps: f64,
        /// The unit of length, where the file does not say.
        unit: Unit,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }
}

impl Stage for Ingest {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (vec![&mut self.input], Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, TrackWriter::EXTENSIONS)?;
        Hints::new(self.fps, self.unit).map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        let loaded = read_tracks(&self.input, Hints::new(self.fps, self.unit)?)?;
        write_tracks(&self.output, &loaded.tracks)?;
        let summary = &loaded.summary;
        let text = format!(
            "Read {} of {} from {}, over {:.1} s.",
            counted(summary.rows, "row"),
            counted(summary.tracks, &format!("{} track", summary.source.name())),
            loaded.format,
            summary.end - summary.start,
        );
        Ok(Summary::new(text, loaded.notes, summary))
    }
}
