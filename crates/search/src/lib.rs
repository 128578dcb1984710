//! Looks for the values, within bounds, at which a costly function is least.
//!
//! Glossary:
//! - *error*: what the function gives. Less is better.
//! - *evaluation*: one call of it.
//! - *bounds*: the range of one value. A *share* is a place in that range, from 0 to 1.
//! - *screen*: a first look at which values matter. The others stay at their start.
//! - *journal*: a file of all evaluations, from which a search that was cut off goes on.
//!
//! A search depends on its seed and on the errors alone, never on threads or on timing.
//!
//! ```
//! use flaneur_search::{Algorithm, Budget, Measured, Minimiser, ValueBounds};
//!
//! let function = |values: &[f64]| {
//!     let error = (values[0] - 3.0).powi(2) + (values[1] - 7.0).powi(2);
//!     Ok(Measured { error, seconds: 0.0 })
//! };
//! let budget = Budget { evaluations: 300.0, seconds: 60.0 };
//! let method = Algorithm::Evolve(0.3);
//! let minimiser = Minimiser { method, restarts: 0, screens: false, budget, seed: 1 };
//! let bounds = [ValueBounds { low: 0.0, high: 10.0, is_whole: false }; 2];
//! let minimum = minimiser.minimise(&function, &bounds, &[5.0, 5.0])?;
//! assert!(minimum.best.values[0] > 2.5 && minimum.best.values[0] < 3.5);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod bounds;
mod climb;
mod evaluator;
mod evolve;
mod journal;
mod screen;

use flaneur_base::{Result, Rng};
use rand::{RngExt, SeedableRng};

pub use bounds::ValueBounds;
pub use climb::Climb;
use evaluator::Evaluator;
pub use evaluator::{Budget, EvaluatedPoint, Function, Measured};
pub use journal::Journal;
pub use screen::Screen;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Algorithm {
    /// CMA-ES, which starts with a spread of this share of each value's range.
    Evolve(f64),
    Climb(Climb),
}

/// How to search for a minimum.
#[derive(Debug, Clone, Copy)]
pub struct Minimiser {
    pub method: Algorithm,
    /// How many further searches run from random starts. All share the budget.
    pub restarts: usize,
    /// Whether a screen first finds the values that matter.
    pub screens: bool,
    pub budget: Budget,
    pub seed: u64,
}

/// The best values that were found, and how the search went.
#[derive(Debug, Clone, PartialEq)]
pub struct Minimum {
    pub best: EvaluatedPoint,
    pub screen: Option<Screen>,
    /// The evaluations in order. The first is of the start, and those of the screen are left out.
    pub history: Vec<EvaluatedPoint>,
    /// The number of evaluations, including those of the screen.
    pub evaluations: usize,
    /// Why the last search ended.
    pub ending: &'static str,
}

impl Minimiser {
    /// Searches from `start` for the values at which `function` is least.
    pub fn minimise(
        &self,
        function: Function,
        bounds: &[ValueBounds],
        start: &[f64],
    ) -> Result<Minimum> {
        let mut evaluator = Evaluator::new(function, self.budget);
        let mut rng = Rng::seed_from_u64(self.seed);
        evaluator.evaluate(vec![start.to_vec()])?;
        let screen = self
            .screens
            .then(|| Screen::of(&mut evaluator, bounds, start, &mut rng))
            .transpose()?;
        let screen_end = evaluator.history.len();
        let free_indices: Vec<_> = (0..bounds.len())
            .filter(|&index| screen.as_ref().is_none_or(|screen| screen.matters[index]))
            .collect();

        let mut ending = "no parameter matters";
        for restart in 0..=self.restarts {
            if free_indices.is_empty() {
                break;
            }
            let mut from = start.to_vec();
            if restart > 0 {
                free_indices
                    .iter()
                    .for_each(|&index| from[index] = bounds[index].value(rng.random()));
            }
            // The searches that remain share the rest of the budget equally.
            evaluator.allow(1.0 / (self.restarts + 1 - restart) as f64);
            ending = match self.method {
                Algorithm::Evolve(spread) => evolve::evolve(
                    &mut evaluator,
                    bounds,
                    &free_indices,
                    &from,
                    spread,
                    rng.random(),
                )?,
                Algorithm::Climb(climb) => {
                    climb.run(&mut evaluator, bounds, &free_indices, from, &mut rng)?
                }
            };
        }
        let evaluations = evaluator.history.len();
        let mut history = evaluator.history;
        // The screen's evaluations are left out, but the evaluation of the start is kept.
        history.drain(1..screen_end);
        let best = history
            .iter()
            .fold(&history[0], |best, other| if other.error < best.error { other } else { best });
        Ok(Minimum { best: best.clone(), screen, history, evaluations, ending })
    }
}

/// Changes each value at random by up to `share` of itself, within its bounds.
pub fn scattered(bounds: &[ValueBounds], values: &[f64], share: f64, seed: u64) -> Vec<f64> {
    let mut rng = Rng::seed_from_u64(!seed);
    bounds
        .iter()
        .zip(values)
        .map(|(range, value)| range.nearest(value * (1.0 + share * rng.random_range(-1.0..=1.0))))
        .collect()
}
