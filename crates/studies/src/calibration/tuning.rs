//! Fits the numbers that are stored in a library: the weights of its features, the parameters of
//! the learned model, and the parameters of the guard against collisions. For the published method,
//! it fits the weights of the groups of features.

use std::path::Path;
use std::sync::Arc;

use flaneur_base::{Error, Result};
use flaneur_continuous::Tuning;
use flaneur_learn::{Library, Method, Methods, Preset};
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

/// The groups of parameters that a library holds for its default method.
const DEFAULT_GROUPS: [&str; 3] = ["weights", "learned", "guard"];
/// The group of the published method's weights.
const PAPER_GROUP: &str = "paper";
/// The default values are good ones, so the first candidates stay within this share of the bounds.
const FIRST_SPREAD: f64 = 0.08;
/// The published method's weights start at 1, which may be far from the best values.
const FIRST_SPREAD_OF_PAPER: f64 = 0.2;

/// The groups of parameters that are tuned if none is named.
pub fn usual_library_groups(preset: Preset) -> &'static [&'static str] {
    match preset {
        Preset::Default => &DEFAULT_GROUPS,
        Preset::Paper => &[PAPER_GROUP],
    }
}

/// The default numbers of a library that is still to be built, as the base of a search space for
/// the method of `preset`.
pub fn library_parameters(preset: Preset) -> ParameterSet {
    let tuning = Tuning::of((preset == Preset::Paper).then_some(Method::PAPER));
    ParameterSet { builds_library: true, ..ParameterSet::new(tuning, None) }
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
    /// The base of `space` must be the [`library_parameters`] of `preset`.
    pub fn new(
        preset: Preset,
        space: SearchSpace,
        recordings: Recordings,
        extra_samples: Vec<NamedSamples>,
        options: &FitOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let settings = options.settings(FitTraits {
            is_replay: true,
            has_tests: !recordings.tests.is_empty(),
            first_spread: match preset {
                Preset::Default => FIRST_SPREAD,
                Preset::Paper => FIRST_SPREAD_OF_PAPER,
            },
        })?;
        space.names.iter().try_for_each(|name| check_is_in_library(name, preset))?;
        let mut excerpts = Excerpts::cut(recordings, &settings)?;
        // An excerpt is replayed from a library of the other samples, so other samples must exist.
        let givers = excerpts.fitted.iter().filter(|excerpt| excerpt.gives_samples).count();
        let lacks_other_samples = givers <= 1 && extra_samples.is_empty();
        if lacks_other_samples && givers < excerpts.fitted.len() {
            let cause = "fewer than two recordings are left to give samples";
            return Err(Error::new(cause, "name fewer with <<leave_out>>, or add <<samples>>"));
        } else if lacks_other_samples {
            let note = "there is one recording, so each half of it is simulated from the other";
            notes.push(note.into());
            excerpts.fitted = excerpts.fitted[0].halves(&settings.objective)?;
        }
        let sensing =
            extra_samples.first().map_or_else(Settings::default, |set| set.samples.settings);
        let fitted = NamedSamples::of_excerpts(&excerpts.fitted, sensing, preset)?;
        let has_set = excerpts.fitted.iter().map(|excerpt| excerpt.gives_samples).collect();
        let folds = Arc::new(Folds { preset, fitted, has_set, extra: extra_samples });
        let target = FitTarget::Library(folds.clone());
        let fit =
            FitProblem { truth: None, input_files: Vec::new(), target, space, excerpts, settings };
        Ok(Self { fit, folds, sensing })
    }
}

fn check_is_in_library(name: &str, preset: Preset) -> Result<()> {
    match name.split_once('.') {
        Some((group, _)) if DEFAULT_GROUPS.contains(&group) => Ok(()),
        Some((PAPER_GROUP, _)) if preset == Preset::Paper => Ok(()),
        Some((PAPER_GROUP, _)) => Err(Error::new(
            format!("`{name}` belongs to the published method"),
            "add <<preset paper>>",
        )),
        _ => Err(Error::new(
            format!("a library does not hold `{name}`"),
            "fit it with `flaneur calibrate`",
        )),
    }
}

/// What tuning found, and all that it takes to build the library.
#[derive(Debug)]
pub struct TunedLibrary {
    pub calibration: Calibration,
    /// They have the fitted values if those did better in the deciding check, and else the starting
    /// ones.
    pub methods: Methods,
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
    let preset = problem.folds.preset;
    if preset == Preset::Paper {
        notes.push(
            "the samples aim along shortest routes, so simulate with <<preset paper>>".into(),
        );
    }
    Ok(TunedLibrary {
        calibration,
        methods: problem.folds.methods(&space.with_values(&values).tuning),
        folds: problem.folds.clone(),
        held_back: NamedSamples::of_excerpts(excerpts.held_back_ends(), problem.sensing, preset)?,
    })
}

impl TunedLibrary {
    /// Builds the library in memory.
    pub fn build(&self) -> Result<Library> {
        Library::build(self.sample_sets().map(|set| &set.samples), self.methods)
    }

    /// Builds the library straight into a file, which takes less memory.
    pub fn create(&self, path: &Path) -> Result<Library> {
        let sets = Vec::from_iter(self.sample_sets().map(NamedSamples::as_pair));
        Library::create(path, &sets, self.methods)
    }

    /// Returns the sets of samples that go into the library. Only the test recordings are left out.
    fn sample_sets(&self) -> impl Iterator<Item = &NamedSamples> {
        self.folds.fitted.iter().chain(&self.folds.extra).chain(&self.held_back)
    }
}
