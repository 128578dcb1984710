//! Searches for the best values, and checks them on seeds and people that the search never saw.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use flaneur_base::job::Job;
use flaneur_base::{Error, Result, counted};
use flaneur_metrics::{gain, mean_error};
use flaneur_scenario::ParameterSet;
use flaneur_search::{Budget, Journal, Measured, Minimum, Screen};
use serde::{Deserialize, Serialize};

use super::excerpt::ExcerptRole;
use super::fingerprint::fingerprint;
use super::options::objective_text;
use super::problem::{FitProblem, INVALID_ERROR};
use super::result::{Calibration, FittedParameter, GainCheck};

/// How many times a check simulates each excerpt. A scenario varies more than a replay does.
const FRESH_SEEDS_OF_REPLAY: usize = 4;
const FRESH_SEEDS_OF_SCENARIO: usize = 12;
/// This many candidates may be tried elsewhere at once. No generation of the search has more.
const MOST_CANDIDATES_AWAY: usize = 64;

/// Values to try on another machine, which has set up the same problem.
#[derive(Debug, Serialize, Deserialize)]
pub struct Candidate {
    values: Vec<f64>,
    /// The fingerprint of the problem that the values belong to.
    #[serde(rename = "study")]
    fingerprint: String,
}

/// A function that sends a candidate to another machine, which calls [`try_candidate`]. It waits
/// for the answer.
pub type TryElsewhere<'a> = &'a (dyn Fn(Candidate) -> Result<f64> + Sync);

/// A step that a calibration has made.
#[derive(Debug, Clone, Copy)]
pub enum Progress {
    /// One more candidate was evaluated, which took this share of the budget.
    Evaluated { budget_share: f64 },
    /// The search is over, and its result is being checked.
    Checking,
}

/// How a search is run. None of this changes its result.
#[derive(Clone, Copy, Default)]
pub struct SearchContext<'a> {
    /// Each evaluation is added to this file, and an evaluation that is already there is not
    /// repeated.
    pub journal: Option<&'a Path>,
    /// Without it, the candidates are tried on the threads of this machine.
    pub try_elsewhere: Option<TryElsewhere<'a>>,
    pub on_progress: Option<&'a (dyn Fn(Progress) + Sync)>,
}

impl SearchContext<'_> {
    fn report(&self, progress: Progress) {
        if let Some(on_progress) = self.on_progress {
            on_progress(progress);
        }
    }
}

/// Finds the values with the least error, and checks how much they gain over the start.
pub fn calibrate(
    problem: &FitProblem,
    context: &SearchContext,
    notes: &mut Vec<String>,
) -> Result<Calibration> {
    check_budget(problem)?;
    // One run with the starting values shows any fault of the inputs, before a journal is created.
    let start = problem.space.with_values(&problem.space.start);
    problem.matches(start, ExcerptRole::Fitted, &problem.search_seeds(1))?;

    let log = EvaluationLog::open(problem, context.journal, notes)?;
    let minimum = search(problem, context, &log, notes)?;

    context.report(Progress::Checking);
    let check = |role| check_gain(problem, role, &minimum.best.values, &log);
    let on_fresh_seeds = check(ExcerptRole::Fitted)?;
    let on_held_back = if problem.excerpts.held_back.is_empty() {
        notes.push("nothing was held back, so the gain may not hold for other people".into());
        None
    } else {
        Some(check(ExcerptRole::HeldBack)?)
    };
    Ok(Calibration {
        objective: objective_text(&problem.settings.objective),
        parameters: fitted_parameters(problem, &minimum),
        on_fresh_seeds,
        on_held_back,
        screen_threshold: minimum.screen.as_ref().map(|screen| screen.threshold),
        evaluations: minimum.evaluations,
        ending: minimum.ending,
        errors: minimum.history.iter().map(|point| point.error).collect(),
    })
}

/// Gives the error of a candidate that a search on another machine has sent.
pub fn try_candidate(problem: &FitProblem, candidate: &Candidate) -> Result<f64> {
    if fingerprint(problem)? != candidate.fingerprint {
        let remedy = "give all machines one file system, and leave the inputs as they are";
        return Err(Error::new("a worker read other inputs than the fit began with", remedy));
    }
    problem.error(&candidate.values)
}

/// Refuses a budget that the screen would almost use up. The screen is a first test of which
/// parameters change the error, and its evaluations count against the budget.
fn check_budget(problem: &FitProblem) -> Result<()> {
    const LEAST_EVALUATIONS_AFTER_SCREEN: usize = 20;
    let minimiser = &problem.settings.minimiser;
    let parameters = problem.space.names.len();
    let least = if minimiser.screens {
        Screen::cost(parameters) + LEAST_EVALUATIONS_AFTER_SCREEN
    } else {
        0
    };
    if minimiser.budget.evaluations < least as f64 {
        return Err(Error::new(
            format!("the budget hardly covers the screen of {}", counted(parameters, "parameter")),
            format!("give <<budget>> at least {least}, or add <<no_screen>>"),
        ));
    }
    Ok(())
}

/// Times each evaluation, and keeps it in the journal if there is one.
struct EvaluationLog {
    fingerprint: String,
    journal: Option<Journal>,
    opened_at: Instant,
    /// Without a journal, the milliseconds from `opened_at` to the end of the latest evaluation.
    latest_end: AtomicUsize,
}

impl EvaluationLog {
    /// Opens the journal at `path`, if one is given. A note says how many evaluations it already has.
    fn open(problem: &FitProblem, path: Option<&Path>, notes: &mut Vec<String>) -> Result<Self> {
        let fingerprint = fingerprint(problem)?;
        let journal = path.map(|path| Journal::open(path, fingerprint.clone())).transpose()?;
        if let (Some(path), Some(known @ 1..)) = (path, journal.as_ref().map(Journal::known)) {
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            notes.push(format!("went on from {} in {file}", counted(known, "evaluation")));
        }
        Ok(Self {
            fingerprint,
            journal,
            opened_at: Instant::now(),
            latest_end: AtomicUsize::new(0),
        })
    }

    /// Gives the error that the journal has for `values`, or else calls `measure`. A new result is
    /// written to the journal, if there is one.
    fn get_or(
        &self,
        purpose: &str,
        values: &[f64],
        measure: impl FnOnce() -> Result<f64>,
    ) -> Result<Measured> {
        if let Some(journal) = &self.journal {
            return journal.get_or(purpose, values, measure);
        }
        let error = measure()?;
        // Evaluations overlap, so each counts only the time since the previous evaluation ended.
        let end = self.opened_at.elapsed().as_millis() as usize;
        let previous_end = self.latest_end.fetch_max(end, Relaxed);
        // Another thread may already have stored a later end. This evaluation then counts as 0.
        let milliseconds = end.saturating_sub(previous_end);
        Ok(Measured { error, seconds: milliseconds as f64 / 1e3 })
    }
}

/// Runs the minimiser. Each candidate is looked up in the journal, or else simulated on this machine
/// or on another one.
fn search(
    problem: &FitProblem,
    context: &SearchContext,
    log: &EvaluationLog,
    notes: &mut Vec<String>,
) -> Result<Minimum> {
    let (minimiser, space) = (&problem.settings.minimiser, &problem.space);
    let invalid_candidates = AtomicUsize::new(0);
    let evaluate = |values: &[f64]| -> Result<Measured> {
        let measured = log.get_or("search", values, || match context.try_elsewhere {
            Some(send) => {
                send(Candidate { values: values.into(), fingerprint: log.fingerprint.clone() })
            }
            None => problem.error(values),
        })?;
        if measured.error == INVALID_ERROR {
            invalid_candidates.fetch_add(1, Relaxed);
        }
        let budget_share = share_of_budget(measured, minimiser.budget);
        context.report(Progress::Evaluated { budget_share });
        Ok(measured)
    };
    let minimise = || minimiser.minimise(&evaluate, &space.bounds, &space.start);
    let minimum = match context.try_elsewhere {
        // A thread waits for each candidate that is on another machine.
        Some(_) => Job::current().run(MOST_CANDIDATES_AWAY, minimise)?,
        None => minimise()?,
    };
    let invalid_count = invalid_candidates.into_inner();
    if invalid_count > 0 {
        let candidates = counted(invalid_count, "candidate");
        notes.push(format!("{candidates} could not be simulated; narrow the bounds"));
    }
    Ok(minimum)
}

/// Returns the share of the budget that one evaluation used. If the budget limits the time, this is
/// a share of the time. Otherwise it is a share of the evaluations.
fn share_of_budget(evaluation: Measured, budget: Budget) -> f64 {
    match budget.seconds.is_finite() {
        true => evaluation.seconds / budget.seconds,
        false => 1.0 / budget.evaluations.max(1.0),
    }
}

/// Measures how much the fitted values lower the error, compared with the starting values.
///
/// It simulates the excerpts that have `role`, with seeds that the search did not use. A match is
/// the comparison of one such simulation with its excerpt. The errors before and after also go into
/// the journal.
fn check_gain(
    problem: &FitProblem,
    role: ExcerptRole,
    fitted_values: &[f64],
    log: &EvaluationLog,
) -> Result<GainCheck> {
    let seeds = problem.fresh_seeds(match problem.settings.objective.is_replay {
        true => FRESH_SEEDS_OF_REPLAY,
        false => FRESH_SEEDS_OF_SCENARIO,
    });
    let purpose = match role {
        ExcerptRole::Fitted => "fresh seeds",
        ExcerptRole::HeldBack => "held back",
    };
    let simulate_and_log = |values: &[f64]| {
        let matches = problem.matches(problem.space.with_values(values), role, &seeds)?;
        log.get_or(purpose, values, || Ok(mean_error(&matches)))?;
        Ok::<_, Error>(matches)
    };
    let before = simulate_and_log(&problem.space.start)?;
    let after = simulate_and_log(fitted_values)?;
    let truth = problem.truth.clone().map(|truth| problem.matches(truth, role, &seeds));
    Ok(GainCheck {
        before: mean_error(&before),
        after: mean_error(&after),
        truth: truth.transpose()?.map(|matches| mean_error(&matches)),
        gain: gain(&before, &after),
    })
}

/// Describes each parameter of the search: its bounds, its start, and the value that was found.
fn fitted_parameters(problem: &FitProblem, minimum: &Minimum) -> Vec<FittedParameter> {
    let space = &problem.space;
    // The screen is the test before the search of which parameters change the error.
    let screen = minimum.screen.as_ref();
    let truths = problem.truth.as_ref().map(ParameterSet::parameters).unwrap_or_default();
    let describe = |(index, name): (usize, &String)| {
        let (bounds, start) = (space.bounds[index], space.start[index]);
        let value = minimum.best.values[index];
        let is_near_bound = !(0.02..=0.98).contains(&bounds.share(value));
        FittedParameter {
            name: name.clone(),
            lower_bound: bounds.low,
            upper_bound: bounds.high,
            start,
            value,
            truth: truths.iter().find(|truth| truth.name == *name).map(|truth| truth.value),
            effect: screen.map(|screen| screen.effects[index]),
            matters: screen.is_none_or(|screen| screen.matters[index]),
            is_at_bound: value != start && is_near_bound,
        }
    };
    space.names.iter().enumerate().map(describe).collect()
}
