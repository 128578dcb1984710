//! `flaneur sim run`

mod account;
pub(super) mod grid;
mod recorder;
mod stepping;
mod variants;

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range, quoted_list};
use flaneur_floor::{Floor, Planner};
use flaneur_formats::{TrackWriter, output_extension, read_arrivals};
use flaneur_learn::Library;
use flaneur_scenario::{MAX_DURATION, MULTIPLES, Overrides, Parameters, ScenarioFile, Setup};
use flaneur_sim::scenario::play;
use flaneur_sim::{Demand, Ending, Models, Tuning, simulate};
use flaneur_tracks::{Arrival, arrivals_of};
use serde_json::json;

use super::{DEFAULT_SEED, Stage, joined, keep_inputs, load_tracks, one_or_more, read_plan};
use crate::Summary;
use recorder::Recorder;
pub use stepping::Stepping;
pub use variants::{Model, Part, Preset};

/// Simulate a crowd, and write its tracks.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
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
        /// The motion model. Without it, the scenario's, or else the learned one.
        model: Model,
        /// The learned model's library.
        library: impl Into<PathBuf>,
        /// The learned model's variant.
        preset: Preset,
        /// The floor: a plan in any format, or a scenario. Without it, the ground is open.
        floor: impl Into<PathBuf>,
        /// A file of values for the model, the routing or the scenario.
        params: impl Into<PathBuf>,
        /// One seed gives one result.
        seed: u64,
        /// So many times the scenario's people.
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
        /// Finds the very nearest samples, which is slower.
        exact,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    fn writing(output: PathBuf) -> Self {
        with_defaults! { output: output; scenario model library preset without exact floor arrivals replay params set seed multiply duration map features visitors agent cell report }
    }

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

    fn read_arrivals(&self, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
        let Some(path) = &self.replay else { return read_arrivals(self.demand_file()?, notes) };
        let tracks = load_tracks(path, notes)?;
        let arrivals = arrivals_of(&tracks);
        let rule = "last under 2 s, or end within 2 m of their start";
        if arrivals.is_empty() {
            let cause = format!("there is nobody to replay: all tracks {rule}");
            return Err(
                Error::new(cause, "check the units with `flaneur tracks info`").in_file(path)
            );
        }
        if let left @ 1.. = tracks.tracks.len() - arrivals.len() {
            notes.push(format!(
                "not replayed: {left} of {} tracks, which {rule}",
                tracks.tracks.len()
            ));
        }
        Ok(arrivals)
    }

    fn has_variant(&self) -> bool {
        self.preset.is_some() || self.exact || !self.without.is_empty()
    }

    fn library_path<'a>(
        &'a self,
        is_used: bool,
        own: Option<&'a Path>,
    ) -> Result<Option<&'a Path>> {
        if self.has_variant() && !is_used {
            return Err(for_learned_alone());
        }
        library_path(is_used, self.library.as_deref(), own)
    }

    fn variant<'a>(
        &self,
        library: Option<&'a Library>,
    ) -> Option<(&'a Library, flaneur_learn::Preset)> {
        library.map(|library| (library, self.preset.unwrap_or(Preset::Default).inner()))
    }

    fn models<'a>(
        &self,
        usual: flaneur_sim::Model,
        tuning: &Tuning,
        floor: &'a Floor,
        library: Option<&'a Library>,
    ) -> Models<'a> {
        Models::new(usual, tuning, floor, self.variant(library)).reading(|policy| {
            let policy = if self.exact { policy.exact() } else { policy };
            self.without.iter().fold(policy, |own, part| own.without(part.inner()))
        })
    }

    fn setup(&self, library: Option<&Library>, scenario: Option<ScenarioFile>) -> Result<Setup> {
        let tuning =
            Tuning::of(self.variant(library).map(|(library, preset)| library.method(preset)));
        let mut setup = Setup::new(tuning, scenario);
        self.params.iter().try_for_each(|path| Parameters::read(path)?.apply(&mut setup))?;
        Parameters::from_flags(&self.set)?.apply(&mut setup)?;
        Ok(setup)
    }

    fn run_arrivals(&self) -> Result<Summary> {
        let (mut notes, file) = (Vec::new(), self.demand_file()?);
        let floor = read_plan(self.floor.as_deref(), &mut notes)?.floor;
        let (library, arrivals) = rayon::join(
            || self.library.as_deref().map(Library::open).transpose(),
            || self.read_arrivals(&mut notes),
        );
        let library = library?;
        let tuning = self.setup(library.as_ref(), None)?.tuning;
        let planner = Planner::with_berth(&floor, tuning.berth);
        let demand = Demand::new(&planner, arrivals?, &mut notes).map_err(|e| e.in_file(file))?;
        let usual = self.model.and_then(Model::inner).unwrap_or(flaneur_sim::Model::Learned);
        let models = self.models(usual, &tuning, &floor, library.as_ref());
        models
            .learned
            .iter()
            .try_for_each(|own| own.check(&demand))
            .map_err(|e| e.in_file(file))?;

        let has_names = demand.arrivals().iter().any(|arrival| arrival.id.as_number().is_none());
        let mut recorder =
            Recorder::create(&self.output, has_names, Vec::new(), demand.arrivals().len())?;
        let outcome = simulate(
            &demand,
            &models,
            self.seed.unwrap_or(DEFAULT_SEED),
            self.duration,
            &mut recorder,
        )?;
        recorder.finish()?;
        let text = account::of_arrivals(&outcome, &mut notes);
        Ok(Summary::new(text, notes, outcome))
    }

    fn run_scenario(&self, path: &Path) -> Result<Summary> {
        let mut notes = Vec::new();
        let file = ScenarioFile::read(path, &mut notes)?;
        if self.asks_for_grid() || file.is_for_grid() && self.model.is_none() {
            return self.run_grid(Some(file), notes);
        } else if file.is_for_grid() {
            return Err(for_grid_alone().in_file(path));
        }
        self.refuse_grid_options()?;
        keep_inputs(
            file.other_files.iter().chain(&file.library).map(PathBuf::as_path),
            &self.output,
        )?;
        let usual =
            self.model.and_then(Model::inner).or(file.model).unwrap_or(flaneur_sim::Model::Learned);
        let library = self.library_path(file.needs_library(usual), file.library.as_deref());
        let library = library?.map(Library::open).transpose()?;
        let setup = self.setup(library.as_ref(), Some(file.clone()))?;
        let file = setup.scenario.as_ref().unwrap_or(&file);

        let planner = Planner::with_berth(&file.plan.floor, setup.tuning.berth);
        let overrides = Overrides { duration: self.duration, multiply: self.multiply };
        let (scenario, labels) = file.scenario(&planner, overrides, &mut notes)?;
        let models = self.models(usual, &setup.tuning, &file.plan.floor, library.as_ref());
        models.learned.iter().try_for_each(|own| file.check_gaits(&scenario, usual, own))?;
        let others: Vec<_> =
            scenario.kinds.iter().filter(|own| own.model.is_some_and(|own| own != usual)).collect();
        if self.model.is_some() && !others.is_empty() {
            notes.push(format!(
                "these kinds keep their own model: {}",
                quoted_list(others.iter().map(|own| &own.name))
            ));
        }

        let duration = self.duration.or(file.duration);
        let expected = scenario.expected(duration);
        let mut recorder =
            Recorder::create(&self.output, false, labels.all.clone(), expected as usize)?;
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let (outcome, statistics) =
            play((&scenario, &labels), &planner, &models, seed, duration, &mut recorder)?;
        if outcome.people == 0 {
            let remedy = "raise the rates, let the run last longer, or try another --seed";
            return Err(Error::new("by chance, nobody came", remedy).in_file(path));
        }
        recorder.finish()?;
        if duration.is_none() && outcome.ending == Ending::TimeUp {
            notes.push("stopped a day after the last person came, since some never leave".into());
        }
        let text = account::of_scenario(&outcome, &statistics, &mut notes);
        Ok(Summary::new(text, notes, joined([json!(outcome), json!(statistics)])))
    }
}

/// The library to open: the one that is `given`, or else the scenario's `own`.
pub(super) fn library_path<'a>(
    is_used: bool,
    given: Option<&'a Path>,
    own: Option<&'a Path>,
) -> Result<Option<&'a Path>> {
    match given.or(own) {
        None if is_used => Err(Error::new(
            "the learned model has no library",
            "give --library a file from `flaneur learn build-library`, or use --model social-force",
        )),
        Some(_) if !is_used && given.is_some() => Err(for_learned_alone()),
        path => Ok(path.filter(|_| is_used)),
    }
}

pub(super) fn for_grid_alone() -> Error {
    Error::new("this scenario is for the grid model", "leave --model out")
}

pub(super) fn for_learned_alone() -> Error {
    Error::new(
        "--library, --preset, --without and --exact are for the learned model alone",
        "leave them out, or use --model learned",
    )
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
        Parameters::from_flags(&self.set)?;
        self.duration.map(|own| in_range("--duration", own, 0.1..=MAX_DURATION)).transpose()?;
        self.multiply.map(|own| in_range("--multiply", own, MULTIPLES)).transpose()?;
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
            None => self
                .library_path(self.model.unwrap_or(Model::Learned) == Model::Learned, None)
                .map(drop),
        }
    }

    fn perform(&self) -> Result<Summary> {
        match &self.scenario {
            Some(path) => self.run_scenario(path),
            None if self.asks_for_grid() => self.run_grid(None, Vec::new()),
            None => self.run_arrivals(),
        }
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
