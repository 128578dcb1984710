//! `flaneur tracks demand`

use std::path::PathBuf;

use flaneur_base::{Result, counted, in_range};
use flaneur_formats::output_extension;
use flaneur_scenario::{Derived, MeanAndDeviation, derive};

use super::{Stage, file_name, load_tracks, read_site};
use crate::Summary;

/// Write a scenario with the entrances, trips, rates, pace and stops of a recording.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[command(
    after_help = "Example:\n  flaneur tracks demand tracks.parquet --floor floor.wkt -o scenario.toml"
)]
pub struct DeriveDemand {
    /// The tracks, in metres and seconds
    input: PathBuf,
    /// The floor: a plan in any format, or a scenario [default: a box round the tracks]
    #[arg(long)]
    floor: Option<PathBuf>,
    /// Tracks that begin or end this near each other share a gate [default: a tenth of their extent, and at least 1.5]
    #[arg(long, value_name = "METRES", alias = "radius")]
    #[serde(alias = "radius")]
    gate_radius: Option<f64>,
    /// The scenario to write: .toml
    #[arg(short, long)]
    output: PathBuf,
}

impl DeriveDemand {
    /// Reads the tracks `input`, and writes the scenario `output`.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        with_defaults! { input: input.into(), output: output.into(); floor gate_radius }
    }

    setters! {
        /// The floor. Without it, a box round the tracks.
        floor: impl Into<PathBuf>,
        /// Tracks that begin or end within this many metres of each other share a gate. A gate is a
        /// zone where people enter or leave.
        gate_radius: f64,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }
}

impl Stage for DeriveDemand {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        ([&mut self.input].into_iter().chain(&mut self.floor).collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, &["toml"])?;
        if let Some(radius) = self.gate_radius {
            in_range("--gate-radius", radius, 0.5..=1000.0)?;
        }
        Ok(())
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let site =
            self.floor.as_deref().map(|path| read_site(Some(path), &mut notes)).transpose()?;
        let tracks = load_tracks(&self.input, &mut notes)?;
        let derived = derive(&tracks, &file_name(&self.input), site, self.gate_radius, &mut notes)
            .map_err(|e| e.in_file(&self.input))?;
        derived.scenario.save(&self.output)?;
        let Derived { people, seconds, pace, gates, stops, .. } = &derived;
        let MeanAndDeviation { mean: pace, deviation } = pace;
        let text = format!(
            "{people} people in {seconds:.0} s, between {}, at {pace:.2} ± {deviation:.2} m/s. {} of them stop on the way.",
            counted(gates.len(), "gate"),
            stops.iter().map(|stop| stop.people).sum::<usize>()
        );
        Ok(Summary::new(text, notes, derived))
    }
}
