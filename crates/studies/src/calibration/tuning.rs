//! Fits the numbers that are stored in a library: the weights of its features, the parameters of
//! the learned model, and the parameters of the guard against collisions.

use std::path::Path;
use std::sync::Arc;

use flaneur_base::{Error, Result};
use flaneur_continuous::Tuning;
use flaneur_learn::{Library, Method};
use flaneur_perception::Settings;
use flaneur_scenario::ParameterSet;

use super::excerpt::{Excerpts, Recordings};
use super::folds::{Folds, NamedSamples};
use super::options::{FitOptions, FitTraits};
use super::problem::FitProblem;
use super::result::Calibration;
use super::runs::FitTarget;
use super::search::{SearchContext, calibrate};
use super::space::SearchSpace;

/// The groups of parameters that a library holds.
pub const LIBRARY_GROUPS: [&str; 3] = ["weights", "learned", "guard"];
/// The default values are good ones, so the first candidates stay within this share of the bounds.
const FIRST_SPREAD: f64 = 0.08;

/// The default numbers of a library that is still to be built, as the base of a search space.
pub fn library_parameters() -> ParameterSet {
    ParameterSet { builds_library: true, ..ParameterSet::new(Tuning::default(), None) }
}

/// The tuning of a library, with its inputs checked and prepared.
#[derive(Debug)]
pub struct TuningProblem {
    pub fit: FitProblem,
    folds: Arc<Folds>,
    /// The settings that all samples are sensed with.
    sensing: Settings,
}

impl TuningProblem {
    /// Checks the inputs, cuts the recordings into excerpts, and makes the samples of each excerpt.
    ///
    /// The recordings are replayed. `extra_samples` go into the library too, but are not replayed.
    pub fn new(
        space: SearchSpace,
        recordings: Recordings,
        extra_samples: Vec<NamedSamples>,
        options: &FitOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let settings = options.settings(FitTraits {
            is_replay: true,
            has_tests: !recordings.tests.is_empty(),
            first_spread: FIRST_SPREAD,
        })?;
        space.names.iter().try_for_each(|name| check_is_in_library(name))?;
        let mut excerpts = Excerpts::cut(recordings, &settings)?;
        // An excerpt is replayed from a library of the other samples, so other samples must exist.
        let lacks_other_samples = excerpts.fitted.len() == 1 && extra_samples.is_empty();
        if lacks_other_samples {
            let note = "there is one recording, so each half of it is simulated from the other";
            notes.push(note.into());
            excerpts.fitted = excerpts.fitted[0].halves(&settings.objective)?;
        }
        let sensing =
            extra_samples.first().map_or_else(Settings::default, |set| set.samples.settings);
        let fitted = NamedSamples::of_excerpts(&excerpts.fitted, sensing)?;
        let folds = Arc::new(Folds { fitted, extra: extra_samples });
        let target = FitTarget::Library(folds.clone());
        let fit =
            FitProblem { truth: None, input_files: Vec::new(), target, space, excerpts, settings };
        Ok(Self { fit, folds, sensing })
    }
}

fn check_is_in_library(name: &str) -> Result<()> {
    if name.split_once('.').is_some_and(|(group, _)| LIBRARY_GROUPS.contains(&group)) {
        return Ok(());
    }
    Err(Error::new(format!("a library does not hold `{name}`"), "fit it with `flaneur calibrate`"))
}

/// What tuning found, and all that it takes to build the library.
#[derive(Debug)]
pub struct TunedLibrary {
    pub calibration: Calibration,
    /// It has the fitted values if they did better in the deciding check, and else the starting ones.
    pub method: Method,
    folds: Arc<Folds>,
    held_back: Vec<NamedSamples>,
}

/// Fits the numbers of a library. Each excerpt is replayed from a library that does not contain its
/// samples.
pub fn tune_library(
    problem: &TuningProblem,
    context: &SearchContext,
    notes: &mut Vec<String>,
) -> Result<TunedLibrary> {
    let FitProblem { space, excerpts, .. } = &problem.fit;
    let calibration = calibrate(&problem.fit, context, notes)?;
    let is_better_than_start = calibration.deciding_check().gain.value > 0.0;
    let values = if is_better_than_start {
        calibration.values()
    } else {
        notes.push("the library keeps the starting values".into());
        space.start.clone()
    };
    Ok(TunedLibrary {
        calibration,
        method: space.with_values(&values).tuning.method,
        folds: problem.folds.clone(),
        held_back: NamedSamples::of_excerpts(excerpts.held_back_ends(), problem.sensing)?,
    })
}

impl TunedLibrary {
    /// Builds the library in memory.
    pub fn build(&self) -> Result<Library> {
        Library::build(self.sample_sets().map(|set| &set.samples), self.method)
    }

    /// Builds the library straight into a file, which takes less memory.
    pub fn create(&self, path: &Path) -> Result<Library> {
        let sets = Vec::from_iter(self.sample_sets().map(NamedSamples::as_pair));
        Library::create(path, &sets, self.method)
    }

    /// Returns the sets of samples that go into the library. Only the test recordings are left out.
    fn sample_sets(&self) -> impl Iterator<Item = &NamedSamples> {
        self.folds.fitted.iter().chain(&self.folds.extra).chain(&self.held_back)
    }
}
