//! Hill climbing, one value at a time: algorithms 1 and 5 of Jitapunkul (2010).

use flaneur_base::Result;
use flaneur_base::Rng;
use rand::seq::SliceRandom;

use crate::bounds::ValueBounds;
use crate::evaluator::Evaluator;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Climb {
    /// δ: each value is tried this share higher and lower.
    pub step: f64,
    pub rounds: usize,
    /// The search ends when a round lowers the error by less than this share.
    pub threshold: f64,
}

impl Climb {
    /// Climbs from `best`, changing only the values whose indices are in `free`. Returns why it
    /// ended. The points that it tried are in the history of `evaluator`.
    pub(crate) fn run(
        &self,
        evaluator: &mut Evaluator,
        bounds: &[ValueBounds],
        free: &[usize],
        mut best: Vec<f64>,
        rng: &mut Rng,
    ) -> Result<&'static str> {
        let mut order = free.to_vec();
        order.shuffle(rng);
        // The starting point is not evaluated again if its error is known.
        let mut least_error =
            match evaluator.history.iter().find(|evaluation| evaluation.values == best) {
                Some(known) => known.error,
                None if evaluator.can_afford(1) => evaluator.evaluate(vec![best.clone()])?[0],
                None => return Ok(Evaluator::SPENT),
            };
        for _ in 0..self.rounds {
            let values_before = best.clone();
            let error_before = least_error;
            for &index in &order {
                if !evaluator.can_afford(2) {
                    return Ok(Evaluator::SPENT);
                }
                let candidates = [1.0 + self.step, 1.0 - self.step].map(|factor| {
                    let mut values = best.clone();
                    values[index] = bounds[index].nearest(values[index] * factor);
                    values
                });
                let errors = evaluator.evaluate(candidates.to_vec())?;
                for (error, values) in errors.into_iter().zip(candidates) {
                    if error < least_error {
                        (best, least_error) = (values, error);
                    }
                }
            }
            if best == values_before {
                return Ok("a round changed no parameter");
            } else if error_before - least_error < self.threshold * error_before.abs() {
                return Ok("a round gained less than the threshold");
            }
        }
        Ok("the rounds are over")
    }
}
