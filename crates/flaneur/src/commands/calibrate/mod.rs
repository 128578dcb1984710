//! `flaneur calibrate`

#[macro_use]
mod options;

mod fit;
mod page;
mod space;
mod trial;
mod tune;
mod vary;

use std::path::PathBuf;

use flaneur_base::{Error, Result, in_range, write_file};
use flaneur_continuous::Tuning;
use flaneur_formats::output_extension;
use flaneur_geometry::Planner;
use flaneur_learn::{Library, Preset};
use flaneur_report::Calibration;
use flaneur_scenario::{LoadedScenario, Overrides, ParameterSet, ParameterValues};
use flaneur_search::scattered;

use super::{Model, Stage, keep_inputs};
use crate::Summary;
use crate::tasks::{RemoteTask, portable};
pub(crate) use fit::Candidate;
use fit::{Fit, Simulator, Subject};
pub use options::Optimiser;
use space::Space;
use trial::{Trial, trials};
pub use tune::Tune;

/// The first candidates spread over this share of the bounds.
const SPREAD: f64 = 0.2;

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
        /// The motion model. Without it, the scenario's, or else the learned one.
        model: Model,
        /// The learned model's library.
        library: impl Into<PathBuf>,
        /// How many seconds each run of the scenario lasts.
        duration: f64,
        /// The values that simulated tracks were made with.
        truth: impl Into<PathBuf>,
        /// Starts with each parameter off by a random part of up to this share.
        scatter: f64,
        /// Calibrates once for each value of a flag, as in `nodes=20,60`, and writes a chart.
        vary: impl Into<String>,
    }

    adders! {
        /// Adds a parameter to fit that should not matter.
        dummy: String,
    }

    pub(crate) fn try_candidate(&self, candidate: &Candidate) -> Result<f64> {
        self.with_fit(&mut Vec::new(), |fit, _, _| fit.try_candidate(candidate))
    }

    /// Reads the inputs. `work` also gets the file of starting values, and the notes.
    fn with_fit<T>(
        &self,
        notes: &mut Vec<String>,
        work: impl FnOnce(&Fit, Option<&ParameterValues>, &mut Vec<String>) -> Result<T>,
    ) -> Result<T> {
        let options = self.options(self.scenario.is_none(), SPREAD)?;
        let scenario =
            self.scenario.as_deref().map(|path| LoadedScenario::read(path, notes)).transpose()?;
        let is_for_grid = scenario.as_ref().is_some_and(LoadedScenario::is_for_grid);
        // None is the grid model.
        let model = match self.model.map(Model::inner) {
            Some(Some(_)) if is_for_grid => return Err(flaneur_simulation::for_grid_alone()),
            Some(own) => own,
            None if is_for_grid => None,
            None => scenario
                .as_ref()
                .and_then(|own| own.model)
                .or(Some(flaneur_continuous::Model::Learned)),
        };
        if model.is_none() && !is_for_grid && scenario.is_some() {
            let remedy = "give one that has `visitors`, or leave --scenario out to replay";
            return Err(Error::new("the scenario is not for the grid model", remedy));
        }
        let is_used = model.is_some_and(|model| {
            scenario
                .as_ref()
                .map_or(model == flaneur_continuous::Model::Learned, |own| own.needs_library(model))
        });
        let own_library = scenario.as_ref().and_then(|own| own.library.clone());
        let library_path = match (is_used, self.library.as_deref()) {
            (true, given) => Some(
                given.or(own_library.as_deref()).ok_or_else(flaneur_simulation::missing_library)?,
            ),
            (false, None) => None,
            (false, Some(_)) => return Err(flaneur_simulation::for_learned_alone()),
        };
        let library = library_path.map(Library::open).transpose()?;
        keep_inputs(library_path.into_iter(), &self.output)?;

        let tuning = Tuning::of(library.as_ref().map(|own| own.method(Preset::Default)));
        let usual = ParameterSet::new(tuning, scenario);
        let [given, truth] = [&self.params, &self.truth].map(|path| {
            let (mut setup, file) =
                (usual.clone(), path.as_deref().map(ParameterValues::read).transpose()?);
            file.iter().try_for_each(|own| own.apply(&mut setup)).map(|()| (setup, file))
        });
        let ((setup, given), truth) = (given?, Some(truth?.0).filter(|_| self.truth.is_some()));
        let dummies = self.dummy.iter().map(String::as_str);
        let own_groups = [model.map_or("grid", flaneur_continuous::Model::name)]
            .into_iter()
            .chain((model == Some(flaneur_continuous::Model::Learned)).then_some("guard"));
        let wanted =
            self.fit.iter().map(String::as_str).chain(own_groups.filter(|_| self.fit.is_empty()));
        let mut space = Space::new(setup, wanted.chain(dummies))?;
        if let Some(share) = self.scatter {
            space.start = scattered(&space.axes, &space.start, share, options.search.seed);
        }
        check_bounds(&space)?;

        let trials = trials(&options, usual.scenario.as_ref().map(LoadedScenario::site), notes)?;
        let subject = Fixed { model, library, duration: self.duration };
        let files =
            self.scenario.iter().chain(usual.scenario.iter().flat_map(|own| &own.other_files));
        let files = files.map(PathBuf::as_path).chain(library_path).collect();
        let inputs = (
            files,
            format!(
                "{} {:?}",
                model.map_or("Grid".into(), |own| format!("{own:?}")),
                self.duration
            ),
        );
        let fit = Fit {
            options: &options,
            subject: &subject,
            trials: &trials,
            space: &space,
            truth: truth.as_ref(),
            inputs,
            task: &|candidate| Ok(RemoteTask::Calibrate { command: portable(self)?, candidate }),
        };
        work(&fit, given.as_ref(), notes)
    }

    /// Also gives the text of the file of parameters, and how many dummies moved.
    fn calibrate(
        &self,
        fit: &Fit,
        given: Option<&ParameterValues>,
        notes: &mut Vec<String>,
    ) -> Result<(Calibration, String, usize)> {
        let (space, dummies) = (fit.space, self.dummy.iter().map(String::as_str));
        let calibration = fit.run(notes)?;
        fit.report(&calibration, notes)?;

        let fitted = Vec::from_iter(calibration.parameters.iter().map(|own| own.value));
        let knobs = space.at(&fitted).parameters();
        let is_kept = |name: &String| {
            space.names.contains(name)
                || given.into_iter().flat_map(ParameterValues::names).any(|own| own == name)
        };
        let text = ParameterValues::to_toml(
            knobs.iter().filter(|own| is_kept(&own.name)).map(|own| (&own.name[..], own.value)),
        );
        let dummies = if self.dummy.is_empty() {
            Vec::new()
        } else {
            Space::new(space.setup.clone(), dummies)?.names
        };
        let moved = calibration
            .parameters
            .iter()
            .filter(|own| dummies.contains(&own.name) && own.value != own.start)
            .count();
        Ok((calibration, text, moved))
    }
}

/// Refuses a bound that a scenario's own checks refuse.
fn check_bounds(space: &Space) -> Result<()> {
    let Some(file) = &space.setup.scenario else { return Ok(()) };
    let planner = Planner::new(&file.site().floor);
    let check = |values: &[f64]| {
        let overrides = Overrides { duration: Some(86_400.0), multiply: None };
        space.at(values).scenario.iter().try_for_each(|own| match own.is_for_grid() {
            true => own.mall(&mut Vec::new())?.demand(1.0).map(drop),
            false => own.check(&planner, overrides, &mut Vec::new()).map(drop),
        })
    };
    check(&space.start)?;
    for (own, (name, axis)) in space.names.iter().zip(&space.axes).enumerate() {
        for bound in [axis.low, axis.high] {
            let mut values = space.start.clone();
            values[own] = bound;
            check(&values).map_err(|e| {
                e.about(format!("with {name} at its bound of {bound}"))
                    .or_else("give --fit NAME=LOW:HIGH")
            })?;
        }
    }
    Ok(())
}

/// A model whose library, if it has one, stays as it is.
struct Fixed {
    /// None for the grid model.
    model: Option<flaneur_continuous::Model>,
    library: Option<Library>,
    duration: Option<f64>,
}

impl Subject for Fixed {
    fn prepare<'a>(
        &'a self,
        setup: ParameterSet,
        trials: &'a [Vec<Trial>; 2],
        part: usize,
    ) -> Result<Simulator<'a>> {
        Ok(Box::new(move |trial, seed| {
            trials[part][trial].simulate(
                &setup,
                (
                    self.model.map_or(
                        flaneur_scenario::ModelSpec::Grid,
                        flaneur_scenario::ModelSpec::Continuous,
                    ),
                    self.library.as_ref(),
                ),
                self.duration,
                seed,
            )
        }))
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
        self.options(self.scenario.is_none(), SPREAD)?;
        self.scatter.map(|own| in_range("--scatter", own, 0.0..=10.0)).transpose()?;
        self.duration.map(|own| in_range("--duration", own, 1.0..=86_400.0)).transpose()?;
        if self.scenario.is_some() && !self.floor.is_empty() {
            return Err(Error::new("a scenario has its own floor", "leave --floor out"));
        } else if self.scenario.is_none() && self.duration.is_some() {
            return Err(Error::new(
                "a replay lasts as long as its recording",
                "leave --duration out, or give --scenario",
            ));
        }
        self.vary
            .iter()
            .try_for_each(|text| self.variants(text)?.1.iter().try_for_each(|own| own.1.check()))
    }

    fn perform(&self) -> Result<Summary> {
        if let Some(text) = &self.vary {
            return self.perform_each(text);
        }
        let mut notes = Vec::new();
        let (calibration, parameters, moved) =
            self.with_fit(&mut notes, |fit, given, notes| self.calibrate(fit, given, notes))?;
        write_file(&self.output, parameters.as_bytes())?;
        let (mut text, mut figures) = (calibration.text(), fit::figures(&calibration));
        if !self.dummy.is_empty() {
            text += &format!("\nDummies that moved: {moved}.");
            figures["dummies_moved"] = moved.into();
        }
        Ok(Summary::new(text, notes, figures))
    }

    fn hands_out_work(&self) -> bool {
        true
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
