//! `flaneur learn tune`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result};
use flaneur_continuous::{Model, Tuning};
use flaneur_formats::output_extension;
use flaneur_learn::{Library, Samples, featurize};
use flaneur_perception::Settings;
use flaneur_samples::read_samples;
use flaneur_scenario::{ParameterSet, ParameterValues};
use rayon::prelude::*;

use super::fit::{self, Candidate, Fit, Simulator, Subject};
use super::options;
use super::space::Space;
use super::trial::{Trial, trials};
use crate::Summary;
use crate::commands::Stage;
use crate::tasks::{RemoteTask, portable};

/// The usual values are good ones, so the first candidates stay near them.
const SPREAD: f64 = 0.08;
/// Each candidate needs a library for each fold.
const MOST_FOLDS: usize = 3;

fitting_command! {
    /// Build a library whose weights, k, ridge and guard are fitted to recordings.
    #[command(after_help = "Example:\n  flaneur learn tune monday.parquet tuesday.parquet --floor floor.wkt -o tuned.library")]
    pub struct Tune {
        /// The library of all the recordings. A journal beside it lets a run resume.
        #[arg(short, long)]
        output: PathBuf,
        /// More samples for the library, which are not simulated; once for each file
        #[arg(long)]
        #[serde(default, deserialize_with = "crate::commands::one_or_more")]
        samples: Vec<PathBuf>,
    }
}

impl Tune {
    adders! {
        /// Adds a file of samples for the library, which are not simulated.
        samples: PathBuf,
    }

    pub(crate) fn try_candidate(&self, candidate: &Candidate) -> Result<f64> {
        self.with_fit(&mut Vec::new(), |fit, _, _| fit.try_candidate(candidate))
    }

    fn with_fit<T>(
        &self,
        notes: &mut Vec<String>,
        work: impl FnOnce(&Fit, &Folds, &mut Vec<String>) -> Result<T>,
    ) -> Result<T> {
        let options = self.options(true, SPREAD)?;
        let mut setup =
            ParameterSet { builds_library: true, ..ParameterSet::new(Tuning::default(), None) };
        self.params.iter().try_for_each(|path| ParameterValues::read(path)?.apply(&mut setup))?;
        let usual = ["weights", "learned", "guard"].into_iter().filter(|_| self.fit.is_empty());
        let space = Space::new(setup, self.fit.iter().map(String::as_str).chain(usual))?;
        if let Some(name) = space.names.iter().find(|own| {
            !["weights.", "learned.", "guard."].iter().any(|group| own.starts_with(group))
        }) {
            return Err(Error::new(
                format!("a library does not hold `{name}`"),
                "fit it with `flaneur calibrate`",
            ));
        }

        let more = self
            .samples
            .iter()
            .map(|path| Ok((path.as_path(), read_samples(path)?)))
            .collect::<Result<Vec<_>>>()?;
        let settings = more.first().map_or_else(Settings::default, |own| own.1.settings);
        let mut trials = trials(&options, None, notes)?;
        if let ([only], []) = (&trials[0][..], &more[..]) {
            notes.push(
                "there is one recording, so each half of it is simulated from the other".into(),
            );
            let middle = 0.5 * only.window.1;
            let half = |window| {
                Trial::new(
                    &only.name,
                    &only.reference.table,
                    (only.zero, window),
                    only.plan.clone(),
                    &options,
                )
            };
            trials[0] = vec![half((0.0, middle))?, half((middle, only.window.1))?];
        }
        let folds = Folds { own: samples_of(&trials[0], settings)?, more };
        let inputs = (self.samples.iter().map(PathBuf::as_path).collect(), "tune".into());
        let fit = Fit {
            options: &options,
            subject: &folds,
            trials: &trials,
            space: &space,
            truth: None,
            inputs,
            task: &|candidate| Ok(RemoteTask::Tune { command: portable(self)?, candidate }),
        };
        work(&fit, &folds, notes)
    }

    fn tune(&self, fit: &Fit, folds: &Folds, notes: &mut Vec<String>) -> Result<Summary> {
        let Fit { space, trials, .. } = *fit;
        let calibration = fit.run(notes)?;

        // The library is used as it is, so it gets the fitted values only if they are better.
        let is_gain = calibration.checks.last().is_some_and(|own| own.gain.value > 0.0);
        let values = Vec::from_iter(
            calibration.parameters.iter().map(|own| if is_gain { own.value } else { own.start }),
        );
        notes.extend((!is_gain).then(|| "the library keeps the starting values".into()));
        fit.report(&calibration, notes)?;
        let held_back =
            samples_of(&trials[1][..trials[1].len() - self.test.len()], folds.own[0].settings)?;
        let mut sets = folds.sets(&trials[0], |_| true);
        sets.extend(trials[1].iter().map(Trial::source).zip(&held_back));
        let library = Library::create(&self.output, &sets, space.at(&values).tuning.method)?;
        let text = format!(
            "{}\nThe library has {} samples, {} of them simulated.",
            calibration.text(),
            library.samples(),
            library.simulated_samples()
        );
        Ok(Summary::new(text, notes.clone(), fit::figures(&calibration)))
    }
}

fn samples_of(trials: &[Trial], settings: Settings) -> Result<Vec<Samples>> {
    let samples = |own: &Trial| {
        let made = featurize(&own.reference.table, own.floor(), settings);
        made.map(|own| own.samples).map_err(|e| e.in_file(own.source()))
    };
    trials.iter().map(samples).collect()
}

/// Libraries that never hold the recording that they are tried on.
struct Folds<'a> {
    /// Of each trial to fit to.
    own: Vec<Samples>,
    more: Vec<(&'a Path, Samples)>,
}

impl Folds<'_> {
    fn sets<'a>(
        &'a self,
        trials: &'a [Trial],
        keep: impl Fn(usize) -> bool,
    ) -> Vec<(&'a Path, &'a Samples)> {
        let own = trials
            .iter()
            .zip(&self.own)
            .enumerate()
            .filter(|own| keep(own.0))
            .map(|(_, own)| (own.0.source(), own.1));
        own.chain(self.more.iter().map(|own| (own.0, &own.1))).collect()
    }
}

impl Subject for Folds<'_> {
    fn prepare<'a>(
        &'a self,
        setup: ParameterSet,
        trials: &'a [Vec<Trial>; 2],
        part: usize,
    ) -> Result<Simulator<'a>> {
        let folds = if part == 0 { trials[0].len().min(MOST_FOLDS) } else { 1 };
        let library = |fold| {
            Library::build_default_trees(
                &self.sets(&trials[0], |own| part == 1 || own % folds != fold),
                setup.tuning.method,
            )
        };
        let libraries = (0..folds).into_par_iter().map(library).collect::<Result<Vec<_>>>()?;
        Ok(Box::new(move |trial, seed| {
            trials[part][trial].simulate(
                &setup,
                (
                    flaneur_scenario::ModelSpec::Continuous(Model::Learned),
                    Some(&libraries[trial % folds]),
                ),
                None,
                seed,
            )
        }))
    }
}

impl Stage for Tune {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let lists = [&mut self.real, &mut self.test, &mut self.floor, &mut self.samples];
        (lists.into_iter().flatten().chain(&mut self.params).collect(), Some(&mut self.output))
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.report.as_mut()
    }

    fn check(&self) -> Result<()> {
        self.options(true, SPREAD).map(drop)
    }

    fn perform(&self) -> Result<Summary> {
        self.with_fit(&mut Vec::new(), |fit, folds, notes| self.tune(fit, folds, notes))
    }

    fn hands_out_work(&self) -> bool {
        true
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
