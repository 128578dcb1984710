//! The options that `calibrate` and `learn tune` share.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range, quote};
use flaneur_metrics::{Objective, Term};
use flaneur_search::{Algorithm, Budget, Climb, Minimiser};

/// How the parameters are searched for.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Optimiser {
    /// An evolution strategy that learns which way to step
    CmaEs,
    /// One parameter at a time, as in Jitapunkul (2010)
    HillClimbing,
}

/// Declares a command with its own fields, and then those of every fit.
macro_rules! fitting_command {
    ($(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Clone, Default, clap::Args, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        $(#[$attribute])*
        pub struct $name {
            /// The recordings to fit to, in metres and seconds
            #[arg(required = true)]
            #[serde(deserialize_with = "crate::commands::one_or_more")]
            real: Vec<PathBuf>,
            $($fields)*
            /// The floor: once for all recordings, or once for each and then for each --test [default: open ground]
            #[arg(long)]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            floor: Vec<PathBuf>,
            /// A parameter or a group of them, once for each: NAME or NAME=LOW:HIGH [default: the model's]
            #[arg(long, value_name = "NAME")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            fit: Vec<String>,
            /// The values to start from [default: the model's and the scenario's]
            #[arg(long, value_name = "FILE")]
            params: Option<PathBuf>,
            /// star, replay, or a mix such as visits=2,dwell,pace [default: replay, or star for a scenario]
            #[arg(long)]
            objective: Option<String>,
            /// The star graph's nodes [default: 60]
            #[arg(long)]
            nodes: Option<usize>,
            /// Also write a page with the search, and the simulations before and after: .html
            #[arg(long, value_name = "FILE")]
            report: Option<PathBuf>,
            /// One seed gives one result [default: 1]
            #[arg(long)]
            seed: Option<u64>,
            /// The method [default: cma-es]
            #[arg(long, help_heading = "Search")]
            optimiser: Option<crate::Optimiser>,
            /// The most evaluations [default: 300, unless --minutes is given]
            #[arg(long, help_heading = "Search")]
            budget: Option<usize>,
            /// The most time for the search
            #[arg(long, help_heading = "Search")]
            minutes: Option<f64>,
            /// Further searches from random starts, within the same budget [default: 0]
            #[arg(long, help_heading = "Search")]
            restarts: Option<usize>,
            /// Simulations of each recording for each candidate [default: 1, or 6 for a scenario]
            #[arg(long, help_heading = "Search")]
            seeds: Option<usize>,
            /// Fit every parameter, without first testing which matter
            #[arg(long, help_heading = "Search")]
            #[serde(default)]
            no_screen: bool,
            /// Hill climbing tries each parameter this share higher and lower [default: 0.01]
            #[arg(long, value_name = "SHARE", help_heading = "Search")]
            climb_step: Option<f64>,
            /// It stops after so many rounds [default: 20]
            #[arg(long, value_name = "COUNT", help_heading = "Search")]
            climb_rounds: Option<usize>,
            /// It stops when a round lowers the error by less than this share [default: 0.001]
            #[arg(long, value_name = "SHARE", help_heading = "Search")]
            climb_threshold: Option<f64>,
            /// The last part of each recording, kept for the check [default: 0.25, or 0 with --test]
            #[arg(long, value_name = "SHARE", help_heading = "Check")]
            hold_back: Option<f64>,
            /// A recording for the check alone, once for each
            #[arg(long, value_name = "TRACKS", help_heading = "Check")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            test: Vec<PathBuf>,
        }

        impl $name {
            /// Fits to the recordings `real`, and writes `output`.
            pub fn new(real: impl IntoIterator<Item = impl Into<PathBuf>>, output: impl Into<PathBuf>) -> Self {
                Self { real: real.into_iter().map(Into::into).collect(), output: output.into(), ..Self::default() }
            }

            adders! {
                /// Adds a floor: one for all recordings, or one for each and then for each test.
                floor: PathBuf,
                /// Adds a parameter or a group of them: `NAME` or `NAME=LOW:HIGH`.
                fit: String,
                /// Adds a recording for the check alone.
                test: PathBuf,
            }

            setters! {
                /// A file of values to start from.
                params: impl Into<PathBuf>,
                /// `star`, `replay`, or a mix such as `visits=2,dwell,pace`.
                objective: impl Into<String>,
                /// How many nodes the star graph has.
                nodes: usize,
                /// A `.html` page with the search, and the simulations before and after.
                report: impl Into<PathBuf>,
                /// One seed gives one result.
                seed: u64,
                /// The method.
                optimiser: crate::Optimiser,
                /// The most evaluations.
                budget: usize,
                /// The most time for the search.
                minutes: f64,
                /// Further searches from random starts.
                restarts: usize,
                /// Simulations of each recording for each candidate.
                seeds: usize,
                /// Hill climbing tries each parameter this share higher and lower.
                climb_step: f64,
                /// Hill climbing stops after so many rounds.
                climb_rounds: usize,
                /// Hill climbing stops when a round lowers the error by less than this share.
                climb_threshold: f64,
                /// The share of each recording that is kept for the check.
                hold_back: f64,
            }

            switches! {
                /// Fits every parameter, without first testing which matter.
                no_screen,
            }

            /// Runs the command. A journal beside the output lets a run that was cut off go on.
            pub fn run(self) -> Result<Summary> {
                crate::commands::run(self)
            }

            /// `spread` is the share of the bounds that the first candidates cover.
            fn options(&self, is_replay: bool, spread: f64) -> Result<options::Options<'_>> {
                self.report.iter().try_for_each(|path| output_extension(path, &["html"]).map(drop))?;
                let climb = (self.climb_step, self.climb_rounds, self.climb_threshold);
                let hold_back = self.hold_back.unwrap_or(if self.test.is_empty() { 0.25 } else { 0.0 });
                Ok(options::Options {
                    recordings: options::with_floors(&self.real, &self.test, &self.floor)?,
                    fitted: self.real.len(),
                    hold_back: flaneur_base::in_range("--hold-back", hold_back, 0.0..=0.9)?,
                    objective: options::objective(self.objective.as_deref(), self.nodes, is_replay)?,
                    search: options::search(
                        options::method(self.optimiser, spread, climb)?,
                        (self.budget, self.minutes),
                        self.restarts,
                        !self.no_screen,
                        self.seed.unwrap_or(crate::commands::DEFAULT_SEED),
                    )?,
                    seeds: flaneur_base::in_range("--seeds", self.seeds.unwrap_or(if is_replay { 1 } else { 6 }), 1..=100)?,
                    report: self.report.as_deref(),
                    output: &self.output,
                })
            }
        }
    };
}

const MOST_RECORDINGS: usize = 200;

#[derive(Debug)]
pub(super) struct Options<'a> {
    /// Each with its floor. After the `fitted` ones come those for the check alone.
    pub recordings: Vec<(&'a Path, Option<&'a Path>)>,
    pub fitted: usize,
    pub hold_back: f64,
    pub objective: Objective,
    pub search: Minimiser,
    pub seeds: usize,
    pub report: Option<&'a Path>,
    pub output: &'a Path,
}

pub(super) fn with_floors<'a>(
    real: &'a [PathBuf],
    test: &'a [PathBuf],
    floors: &'a [PathBuf],
) -> Result<Vec<(&'a Path, Option<&'a Path>)>> {
    in_range(
        "the number of recordings",
        real.len(),
        1..=MOST_RECORDINGS - test.len().min(MOST_RECORDINGS - 1),
    )?;
    let all = real.len() + test.len();
    if floors.len() > 1 && floors.len() != all {
        let cause = format!("there are {} floors for {all} recordings", floors.len());
        return Err(Error::new(
            cause,
            "give --floor once, or once for each recording and then for each --test",
        ));
    }
    let floor = |own: usize| floors.get(own).or(floors.first()).map(PathBuf::as_path);
    Ok(real
        .iter()
        .chain(test)
        .enumerate()
        .map(|(own, path)| (path.as_path(), floor(own)))
        .collect())
}

pub(super) fn objective(
    text: Option<&str>,
    nodes: Option<usize>,
    is_replay: bool,
) -> Result<Objective> {
    let term = |part: &str| {
        let (name, weight) = part.split_once('=').unwrap_or((part, "1"));
        let term = Term::ALL.iter().find(|own| own.0 == name.trim()).map(|own| own.1);
        let weight = weight.trim().parse().ok().filter(|own| (1e-6..=1e6).contains(own));
        match term.zip(weight) {
            Some((term, _)) if term.needs_replay() && !is_replay => Err(Error::new(
                format!("{} needs a replay, and a scenario has other people", quote(name)),
                "use another measure, or leave --scenario out",
            )),
            Some(found) => Ok(found),
            None => {
                let remedy = format!(
                    "list some of {}, each with =WEIGHT if you like",
                    Term::ALL.map(|own| own.0).join(", ")
                );
                Err(Error::new(format!("--objective cannot take {}", quote(part)), remedy))
            }
        }
    };
    let terms = text
        .unwrap_or(if is_replay { "replay" } else { "star" })
        .split(',')
        .map(term)
        .collect::<Result<_>>()?;
    Ok(Objective { terms, nodes: in_range("--nodes", nodes.unwrap_or(60), 2..=1000)?, is_replay })
}

pub(super) fn method(
    optimiser: Option<Optimiser>,
    spread: f64,
    climb: (Option<f64>, Option<usize>, Option<f64>),
) -> Result<Algorithm> {
    match optimiser {
        Some(Optimiser::HillClimbing) => Ok(Algorithm::Climb(Climb {
            step: in_range("--climb-step", climb.0.unwrap_or(0.01), 0.001..=0.9)?,
            rounds: in_range("--climb-rounds", climb.1.unwrap_or(20), 1..=1_000_000)?,
            threshold: in_range("--climb-threshold", climb.2.unwrap_or(0.001), 0.0..=1.0)?,
        })),
        _ if climb != (None, None, None) => Err(Error::new(
            "the --climb flags are for hill climbing alone",
            "leave them out, or add --optimiser hill-climbing",
        )),
        _ => Ok(Algorithm::Evolve(spread)),
    }
}

pub(super) fn search(
    method: Algorithm,
    (budget, minutes): (Option<usize>, Option<f64>),
    restarts: Option<usize>,
    screens: bool,
    seed: u64,
) -> Result<Minimiser> {
    const MOST: usize = 1_000_000;
    let evaluations = in_range(
        "--budget",
        budget.unwrap_or(if minutes.is_some() { MOST } else { 300 }),
        0..=MOST,
    )?;
    let minutes = minutes.map(|own| in_range("--minutes", own, 0.01..=1e5)).transpose()?;
    let budget = Budget {
        evaluations: evaluations as f64,
        seconds: 60.0 * minutes.unwrap_or(f64::INFINITY),
    };
    let restarts = in_range("--restarts", restarts.unwrap_or(0), 0..=1000)?;
    Ok(Minimiser { method, restarts, screens: screens && evaluations > 0, budget, seed })
}
