//! Hill climbing, one value at a time: algorithms 1 and 5 of Jitapunkul (2010).

use flaneur_base::Result;
use rand::seq::SliceRandom;

use crate::{Axis, Rng, Tally};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Climb {
    /// δ: each value is tried this share higher and lower.
    pub step: f64,
    pub rounds: usize,
    /// A round must lower the error by this share.
    pub threshold: f64,
}

impl Climb {
    /// Says why it ended.
    pub(crate) fn run(
        &self,
        tally: &mut Tally,
        (axes, free): (&[Axis], &[usize]),
        mut best: Vec<f64>,
        rng: &mut Rng,
    ) -> Result<&'static str> {
        let mut order = free.to_vec();
        order.shuffle(rng);
        let mut least = match tally.history.iter().find(|own| own.values == best) {
            Some(known) => known.error,
            None if tally.can_afford(1) => tally.evaluate(vec![best.clone()])?[0],
            None => return Ok(Tally::SPENT),
        };
        for _ in 0..self.rounds {
            let before = (best.clone(), least);
            for &own in &order {
                if !tally.can_afford(2) {
                    return Ok(Tally::SPENT);
                }
                let candidates = [1.0 + self.step, 1.0 - self.step].map(|factor| {
                    let mut values = best.clone();
                    values[own] = axes[own].nearest(values[own] * factor);
                    values
                });
                for (error, values) in
                    tally.evaluate(candidates.to_vec())?.into_iter().zip(candidates)
                {
                    if error < least {
                        (best, least) = (values, error);
                    }
                }
            }
            if best == before.0 {
                return Ok("a round changed no parameter");
            } else if before.1 - least < self.threshold * before.1.abs() {
                return Ok("a round gained less than the threshold");
            }
        }
        Ok("the rounds are over")
    }
}
