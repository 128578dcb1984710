//! Looks for the values, within bounds, at which a costly function is least.
//!
//! Glossary:
//! - *error*: what the function gives. Less is better.
//! - *evaluation*: one call of it.
//! - *axis*: the bounds of one value. A *share* is a place on it, from 0 to 1.
//! - *screen*: a first look at which values matter. The others stay at their start.
//! - *journal*: a file of all evaluations, from which a search that was cut off goes on.
//!
//! A search depends on its seed and on the errors alone, never on threads or on timing.

mod axis;
mod climb;
mod evolve;
mod journal;
mod screen;
mod tally;

use flaneur_base::Result;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

pub use axis::Axis;
pub use climb::Climb;
pub use journal::Journal;
pub use screen::Screen;
use tally::Tally;
pub use tally::{Budget, Evaluation, Function, Measured};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Method {
    /// CMA-ES, with a first spread of this share of each axis.
    Evolve(f64),
    Climb(Climb),
}

#[derive(Debug, Clone, Copy)]
pub struct Search {
    pub method: Method,
    /// Further searches from random starts. All share the budget.
    pub restarts: usize,
    pub screens: bool,
    pub budget: Budget,
    pub seed: u64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Found {
    pub best: Evaluation,
    pub screen: Option<Screen>,
    /// In order. The first is the start's, and the screen's are left out.
    pub history: Vec<Evaluation>,
    /// With the screen's.
    pub evaluations: usize,
    /// Why the last search ended.
    pub ending: &'static str,
}

impl Search {
    pub fn minimise(&self, function: Function, axes: &[Axis], start: &[f64]) -> Result<Found> {
        let (mut tally, mut rng) =
            (Tally::new(function, self.budget), Rng::seed_from_u64(self.seed));
        tally.evaluate(vec![start.to_vec()])?;
        let screen =
            self.screens.then(|| Screen::of(&mut tally, axes, start, &mut rng)).transpose()?;
        let screened = tally.history.len();
        let free: Vec<_> = (0..axes.len())
            .filter(|&own| screen.as_ref().is_none_or(|screen| screen.matters[own]))
            .collect();

        let mut ending = "no parameter matters";
        for turn in (0..=self.restarts).filter(|_| !free.is_empty()) {
            let mut from = start.to_vec();
            if turn > 0 {
                free.iter().for_each(|&own| from[own] = axes[own].value(rng.random()));
            }
            tally.allow(1.0 / (self.restarts + 1 - turn) as f64);
            ending = match self.method {
                Method::Evolve(spread) => {
                    evolve::evolve(&mut tally, (axes, &free), &from, spread, rng.random())?
                }
                Method::Climb(climb) => climb.run(&mut tally, (axes, &free), from, &mut rng)?,
            };
        }
        let (evaluations, mut history) = (tally.history.len(), tally.history);
        history.drain(1..screened);
        let best = history
            .iter()
            .fold(&history[0], |best, own| if own.error < best.error { own } else { best });
        Ok(Found { best: best.clone(), screen, history, evaluations, ending })
    }
}

/// Each value off by a random part of up to `share` of itself, within its bounds.
pub fn scattered(axes: &[Axis], values: &[f64], share: f64, seed: u64) -> Vec<f64> {
    let mut rng = Rng::seed_from_u64(!seed);
    axes.iter()
        .zip(values)
        .map(|(axis, value)| axis.nearest(value * (1.0 + share * rng.random_range(-1.0..=1.0))))
        .collect()
}
