//! `flaneur sim cameras`

use std::path::PathBuf;

use flaneur_base::{Error, Result, counted, in_range};
use flaneur_formats::{output_extension, write_cameras};
use flaneur_merge::{Flaws, Shift, simulate_cameras};
use serde_json::json;

use super::{DEFAULT_SEED, Stage, load_tracks};
use crate::Summary;

const DEFAULT_CAMERAS: usize = 3;

/// Cut whole tracks into the fragments that a row of simulated cameras would report.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[command(
    after_help = "Example:\n  flaneur sim cameras tracks.parquet --overlap=-1 -o cameras.csv"
)]
pub struct SimulateCameras {
    /// The tracks to watch
    input: PathBuf,
    /// How many cameras share the longer side of the ground [default: 3]
    #[arg(long)]
    cameras: Option<usize>,
    /// What neighbouring views share; below 0, a blind strip [default: 1.5]
    #[arg(long, value_name = "METRES", allow_negative_numbers = true)]
    overlap: Option<f64>,
    /// The deviation of each position along one axis [default: 0.05]
    #[arg(long, value_name = "METRES")]
    jitter: Option<f64>,
    /// The largest error of a clock [default: 0.8]
    #[arg(long, value_name = "SECONDS")]
    max_offset: Option<f64>,
    /// One seed gives one result [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The fragments to write: .csv
    #[arg(short, long)]
    output: PathBuf,
}

impl SimulateCameras {
    /// Watches the tracks `input`, and writes the CSV file `output`.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self {
            input: input.into(),
            cameras: None,
            overlap: None,
            jitter: None,
            max_offset: None,
            seed: None,
            output: output.into(),
        }
    }

    setters! {
        /// How many cameras share the longer side of the ground.
        cameras: usize,
        /// How far the views of neighbouring cameras overlap, in metres. Below 0, there is a strip
        /// between them that no camera sees.
        overlap: f64,
        /// The deviation of each position along one axis, in metres.
        jitter: f64,
        /// The largest error of a clock, in seconds.
        max_offset: f64,
        /// One seed gives one result.
        seed: u64,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    /// Returns the number of cameras and their flaws. Fails if a value is out of range.
    fn rig(&self) -> Result<(usize, Flaws)> {
        let defaults = Flaws::default();
        let overlap = self.overlap.unwrap_or(defaults.overlap);
        let jitter = self.jitter.unwrap_or(defaults.jitter);
        let offset = self.max_offset.unwrap_or(defaults.offset);
        let flaws = Flaws {
            overlap: in_range("--overlap", overlap, -100.0..=1000.0)?,
            jitter: in_range("--jitter", jitter, 0.0..=1.0)?,
            offset: in_range("--max-offset", offset, 0.0..=600.0)?,
            ..defaults
        };
        let camera_count = in_range("--cameras", self.cameras.unwrap_or(DEFAULT_CAMERAS), 1..=100)?;
        Ok((camera_count, flaws))
    }
}

impl Stage for SimulateCameras {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (vec![&mut self.input], Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, &["csv"]).and(self.rig()).map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let (count, flaws) = self.rig()?;
        let truth = load_tracks(&self.input, &mut notes)?;
        let (recording, shifts) =
            simulate_cameras(&truth, count, flaws, self.seed.unwrap_or(DEFAULT_SEED))?;
        let fragments: usize = recording.cameras.iter().map(|camera| camera.tracks.len()).sum();
        if fragments == 0 {
            return Err(Error::new(
                "the cameras saw nobody",
                "give a larger --overlap, or longer tracks",
            ));
        }
        write_cameras(&self.output, &recording)?;
        let (cameras, tracks) =
            (counted(count, "simulated camera"), counted(truth.tracks.len(), "track"));
        let mut text = format!("{cameras} cut {tracks} into {}.", counted(fragments, "fragment"));
        let mut camera_figures = Vec::new();
        for (camera, Shift { offset, bias }) in recording.cameras.iter().zip(shifts) {
            text += &format!(
                "\n  {}: clock offset {offset:+.2} s, bias {:+.2}, {:+.2} m",
                camera.name, bias.x, bias.y
            );
            camera_figures.push(json!({"name": camera.name, "fragments": camera.tracks.len(), "clock_offset": offset, "bias": bias.to_array()}));
        }
        Ok(Summary::new(
            text,
            notes,
            json!({"source": recording.source, "fragments": fragments, "cameras": camera_figures}),
        ))
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
