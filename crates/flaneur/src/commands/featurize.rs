//! `flaneur tracks featurize`

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use flaneur_base::{Result, counted, quote};
use flaneur_formats::output_extension;
use flaneur_geometry::Planner;
use flaneur_learn::{featurize, featurize_with};
use flaneur_perception::Settings;
use serde_json::json;

use super::Stage;
use super::storage::{load_tracks, read_site, write_samples};
use crate::{Summary, WayFinding};

/// Turn tracks into samples: what each person sensed at each step, and what they did next.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[command(
    after_help = "Example:\n  flaneur tracks featurize tracks.parquet --floor floor.wkt -o samples.parquet"
)]
pub struct Featurize {
    /// Tracks, recorded or simulated
    input: PathBuf,
    /// The floor: a plan in any format, or a scenario [default: open ground]
    #[arg(long)]
    floor: Option<PathBuf>,
    /// Seconds between two samples, and between two decisions of an agent [default: 0.4]
    #[arg(long, value_name = "SECONDS")]
    step: Option<f64>,
    /// How far walls are seen, in metres [default: 4]
    #[arg(long)]
    sight: Option<f64>,
    /// How far people are sensed when standing, in metres [default: 2]
    #[arg(long)]
    radius: Option<f64>,
    /// How many metres further for each m/s of speed [default: 1]
    #[arg(long)]
    radius_per_speed: Option<f64>,
    /// Where people are taken to aim; use what the simulation will use [default: lanes]
    #[arg(long)]
    way_finding: Option<WayFinding>,
    /// The samples to write: .parquet
    #[arg(short, long)]
    output: PathBuf,
}

impl Featurize {
    /// Reads the tracks `input` and writes the samples `output`, a `.parquet` file.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        let (input, output) = (input.into(), output.into());
        Self {
            input,
            floor: None,
            step: None,
            sight: None,
            radius: None,
            radius_per_speed: None,
            way_finding: None,
            output,
        }
    }

    setters! {
        /// The floor: a plan in any format, or a scenario. Without it, the ground is open.
        floor: impl Into<PathBuf>,
        /// Seconds between two samples.
        step: f64,
        /// How far walls are seen, in metres.
        sight: f64,
        /// How far people are sensed when standing, in metres.
        radius: f64,
        /// How many metres further for each m/s of speed.
        radius_per_speed: f64,
        /// Where people are taken to aim. Without it, they aim along lanes.
        way_finding: WayFinding,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    fn settings(&self) -> Result<Settings> {
        let default = Settings::default();
        Settings::new(
            self.step.unwrap_or(default.step()),
            self.sight.unwrap_or(default.sight()),
            self.radius.unwrap_or(default.radius()),
            self.radius_per_speed.unwrap_or(default.radius_per_speed()),
        )
    }
}

impl Stage for Featurize {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        ([&mut self.input].into_iter().chain(&mut self.floor).collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, &["parquet"])?;
        self.settings().map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let floor = read_site(self.floor.as_deref(), &mut notes)?.floor;
        let tracks = load_tracks(&self.input, &mut notes)?;
        let settings = self.settings()?;
        let featurized = match self.way_finding.unwrap_or(WayFinding::Lanes) {
            WayFinding::Lanes => featurize(&tracks, &floor, settings),
            WayFinding::Shortest => featurize_with(&tracks, &Planner::new(&floor), settings),
        };
        let featurized = featurized.map_err(|error| error.in_file(&self.input))?;
        let samples = Arc::new(featurized.samples);
        write_samples(&self.output, &samples)?;
        notes.extend(featurized.notes);

        let mut gaits = BTreeMap::<&str, usize>::new();
        for sample in &samples.rows {
            *gaits.entry(&samples.gaits[usize::from(sample.gait)]).or_default() += 1;
        }
        let by_gait: Vec<_> =
            gaits.iter().map(|(name, count)| format!("{count} {}", quote(name))).collect();
        let text = format!(
            "Made {} from {} of {}: {}.",
            counted(samples.rows.len(), "sample"),
            counted(featurized.legs, "leg"),
            counted(tracks.tracks.len(), &format!("{} track", samples.source.name())),
            by_gait.join(", "),
        );
        let figures = json!({
            "source": samples.source,
            "samples": samples.rows.len(),
            "legs": featurized.legs,
            "gaits": gaits,
        });
        Ok(Summary::new(text, notes, figures))
    }
}
