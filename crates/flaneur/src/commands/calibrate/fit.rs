//! Searches for the best parameters, and checks them on what the search never saw.

use std::io::Read;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use flaneur_base::job::{self, Job};
use flaneur_base::{Error, Result, counted};
use flaneur_metrics::{Match, Term, gain, mean_error};
use flaneur_report::{Calibration, Check, Fitted};
use flaneur_scenario::ParameterSet;
use flaneur_search::{Journal, Minimum, Screen};
use flaneur_tracks::Tracks;
use indicatif::ProgressBar;
use rayon::prelude::*;
use serde_json::{Value, json};
use xxhash_rust::xxh3::{Xxh3, xxh3_64_with_seed};

use super::options::Options;
use super::space::Space;
use super::trial::Trial;
use crate::commands::{joined, journal_of, progress_bar};
use crate::tasks::RemoteTask;

/// For each recording in the check, of a replay and of a scenario.
const FRESH_SEEDS: [usize; 2] = [4, 12];
/// The error of values that cannot be simulated together.
const INVALID: f64 = 10.0;

/// Candidates with the workers: more than any generation has.
const AT_ONCE: usize = 64;

/// Simulates one trial with one seed. Gives the tracks, and the seconds that they cover.
pub(super) type Simulator<'a> = Box<dyn Fn(usize, u64) -> Result<(Tracks, f64)> + Sync + 'a>;

/// What is being fitted.
pub(super) trait Subject: Sync {
    /// For the trials to fit to (0), or for those that are held back (1).
    fn prepare<'a>(
        &'a self,
        setup: ParameterSet,
        trials: &'a [Vec<Trial>; 2],
        part: usize,
    ) -> Result<Simulator<'a>>;
}

pub(super) struct Fit<'a> {
    pub options: &'a Options<'a>,
    pub subject: &'a dyn Subject,
    pub trials: &'a [Vec<Trial>; 2],
    pub space: &'a Space,
    pub truth: Option<&'a ParameterSet>,
    /// Whatever else the errors depend on: files, and settings as text.
    pub inputs: (Vec<&'a Path>, String),
    /// Asks a worker to set up the same fit, and try a candidate.
    pub task: &'a (dyn Fn(Candidate) -> Result<RemoteTask> + Sync),
}

/// Values to try.
#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Candidate {
    values: Vec<f64>,
    /// Of the fit that asks.
    study: String,
}

impl Fit<'_> {
    pub fn run(&self, notes: &mut Vec<String>) -> Result<Calibration> {
        let (Options { search, .. }, Space { axes, start, .. }) = (self.options, self.space);
        let least = if search.screens { Screen::cost(axes.len()) + 20 } else { 0 };
        if search.budget.evaluations < least as f64 {
            let cause = format!(
                "the budget hardly covers the screen of {}",
                counted(axes.len(), "parameter")
            );
            return Err(Error::new(
                cause,
                format!("give --budget at least {least}, or add --no-screen"),
            ));
        }
        // A fault of the inputs shows here, before there is a journal.
        self.matches(self.space.at(start), 0, &self.seeds("search", 1))?;
        let path = journal_of(self.options.output);
        let (study, job) = (self.study()?, Job::current());
        let journal = Journal::open(&path, study.clone())?;
        if journal.known() > 0 {
            notes.push(format!(
                "went on from {} in {}",
                counted(journal.known(), "evaluation"),
                crate::commands::file_name(&path)
            ));
        }

        let (bar, invalid) = (self.bar(), AtomicUsize::new(0));
        let function = |values: &[f64]| {
            let measured = journal.get_or("search", values, || match &job.workers {
                Some(workers) => {
                    (self.task)(Candidate { values: values.into(), study: study.clone() })?
                        .send(&**workers)
                }
                None => self.error(values),
            })?;
            invalid.fetch_add(usize::from(measured.error == INVALID), Relaxed);
            bar.inc(if search.budget.seconds.is_finite() {
                (1e3 * measured.seconds) as u64
            } else {
                1
            });
            Ok(measured)
        };
        let minimise = || search.minimise(&function, axes, start);
        let found = if job.workers.is_some() { job.run(AT_ONCE, minimise) } else { minimise() }?;
        if let invalid @ 1.. = invalid.into_inner() {
            notes.push(format!(
                "{} could not be simulated; narrow the bounds",
                counted(invalid, "candidate")
            ));
        }
        bar.set_message("checking on fresh seeds");
        let parts = (0..2).filter(|&part| !self.trials[part].is_empty());
        let checks = parts
            .map(|part| self.check(part, &found.best.values, &journal))
            .collect::<Result<_>>()?;
        notes.extend(
            self.trials[1]
                .is_empty()
                .then(|| "nothing was held back, so the gain may not hold for other people".into()),
        );
        Ok(self.describe(&found, checks))
    }

    /// A worker's answer.
    pub fn try_candidate(&self, candidate: &Candidate) -> Result<f64> {
        if self.study()? != candidate.study {
            let cause = "a worker read other inputs than the fit began with";
            return Err(Error::new(
                cause,
                "give all machines one file system, and leave the inputs as they are",
            ));
        }
        self.error(&candidate.values)
    }

    fn error(&self, values: &[f64]) -> Result<f64> {
        let matches =
            self.matches(self.space.at(values), 0, &self.seeds("search", self.options.seeds));
        // A run that was stopped says nothing about its values.
        job::fail_if_stopped().map(|()| matches.map_or(INVALID, |own| mean_error(&own)))
    }

    /// For each trial of a part, one for each seed.
    fn matches(
        &self,
        setup: ParameterSet,
        part: usize,
        seeds: &[u64],
    ) -> Result<Vec<Vec<Match<'_>>>> {
        let simulate = self.subject.prepare(setup, self.trials, part)?;
        let of_trial = |index: usize| {
            let trial = &self.trials[part][index];
            seeds
                .par_iter()
                .map(|&seed| {
                    simulate(index, seed)
                        .map(|(table, seconds)| trial.reference.compare(&table, seconds))
                })
                .collect()
        };
        (0..self.trials[part].len()).into_par_iter().map(of_trial).collect()
    }

    fn check(&self, part: usize, fitted: &[f64], journal: &Journal) -> Result<Check> {
        let seeds =
            self.seeds("check", FRESH_SEEDS[usize::from(!self.options.objective.is_replay)]);
        let [before, after] = [&self.space.start, fitted].map(|values| {
            let matches = self.matches(self.space.at(values), part, &seeds)?;
            journal
                .get_or(["fresh seeds", "held back"][part], values, || Ok(mean_error(&matches)))?;
            Ok::<_, Error>(matches)
        });
        let (before, after) = (before?, after?);
        let truth = self.truth.map(|own| self.matches(own.clone(), part, &seeds)).transpose()?;
        Ok(Check {
            on: ["fresh seeds", "what was held back"][part],
            before: mean_error(&before),
            after: mean_error(&after),
            truth: truth.map(|own| mean_error(&own)),
            gain: gain(&before, &after),
        })
    }

    fn describe(&self, found: &Minimum, checks: Vec<Check>) -> Calibration {
        let (truths, screen) =
            (self.truth.map(ParameterSet::parameters).unwrap_or_default(), found.screen.as_ref());
        let parameter = |(own, name): (usize, &String)| {
            let (axis, start, value) =
                (self.space.axes[own], self.space.start[own], found.best.values[own]);
            Fitted {
                name: name.clone(),
                bounds: [axis.low, axis.high],
                start,
                value,
                truth: truths.iter().find(|own| own.name == *name).map(|own| own.value),
                effect: screen.map(|screen| screen.effects[own]),
                matters: screen.is_none_or(|screen| screen.matters[own]),
                is_at_bound: value != start && !(0.02..=0.98).contains(&axis.share(value)),
            }
        };
        let term = |&(term, weight): &(Term, f64)| {
            let name = Term::ALL.iter().find(|own| own.1 == term).map_or("", |own| own.0);
            if weight == 1.0 { name.into() } else { format!("{name}={weight}") }
        };
        Calibration {
            objective: Vec::from_iter(self.options.objective.terms.iter().map(term)).join(","),
            checks,
            parameters: self.space.names.iter().enumerate().map(parameter).collect(),
            threshold: screen.map(|own| own.threshold),
            evaluations: found.evaluations,
            ending: found.ending,
            errors: found.history.iter().map(|own| own.error).collect(),
        }
    }

    /// Hashed, so that none is a seed that someone made the recording with.
    pub fn seeds(&self, purpose: &str, count: usize) -> Vec<u64> {
        (0..count)
            .map(|own| {
                xxh3_64_with_seed(format!("{purpose} {own}").as_bytes(), self.options.search.seed)
            })
            .collect()
    }

    /// The method and the budget are left out, so that a search can be made longer.
    fn study(&self) -> Result<String> {
        let (Options { recordings, fitted, hold_back, objective, search, seeds, .. }, mut hash) =
            (self.options, Xxh3::new());
        let unfitted = self.space.at(&vec![1.0; self.space.names.len()]).parameters();
        let settings = (
            env!("CARGO_PKG_VERSION"),
            fitted,
            hold_back,
            objective,
            search.seed,
            seeds,
            &self.space.names,
            unfitted,
            &self.inputs.1,
        );
        hash.update(format!("{settings:?}").as_bytes());
        for trial in self.trials.iter().flatten() {
            hash.update(
                format!("{:?}", (trial.floor().rings(), &trial.plan.places.lines)).as_bytes(),
            );
            trial
                .plan
                .places
                .zones
                .iter()
                .for_each(|own| hash.update(own.shape.to_wkt().as_bytes()));
            for track in &trial.reference.table.tracks {
                hash.update(format!("{}{:?}", track.id, track.labels).as_bytes());
                let rows = track.times.iter().zip(&track.points);
                rows.flat_map(|(&time, point)| [time, point.x, point.y])
                    .for_each(|own| hash.update(&own.to_le_bytes()));
            }
        }
        hash.update(&recordings.len().to_le_bytes());
        let mut buffer = vec![0; 1 << 16];
        for &path in &self.inputs.0 {
            let (mut file, _) = flaneur_base::open_input(path)?;
            while let length @ 1.. = file.read(&mut buffer).map_err(|e| Error::reading(path, e))? {
                hash.update(&buffer[..length]);
            }
        }
        Ok(format!("{:016x}", hash.digest()))
    }

    fn bar(&self) -> ProgressBar {
        let budget = self.options.search.budget;
        let length =
            if budget.seconds.is_finite() { 1e3 * budget.seconds } else { budget.evaluations };
        progress_bar(length as u64, "{bar:30} {percent}% of the budget, {eta} left {msg}")
    }
}

/// A score is one minus the error, so that the star graph's is the thesis's.
pub(super) fn figures(calibration: &Calibration) -> Value {
    let fresh = &calibration.checks[0];
    let scores = json!({
        "score_before": 1.0 - fresh.before,
        "score_after": 1.0 - fresh.after,
        "score_truth": fresh.truth.map(|own| 1.0 - own),
        "is_gain": calibration.checks.last().is_some_and(Check::is_gain),
    });
    joined([scores, json!(calibration)])
}
