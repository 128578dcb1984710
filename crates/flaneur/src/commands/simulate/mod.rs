//! `flaneur sim run`

mod account;
mod grid;
mod perform;
mod recorder;
mod warnings;

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range};
use flaneur_formats::{TrackWriter, output_extension};
use flaneur_scenario::{MAX_DURATION, MULTIPLES, ParameterValues};
use flaneur_simulation::{for_learned_alone, missing_library};

use super::{Stage, one_or_more};
use crate::api::{Model, Part, Preset, WayFinding};
use crate::summary::Summary;

/// Simulate a crowd, and write its tracks.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[command(
    after_help = "Examples:\n  flaneur sim run bank.toml --model social-force -o sim.parquet\n  flaneur sim run --library crowd.library --floor floor.wkt --replay tracks.parquet -o sim.csv\n  flaneur sim run --model grid --map layout.bmp --features features.bmp --visitors 500 -o sim.csv"
)]
pub struct Simulate {
    /// The floor, the people and their behaviour, as TOML
    scenario: Option<PathBuf>,
    /// The motion model [default: the scenario's, or learned]
    #[arg(long)]
    model: Option<Model>,
    /// The learned model's library, from `learn build-library`
    #[arg(long)]
    library: Option<PathBuf>,
    /// The learned model's variant [default: default]
    #[arg(long)]
    preset: Option<Preset>,
    /// Leave a part of the learned model out, to see what it earns
    #[arg(long, value_name = "PART", value_delimiter = ',')]
    #[serde(default, deserialize_with = "one_or_more")]
    without: Vec<Part>,
    /// Find the very nearest samples, which is slower
    #[arg(long)]
    #[serde(default)]
    exact: bool,
    /// Where people aim [default: the scenario's, or lanes; shortest with --preset paper]
    #[arg(long)]
    way_finding: Option<WayFinding>,
    /// The floor: a plan in any format, or a scenario [default: open ground]
    #[arg(long)]
    floor: Option<PathBuf>,
    /// Who enters: CSV with the header id,t,x,y,vx,vy,goal_x,goal_y
    #[arg(long)]
    arrivals: Option<PathBuf>,
    /// Take the arrivals from these tracks instead
    #[arg(long, value_name = "TRACKS")]
    replay: Option<PathBuf>,
    /// Values for the model, the routing or the scenario, as from `calibrate`
    #[arg(long, value_name = "FILE")]
    params: Option<PathBuf>,
    /// One such value, once for each; it takes precedence
    #[arg(long, value_name = "NAME=NUMBER")]
    #[serde(default, deserialize_with = "one_or_more")]
    set: Vec<String>,
    /// One seed gives one result, on any number of threads [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// So many times the scenario's people
    #[arg(long, value_name = "FACTOR")]
    multiply: Option<f64>,
    /// Stop after this many seconds [default: the scenario's, or when all have arrived]
    #[arg(long, value_name = "SECONDS")]
    duration: Option<f64>,
    /// The tracks to write: .parquet or .csv
    #[arg(short, long)]
    output: PathBuf,
    /// The map as BMP or PNG: walls, and the rule of each cell
    #[arg(long, value_name = "PICTURE", help_heading = "Grid model")]
    map: Option<PathBuf>,
    /// Its entrances and attractors, as a picture of the same size
    #[arg(long, help_heading = "Grid model")]
    features: Option<PathBuf>,
    /// How many enter, over the first half of the run, which lasts an hour unless told
    #[arg(long, value_name = "N", help_heading = "Grid model")]
    visitors: Option<usize>,
    /// A kind of visitor, once for each [default: the scenario's, or three archetypes]
    #[arg(long, value_name = "FILE", num_args = 1.., help_heading = "Grid model")]
    #[serde(default, deserialize_with = "one_or_more")]
    agent: Vec<PathBuf>,
    /// The side of a cell [default: 0.3]
    #[arg(long, value_name = "METRES", help_heading = "Grid model")]
    cell: Option<f64>,
    /// Also write a page with footfall, queues, coverage and each visitor's route: .html
    #[arg(long, value_name = "FILE", help_heading = "Grid model")]
    report: Option<PathBuf>,
}

impl Simulate {
    /// Simulates the TOML file `scenario`, and writes the tracks `output`.
    pub fn from_scenario(scenario: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { scenario: Some(scenario.into()), ..Self::writing(output.into()) }
    }

    /// Simulates the people listed in the CSV file `arrivals`, and writes the tracks `output`.
    pub fn from_arrivals(arrivals: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { arrivals: Some(arrivals.into()), ..Self::writing(output.into()) }
    }

    /// Simulates the people of `tracks` anew, and writes the tracks `output`.
    pub fn from_replay(tracks: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { replay: Some(tracks.into()), ..Self::writing(output.into()) }
    }

    /// Simulates visitors of the grid model's two pictures, and writes the tracks `output`.
    pub fn from_map(
        layout: impl Into<PathBuf>,
        features: impl Into<PathBuf>,
        output: impl Into<PathBuf>,
    ) -> Self {
        Self {
            map: Some(layout.into()),
            features: Some(features.into()),
            ..Self::writing(output.into())
        }
    }

    /// Simulates visitors of a floor plan on the grid, and writes the tracks `output`.
    pub fn from_floor(floor: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self::writing(output.into()).model(Model::Grid).floor(floor)
    }

    setters! {
        /// The motion model. Without it, the scenario's model is used, or else the learned model.
        model: Model,
        /// The learned model's library.
        library: impl Into<PathBuf>,
        /// The learned model's variant.
        preset: Preset,
        /// Where people aim, in place of the choice of the scenario or the preset.
        way_finding: WayFinding,
        /// The floor: a plan in any format, or a scenario. Without it, the ground is open.
        floor: impl Into<PathBuf>,
        /// A file of values for the model, the routing or the scenario.
        params: impl Into<PathBuf>,
        /// One seed gives one result.
        seed: u64,
        /// Multiplies the number of people who come in the scenario by this factor.
        multiply: f64,
        /// Stops this many seconds after the start, or after the first of the arrivals.
        duration: f64,
        /// How many enter the grid, over the first half of the run.
        visitors: usize,
        /// The side of the grid's cells, in metres.
        cell: f64,
        /// The grid model's page to write, as `.html`.
        report: impl Into<PathBuf>,
    }

    adders! {
        /// Leaves a part of the learned model out.
        without: Part,
        /// Sets one value of the model, the routing or the scenario, as in `orca.radius=0.22`.
        set: String,
        /// Adds a kind of visitor to the grid, from an `.agent` file.
        agent: PathBuf,
    }

    switches! {
        /// Makes the search for the nearest samples exact, which is slower.
        exact,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    /// A command that has only its output set.
    fn writing(output: PathBuf) -> Self {
        with_defaults! { output: output; scenario model library preset without exact way_finding floor arrivals replay params set seed multiply duration map features visitors agent cell report }
    }

    /// Returns the file that says who enters: a scenario, a list of arrivals or tracks to replay.
    /// Fails unless exactly one of them is given.
    fn demand_file(&self) -> Result<&Path> {
        match (&self.scenario, &self.arrivals, &self.replay) {
            (Some(path), None, None) | (None, Some(path), None) | (None, None, Some(path)) => {
                Ok(path)
            }
            _ => Err(Error::new(
                "the run needs one list of who enters",
                "give a scenario, or --arrivals, or --replay",
            )),
        }
    }

    /// Whether an option asks for a variant of the learned model.
    fn has_variant(&self) -> bool {
        self.preset.is_some() || self.exact || !self.without.is_empty()
    }

    /// Checks a run that has no scenario. The learned model needs a library, and the other models
    /// take neither a library nor a variant.
    fn check_library(&self) -> Result<()> {
        match (self.model.unwrap_or(Model::Learned), &self.library) {
            (Model::Learned, None) => Err(missing_library()),
            (Model::Learned, Some(_)) => Ok(()),
            (_, None) if !self.has_variant() => Ok(()),
            _ => Err(for_learned_alone()),
        }
    }
}

impl Stage for Simulate {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [
            &mut self.scenario,
            &mut self.library,
            &mut self.floor,
            &mut self.arrivals,
            &mut self.replay,
            &mut self.params,
            &mut self.map,
            &mut self.features,
        ];
        (inputs.into_iter().flatten().chain(&mut self.agent).collect(), Some(&mut self.output))
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.report.as_mut()
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, TrackWriter::EXTENSIONS)?;
        ParameterValues::from_assignments(&self.set)?;
        self.duration
            .map(|seconds| in_range("--duration", seconds, 0.1..=MAX_DURATION))
            .transpose()?;
        self.multiply.map(|factor| in_range("--multiply", factor, MULTIPLES)).transpose()?;
        // A scenario may itself ask for the grid. So with a scenario, the grid options are checked
        // later, after the file has been read.
        if self.asks_for_grid() {
            return self.check_grid();
        } else if self.scenario.is_none() {
            self.refuse_grid_options()?;
        }
        self.demand_file()?;
        match self.scenario {
            Some(_) if self.floor.is_some() => Err(Error::new(
                "a scenario has its own floor",
                "leave --floor out, and name the file in its [floor]",
            )),
            Some(_) => Ok(()),
            None if self.multiply.is_some() => Err(Error::new(
                "--multiply is for scenarios",
                "make one of the tracks with `flaneur tracks demand`",
            )),
            None => self.check_library(),
        }
    }

    fn perform(&self) -> Result<Summary> {
        self.simulate()
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
