//! The options of a fit, with their defaults and their ranges.

use flaneur_base::{Error, Result, in_range, quote};
use flaneur_metrics::{Objective, Term};
use flaneur_search::{Algorithm, Budget, Climb, Minimiser};
use flaneur_simulation::DEFAULT_SEED;

const MOST_EVALUATIONS: usize = 1_000_000;

/// How to fit. Whatever is `None` has the default that `docs/calibration.md` and the commands give.
#[derive(Debug, Clone, Default)]
pub struct FitOptions {
    /// `star`, `replay`, or a mix such as `visits=2,dwell,pace`.
    pub objective: Option<String>,
    /// The number of nodes in the star graph.
    pub nodes: Option<usize>,
    /// The same seed always gives the same result.
    pub seed: Option<u64>,
    /// With these, the search climbs hills. Without them, it uses CMA-ES.
    pub hill_climbing: Option<ClimbOptions>,
    /// The most evaluations.
    pub budget: Option<usize>,
    /// The most time for the search.
    pub minutes: Option<f64>,
    /// The number of further searches from random starts, within the same budget.
    pub restarts: Option<usize>,
    /// How many times each excerpt is simulated for each candidate.
    pub seeds: Option<usize>,
    /// Whether every parameter is fitted, without first testing which matter.
    pub no_screen: bool,
    /// The share at the end of each recording that is held back.
    pub hold_back: Option<f64>,
}

/// The options of hill climbing.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ClimbOptions {
    /// Each parameter is tried this share higher and lower.
    pub step: Option<f64>,
    /// The search stops after this many rounds.
    pub rounds: Option<usize>,
    /// The search stops when a round lowers the error by less than this share.
    pub threshold: Option<f64>,
}

/// What the defaults of the options depend on.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct FitTraits {
    pub is_replay: bool,
    /// Whether some whole recordings are held back.
    pub has_tests: bool,
    /// The share of the bounds over which the first candidates of CMA-ES spread.
    pub first_spread: f64,
}

/// Options that are complete, and within their ranges.
#[derive(Debug, Clone)]
pub(super) struct FitSettings {
    pub objective: Objective,
    pub minimiser: Minimiser,
    pub seeds: usize,
    pub hold_back: f64,
}

impl FitOptions {
    /// Checks the options as far as possible before any recording is read. A fit without a scenario
    /// is a replay, in which the recorded people enter where and when they did.
    pub fn check(&self, is_replay: bool) -> Result<()> {
        self.settings(FitTraits { is_replay, ..FitTraits::default() }).map(drop)
    }

    /// Fills in the default of each option that is not given, and checks the range of each.
    pub(super) fn settings(&self, traits: FitTraits) -> Result<FitSettings> {
        let hold_back = self.hold_back.unwrap_or(if traits.has_tests { 0.0 } else { 0.25 });
        let seeds = self.seeds.unwrap_or(if traits.is_replay { 1 } else { 6 });
        Ok(FitSettings {
            hold_back: in_range("<<hold_back>>", hold_back, 0.0..=0.9)?,
            objective: self.parse_objective(traits.is_replay)?,
            minimiser: self.minimiser(traits.first_spread)?,
            seeds: in_range("<<seeds>>", seeds, 1..=100)?,
        })
    }

    fn parse_objective(&self, is_replay: bool) -> Result<Objective> {
        let text = self.objective.as_deref().unwrap_or(if is_replay { "replay" } else { "star" });
        let terms = text.split(',').map(|term| parse_term(term, is_replay));
        Ok(Objective {
            terms: terms.collect::<Result<_>>()?,
            nodes: in_range("<<nodes>>", self.nodes.unwrap_or(60), 2..=1000)?,
            is_replay,
        })
    }

    /// Builds the search algorithm with its budget. `first_spread` is as in [`FitTraits`].
    fn minimiser(&self, first_spread: f64) -> Result<Minimiser> {
        let method = match self.hill_climbing {
            Some(ClimbOptions { step, rounds, threshold }) => Algorithm::Climb(Climb {
                step: in_range("<<climb_step>>", step.unwrap_or(0.01), 0.001..=0.9)?,
                rounds: in_range("<<climb_rounds>>", rounds.unwrap_or(20), 1..=1_000_000)?,
                threshold: in_range("<<climb_threshold>>", threshold.unwrap_or(0.001), 0.0..=1.0)?,
            }),
            None => Algorithm::Evolve(first_spread),
        };
        // With a time limit, the number of evaluations should not end the search first.
        let usual_budget = if self.minutes.is_some() { MOST_EVALUATIONS } else { 300 };
        let evaluations =
            in_range("<<budget>>", self.budget.unwrap_or(usual_budget), 0..=MOST_EVALUATIONS)?;
        let minutes = match self.minutes {
            Some(minutes) => in_range("<<minutes>>", minutes, 0.01..=1e5)?,
            None => f64::INFINITY,
        };
        Ok(Minimiser {
            method,
            restarts: in_range("<<restarts>>", self.restarts.unwrap_or(0), 0..=1000)?,
            screens: !self.no_screen && evaluations > 0,
            budget: Budget { evaluations: evaluations as f64, seconds: 60.0 * minutes },
            seed: self.seed.unwrap_or(DEFAULT_SEED),
        })
    }
}

/// Reads one term of the objective, which is a measure with its weight: `NAME` or `NAME=WEIGHT`.
fn parse_term(text: &str, is_replay: bool) -> Result<(Term, f64)> {
    let (name, weight) = text.split_once('=').unwrap_or((text, "1"));
    let term = Term::ALL.iter().find_map(|&(known, term)| (known == name.trim()).then_some(term));
    let weight = weight.trim().parse().ok().filter(|weight| (1e-6..=1e6).contains(weight));
    match term.zip(weight) {
        Some((term, _)) if term.needs_replay() && !is_replay => Err(Error::new(
            format!("{} needs a replay, and a scenario has other people", quote(name)),
            "use another measure, or leave <<scenario>> out",
        )),
        Some(weighted_term) => Ok(weighted_term),
        None => {
            let names = Term::ALL.map(|(name, _)| name).join(", ");
            let remedy = format!("list some of {names}, each with =WEIGHT if you like");
            Err(Error::new(format!("<<objective>> cannot take {}", quote(text)), remedy))
        }
    }
}

pub(super) fn term_name(term: Term) -> &'static str {
    Term::ALL.iter().find_map(|&(name, known)| (known == term).then_some(name)).unwrap_or_default()
}

/// Returns the objective as the text that `FitOptions::objective` accepts.
pub(super) fn objective_text(objective: &Objective) -> String {
    let term_text = |&(term, weight): &(Term, f64)| {
        let name = term_name(term);
        if weight == 1.0 { name.into() } else { format!("{name}={weight}") }
    };
    objective.terms.iter().map(term_text).collect::<Vec<String>>().join(",")
}
