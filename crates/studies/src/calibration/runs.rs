//! The simulations of one candidate. Each excerpt's set-up is checked once, and started for each seed.

use std::sync::Arc;

use flaneur_base::Result;
use flaneur_continuous::Model;
use flaneur_learn::{Library, Preset};
use flaneur_scenario::{ModelSpec, ParameterSet};
use flaneur_simulation::{Arrivals, CheckedSetup, Collector, Setup, Until};
use flaneur_site::Site;
use flaneur_tracks::{Tracks, arrivals_of};

use super::excerpt::{Excerpt, ExcerptRole, Period};
use super::folds::Folds;

/// A replay may last this many times as long as its excerpt, and `OVERTIME_SECONDS` more.
const OVERTIME_FACTOR: f64 = 1.5;
const OVERTIME_SECONDS: f64 = 30.0;

/// The model that a calibration simulates with.
#[derive(Debug, Clone)]
pub struct ModelToFit {
    pub model: ModelSpec,
    /// The library of the learned model. It stays as it is.
    pub library: Option<Library>,
    /// How many seconds each run of a scenario lasts. Without it, a run is as long as its excerpt.
    pub duration: Option<f64>,
}

/// What is being fitted.
#[derive(Debug)]
pub(super) enum FitTarget {
    Model(Box<ModelToFit>),
    /// The learned model, with new libraries for each candidate.
    Library(Arc<Folds>),
}

/// What the simulations of one candidate share, whichever excerpt they are compared with.
pub(super) struct CandidateSetup {
    parameters: ParameterSet,
    model: ModelSpec,
    /// The excerpts use these libraries in turn. Only the learned model needs a library.
    libraries: Vec<Library>,
    preset: Preset,
    duration: Option<f64>,
    /// The set-up of a scenario on the grid, which is the same for all excerpts.
    grid_scenario: Option<CheckedSetup>,
}

impl CandidateSetup {
    /// Prepares to simulate the excerpts that have `role`. A candidate is one choice of `parameters`.
    /// If a library is being fitted, this builds the libraries for that choice.
    pub fn new(
        target: &FitTarget,
        mut parameters: ParameterSet,
        role: ExcerptRole,
    ) -> Result<Self> {
        let (model, libraries, preset, duration) = match target {
            FitTarget::Model(fixed) => (
                fixed.model,
                Vec::from_iter(fixed.library.clone()),
                Preset::Default,
                fixed.duration,
            ),
            FitTarget::Library(folds) => {
                let methods = folds.methods(&parameters.tuning);
                // Queries must have the weights that the trees are built with.
                parameters.tuning.method = methods.of(folds.preset);
                let libraries = folds.libraries(methods, role)?;
                (ModelSpec::Continuous(Model::Learned), libraries, folds.preset, None)
            }
        };
        let mut grid_scenario = None;
        if model == ModelSpec::Grid && parameters.scenario.is_some() {
            // People enter as in a whole run of the scenario, even if only a short part of the run
            // is compared.
            let setup = Setup::with_parameters(parameters.clone(), &Site::default(), model, None);
            grid_scenario = Some(setup.check(&mut Vec::new())?);
        }
        Ok(Self { parameters, model, libraries, preset, duration, grid_scenario })
    }

    /// Builds and checks the set-up that simulates one excerpt. `index` is the position of the
    /// excerpt among the excerpts with the same role, and decides which library it gets.
    pub fn for_excerpt(&self, index: usize, excerpt: &Excerpt) -> Result<ExcerptSetup> {
        let period = self.duration.map_or(excerpt.period, |end| Period { start: 0.0, end });
        let is_replay = self.parameters.scenario.is_none();
        let checked = if let Some(shared) = &self.grid_scenario {
            let mut checked = shared.clone();
            checked.duration = Some(period.end);
            checked
        } else {
            let library = match self.libraries.len() {
                0 => None,
                library_count => Some(&self.libraries[index % library_count]),
            };
            let mut setup =
                Setup::with_parameters(self.parameters.clone(), &excerpt.site, self.model, library)
                    .with_preset(self.preset);
            if is_replay {
                let file = Some(excerpt.name_as_path().into());
                setup.arrivals = Some(Arrivals { people: arrivals_of(excerpt.tracks()), file });
                setup.overrides.duration =
                    Some(OVERTIME_FACTOR * period.seconds() + OVERTIME_SECONDS);
            } else {
                setup.overrides.duration = Some(period.end);
            }
            setup.check(&mut Vec::new())?
        };
        Ok(ExcerptSetup { checked, period, is_replay, time_origin: excerpt.time_origin })
    }
}

/// The simulation of one excerpt with one candidate. It lacks only a seed.
pub(super) struct ExcerptSetup {
    checked: CheckedSetup,
    /// The part of the simulation that is compared.
    pub period: Period,
    is_replay: bool,
    time_origin: f64,
}

impl ExcerptSetup {
    /// Runs the simulation, and returns its tracks with their times on the clock of the recording.
    pub fn simulate(&self, seed: u64) -> Result<Tracks> {
        let mut simulation = self.checked.start(seed)?;
        let mut collector = Collector::default();
        simulation.run(Until::End, &mut collector)?;
        let mut simulated = collector.into_tracks(simulation.labels());
        if self.is_replay {
            return Ok(simulated);
        }
        // A scenario runs from time zero, also for an excerpt that starts later.
        let Period { start, end } = self.period;
        if start > 0.0 {
            simulated.tracks = simulated.between(start, end).map_or(Vec::new(), |part| part.tracks);
        }
        for time in simulated.tracks.iter_mut().flat_map(|track| &mut track.times) {
            *time += self.time_origin;
        }
        Ok(simulated)
    }
}
