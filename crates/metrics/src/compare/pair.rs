//! Scores one set against the reference. Each score comes with an interval, and with the *halves*:
//! the score of one half of the reference against the other half.

use super::bootstrap::{BlockSums, Bootstrap, Interval, mean_of};
use super::measure::Measure;
use super::observations::{Blocks, Observations, SetMean};
use super::replay::Replay;
use super::score::MeasureScore;

/// The reference and one set that is scored against it.
pub(crate) struct SetPair<'a> {
    pub reference: &'a Observations<'a>,
    pub other: &'a Observations<'a>,
    /// It is `None` unless the other set replays the reference.
    pub replay: Option<&'a Replay<'a>>,
    pub bootstrap: Bootstrap,
}

impl SetPair<'_> {
    /// Scores the sums of the two sets. `distance` gets the column totals of the reference, and
    /// then the column totals of the other set.
    pub fn score(
        &self,
        measure: Measure,
        blocks: Blocks,
        [reference, other]: [&BlockSums; 2],
        distance: impl Fn(&[f64], &[f64]) -> Option<f64> + Sync,
    ) -> MeasureScore {
        let is_paired = self.bootstrap.is_paired && blocks == Blocks::OfPeople;
        let bootstrap = Bootstrap { is_paired, ..self.bootstrap };
        let maximum = measure.definition().maximum;
        let clamped = |end: Option<f64>| Some(end?.clamp(0.0, maximum));
        let estimate = bootstrap.of_two([reference, other], &distance).map(|interval| Interval {
            low: clamped(interval.low),
            high: clamped(interval.high),
            ..interval
        });
        MeasureScore { measure, estimate, halves: bootstrap.of_halves(reference, &distance) }
    }

    /// Scores the difference between the means of the two sets.
    pub fn score_means(&self, reference: &SetMean, other: &SetMean) -> MeasureScore {
        let (measure, sums) = (&reference.measure, [&reference.sums, &other.sums]);
        let score_by = |size: fn(f64) -> f64| {
            self.score(measure.clone(), reference.blocks, sums, |reference, other| {
                Some(size(mean_of(other)? - mean_of(reference)?))
            })
        };
        // The halves always use the absolute difference, since neither half is the reference.
        let mut score = score_by(f64::abs);
        // Fewer faults than in the reference are no error. So the score is computed again with only
        // the excess, and `halves` is kept from above.
        if matches!(measure, Measure::Fault(_)) {
            score.estimate = score_by(|excess| excess.max(0.0)).estimate;
        }
        score
    }
}
