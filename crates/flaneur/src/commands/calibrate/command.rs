//! `flaneur calibrate`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range, write_file};
use flaneur_formats::output_extension;
use flaneur_learn::Library;
use flaneur_scenario::{LoadedScenario, ModelSpec, ParameterSet, ParameterValues};
use flaneur_simulation::{DEFAULT_SEED, LearnedVariant, Setup, for_grid_alone, for_learned_alone};
use flaneur_site::Site;
use flaneur_studies::calibration::{
    Calibration, Candidate, FitProblem, ModelToFit, SearchSpace, calibrate, try_candidate,
    usual_groups,
};

use super::context::with_search_context;
use super::output::{figures, text, write_page};
use super::recordings::RecordingFiles;
use super::vary::{Variation, VariedFlag};
use crate::Summary;
use crate::api::Model;
use crate::commands::{Stage, keep_inputs};
use crate::tasks::{RemoteTask, portable};

fitting_command! {
    /// Fit the numbers of a model or a scenario to recordings, and check what was gained.
    #[command(after_help = "Examples:\n  \
        flaneur calibrate tracks.parquet --floor floor.wkt --model social-force -o fitted.toml\n  \
        flaneur calibrate tracks.parquet --scenario shop.toml --fit sources.1.per-minute=1:9 --objective visits -o fitted.toml")]
    pub struct Calibrate {
        /// The fitted values, for `sim run --params`: .toml. A journal beside it lets a run resume.
        #[arg(short, long)]
        output: PathBuf,
        /// Simulate this scenario [default: replay the recordings]
        #[arg(long)]
        scenario: Option<PathBuf>,
        /// The motion model [default: the scenario's, or learned]
        #[arg(long)]
        model: Option<Model>,
        /// The learned model's library
        #[arg(long)]
        library: Option<PathBuf>,
        /// How long each run of the scenario lasts [default: as long as the recording]
        #[arg(long, value_name = "SECONDS")]
        duration: Option<f64>,
        /// The values that simulated tracks were made with, to score beside the others
        #[arg(long, value_name = "FILE", help_heading = "Experiments")]
        truth: Option<PathBuf>,
        /// Start with each parameter off by a random part of up to this share
        #[arg(long, value_name = "SHARE", help_heading = "Experiments")]
        scatter: Option<f64>,
        /// As --fit, for a parameter that should not matter. Those that move are counted.
        #[arg(long, value_name = "NAME", help_heading = "Experiments")]
        #[serde(default, deserialize_with = "crate::commands::one_or_more")]
        dummy: Vec<String>,
        /// Calibrate once for each duration, nodes, budget or seed, and write a chart: -o .svg
        #[arg(long, value_name = "FLAG=A,B,…", help_heading = "Experiments")]
        vary: Option<String>,
    }
}

impl Calibrate {
    setters! {
        /// The scenario to simulate. Without it, the recordings are replayed.
        scenario: impl Into<PathBuf>,
        /// The motion model. Without it, the scenario's model is used, or else the learned model.
        model: Model,
        /// The learned model's library.
        library: impl Into<PathBuf>,
        /// How many seconds each run of the scenario lasts.
        duration: f64,
        /// The values that simulated tracks were made with.
        truth: impl Into<PathBuf>,
        /// Moves the starting value of each parameter at random, by up to this share of the value.
        scatter: f64,
        /// Calibrates once for each value of a flag, as in `nodes=20,60`, and writes a chart.
        vary: impl Into<String>,
    }

    adders! {
        /// Adds a dummy: a parameter that is fitted, although it should have no effect.
        dummy: String,
    }

    /// Runs on a worker. It reads the same inputs as the main command, and returns the error of the
    /// fit for `candidate`, which is one set of parameter values.
    pub(crate) fn try_candidate(&self, candidate: &Candidate) -> Result<f64> {
        try_candidate(&self.read_inputs(&mut Vec::new())?.problem, candidate)
    }

    /// Reads the scenario, the library, the starting values and the recordings, and builds the
    /// problem that the search solves.
    fn read_inputs(&self, notes: &mut Vec<String>) -> Result<CalibrationInputs> {
        let mut setup = self.read_setup(notes)?;
        if self.library.is_some() && !setup.needs_library() {
            return Err(for_learned_alone());
        }
        let library_file =
            self.library.as_deref().or(setup.library_of_scenario()).map(Path::to_owned);
        let library = library_file.as_deref().map(Library::open).transpose()?;
        setup.use_library(library.clone(), LearnedVariant::default())?;
        // The output must not overwrite the library.
        keep_inputs(library_file.as_deref().into_iter(), &self.output)?;

        let mut start = setup.parameters.clone();
        let starting_values = self.params.as_deref().map(ParameterValues::read).transpose()?;
        if let Some(values) = &starting_values {
            values.apply(&mut start)?;
        }
        let truth = self.read_truth(&setup.parameters)?;

        let mut wanted = self.wanted_parameters(&usual_groups(setup.model()));
        wanted.extend(self.dummy.iter().map(String::as_str));
        let mut space = SearchSpace::new(start, wanted)?;
        if let Some(share) = self.scatter {
            space.scatter_start(share, self.seed.unwrap_or(DEFAULT_SEED));
        }

        let model = ModelToFit { model: setup.model(), library, duration: self.duration };
        let recordings = self.recording_files().read(notes)?;
        let mut problem = FitProblem::new(model, space, recordings, &self.fit_options()?)?;
        problem.truth = truth;
        let named_by_scenario =
            setup.parameters.scenario.iter().flat_map(|scenario| &scenario.other_files);
        // The journal stores a hash of these files, to notice when one of them has changed.
        problem.input_files =
            self.scenario.iter().chain(named_by_scenario).chain(&library_file).cloned().collect();
        Ok(CalibrationInputs { problem, starting_values })
    }

    /// Reads the scenario, if there is one, and chooses the model. Fails if the model does not suit
    /// the scenario.
    fn read_setup(&self, notes: &mut Vec<String>) -> Result<Setup> {
        let model = self.model.map(Model::spec);
        let Some(path) = &self.scenario else {
            // Each recording is replayed on its own site, which takes the place of this one.
            return Ok(Setup::on_site(Site::default(), model));
        };
        let scenario = LoadedScenario::read(path, notes)?;
        match model {
            Some(ModelSpec::Continuous(_)) if scenario.is_for_grid() => Err(for_grid_alone()),
            Some(ModelSpec::Grid) if !scenario.is_for_grid() => {
                let remedy = "give one that has `visitors`, or leave --scenario out to replay";
                Err(Error::new("the scenario is not for the grid model", remedy))
            }
            _ => Setup::of_scenario(scenario, model, None, notes),
        }
    }

    /// Returns `defaults` with the values of the `--truth` file applied, or `None` without that
    /// flag. The truth is the set of values with which simulated recordings were made.
    fn read_truth(&self, defaults: &ParameterSet) -> Result<Option<ParameterSet>> {
        let Some(path) = &self.truth else { return Ok(None) };
        let mut truth = defaults.clone();
        ParameterValues::read(path)?.apply(&mut truth)?;
        Ok(Some(truth))
    }

    /// Runs the search, on workers if there are any. It also writes a journal beside the output.
    fn search(&self, problem: &FitProblem, notes: &mut Vec<String>) -> Result<Calibration> {
        let task = |candidate| Ok(RemoteTask::Calibrate { command: portable(self)?, candidate });
        with_search_context(&self.output, &task, |context| calibrate(problem, context, notes))
    }

    /// Calibrates, and writes the fitted values and the page of `--report`.
    fn calibrate_once(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let inputs = self.read_inputs(&mut notes)?;
        let calibration = self.search(&inputs.problem, &mut notes)?;
        if let Some(path) = &self.report {
            write_page(path, &inputs.problem, &calibration, &notes)?;
        }
        write_file(&self.output, inputs.fitted_file(&calibration).as_bytes())?;

        let (mut text, mut figures) = (text(&calibration), figures(&calibration));
        if !self.dummy.is_empty() {
            // A dummy is a parameter that should not matter, so the fit should leave it unchanged.
            let dummies = inputs.problem.space().names_of(self.dummy.iter().map(String::as_str))?;
            let moved = calibration.count_moved(&dummies);
            text += &format!("\nDummies that moved: {moved}.");
            figures["dummies_moved"] = moved.into();
        }
        Ok(Summary::new(text, notes, figures))
    }

    /// Calibrates once for each value of the varied flag, and writes the chart. All those runs
    /// share one journal.
    fn calibrate_each(&self, variation: &Variation) -> Result<Summary> {
        let (mut notes, mut calibrations) = (Vec::new(), Vec::new());
        for &value in &variation.values {
            let variant = self.variant(variation.flag, value);
            let problem = variant.read_inputs(&mut notes)?.problem;
            calibrations.push(variant.search(&problem, &mut notes)?);
        }
        notes.sort();
        notes.dedup();
        let has_budget = self.budget != Some(0);
        let label = variation.flag.label(has_budget);
        variation.write_chart(&self.output, label, &calibrations, notes)
    }

    /// This command with `flag` set to `value`, in place of `--vary`.
    fn variant(&self, flag: VariedFlag, value: u32) -> Self {
        let single = Self { vary: None, ..self.clone() };
        match flag {
            VariedFlag::Duration => single.duration(value.into()),
            VariedFlag::Nodes => single.nodes(value as usize),
            VariedFlag::Budget => single.budget(value as usize),
            VariedFlag::Seed => single.seed(value.into()),
        }
    }

    /// Checks the flags as far as possible without reading a file. The caller checks `-o` and
    /// `--vary`.
    fn check_flags(&self) -> Result<()> {
        let is_replay = self.scenario.is_none();
        self.check_shared_flags(is_replay)?;
        if let Some(share) = self.scatter {
            in_range("--scatter", share, 0.0..=10.0)?;
        }
        if let Some(seconds) = self.duration {
            in_range("--duration", seconds, 1.0..=86_400.0)?;
        }
        if !is_replay && !self.floor.is_empty() {
            return Err(Error::new("a scenario has its own floor", "leave --floor out"));
        }
        if is_replay && self.duration.is_some() {
            let remedy = "leave --duration out, or give --scenario";
            return Err(Error::new("a replay lasts as long as its recording", remedy));
        }
        Ok(())
    }
}

/// What `calibrate` has read.
struct CalibrationInputs {
    problem: FitProblem,
    /// The values that were read from the file of `--params`.
    starting_values: Option<ParameterValues>,
}

impl CalibrationInputs {
    /// The text of the output file. It has the fitted values, and every other value that `--params`
    /// set.
    fn fitted_file(&self, calibration: &Calibration) -> String {
        let given = Vec::from_iter(self.starting_values.iter().flat_map(ParameterValues::names));
        let parameters = self.problem.space().parameters_to_store(&calibration.values(), &given);
        ParameterValues::to_toml(
            parameters.iter().map(|parameter| (parameter.name.as_str(), parameter.value)),
        )
    }
}

impl Stage for Calibrate {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let single = [&mut self.scenario, &mut self.library, &mut self.params, &mut self.truth];
        let lists = [&mut self.real, &mut self.test, &mut self.floor];
        (
            lists.into_iter().flatten().chain(single.into_iter().flatten()).collect(),
            Some(&mut self.output),
        )
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.report.as_mut()
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, if self.vary.is_some() { &["svg"] } else { &["toml"] })?;
        self.check_flags()?;
        let Some(vary) = &self.vary else { return Ok(()) };
        if self.report.is_some() {
            let cause = "--vary makes several calibrations, and --report is of one";
            return Err(Error::new(cause, "leave one out"));
        }
        let Variation { flag, values } = Variation::parse(vary)?;
        values.into_iter().try_for_each(|value| self.variant(flag, value).check_flags())
    }

    fn perform(&self) -> Result<Summary> {
        match &self.vary {
            Some(vary) => self.calibrate_each(&Variation::parse(vary)?),
            None => self.calibrate_once(),
        }
    }

    fn hands_out_work(&self) -> bool {
        true
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
