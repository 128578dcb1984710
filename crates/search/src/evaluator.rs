//! Calls the function, records its results, and counts them against the budget.

use flaneur_base::Result;
use rayon::prelude::*;

pub type Function<'a> = &'a (dyn Fn(&[f64]) -> Result<Measured> + Sync);

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measured {
    pub error: f64,
    /// The elapsed time that it took when it was first measured.
    pub seconds: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct EvaluatedPoint {
    pub values: Vec<f64>,
    pub error: f64,
}

/// A search ends when its evaluations or its seconds run out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Budget {
    pub evaluations: f64,
    pub seconds: f64,
}

pub(crate) struct Evaluator<'a> {
    pub function: Function<'a>,
    pub history: Vec<EvaluatedPoint>,
    seconds: f64,
    budget: Budget,
    /// The present search must end when the total that is spent reaches this.
    limit: Budget,
}

impl<'a> Evaluator<'a> {
    pub const SPENT: &'static str = "the budget is spent";

    pub fn new(function: Function<'a>, budget: Budget) -> Self {
        Self { function, history: Vec::new(), seconds: 0.0, budget, limit: budget }
    }

    /// Gives the next search this share of the remaining budget.
    pub fn allow(&mut self, share: f64) {
        let up_to = |spent: f64, all: f64| spent + share * (all - spent);
        self.limit = Budget {
            evaluations: up_to(self.history.len() as f64, self.budget.evaluations),
            seconds: up_to(self.seconds, self.budget.seconds),
        };
    }

    /// Returns whether the present search has time left, and room for this many more evaluations.
    pub fn can_afford(&self, evaluations: usize) -> bool {
        (self.history.len() + evaluations) as f64 <= self.limit.evaluations
            && self.seconds < self.limit.seconds
    }

    /// Evaluates all `points` in parallel, adds them to the history, and returns their errors.
    pub fn evaluate(&mut self, points: Vec<Vec<f64>>) -> Result<Vec<f64>> {
        let measured: Vec<_> = points.par_iter().map(|values| (self.function)(values)).collect();
        points
            .into_iter()
            .zip(measured)
            .map(|(values, measured)| Ok(self.record(values, measured?)))
            .collect()
    }

    /// Adds an evaluation to the history and its time to what is spent. Returns its error.
    pub fn record(&mut self, values: Vec<f64>, Measured { error, seconds }: Measured) -> f64 {
        self.seconds += seconds;
        self.history.push(EvaluatedPoint { values, error });
        error
    }
}
