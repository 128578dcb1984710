//! Which values matter: elementary effects (Morris 1991), in the radial design of Campolongo,
//! Saltelli and Cariboni (2011).

use flaneur_base::{Result, Rng};
use rand::RngExt;

use crate::bounds::ValueBounds;
use crate::evaluator::Evaluator;

/// The number of base points, around which the values are changed. One is the start, and the others
/// are random.
const BASE_COUNT: usize = 3;
/// A probe moves one value by this share of its range, and a nudge moves all values by the share
/// `NUDGE`.
const PROBE: f64 = 0.4;
const NUDGE: f64 = 0.003;
/// To matter, a value's effect must exceed this many times the effect of a nudge. It must also
/// exceed `LEAST_SHARE` of the largest effect.
const OVER_NOISE: f64 = 1.5;
const LEAST_SHARE: f64 = 0.03;
/// A probe of a whole number moves it by over half its range, so that it reaches another whole
/// number.
const WHOLE_PROBE: f64 = 0.51;

#[derive(Debug, Clone, PartialEq)]
pub struct Screen {
    /// The mean change of the error under a probe of each value.
    pub effects: Vec<f64>,
    /// What an effect must exceed. A crowd is chaotic, so even a nudge changes the error.
    pub threshold: f64,
    pub matters: Vec<bool>,
}

impl Screen {
    /// Returns how many evaluations a screen of `value_count` values takes. The evaluation of the
    /// start is included.
    pub fn cost(value_count: usize) -> usize {
        BASE_COUNT * (value_count + 2)
    }

    /// Finds the values that matter. Around each of a few base points, it changes one value at a
    /// time and measures how much the error changes. `evaluator` must have evaluated `start` first.
    pub(crate) fn of(
        evaluator: &mut Evaluator,
        bounds: &[ValueBounds],
        start: &[f64],
        rng: &mut Rng,
    ) -> Result<Self> {
        // This moves a value by a share of its range, towards the middle.
        let moved_inwards = |range: &ValueBounds, value: f64, by: f64| {
            let share = range.share(value);
            range.value(share + by.copysign(0.5 - share))
        };
        let mut points = Vec::new();
        let mut base = start.to_vec();
        for _ in 0..BASE_COUNT {
            points.push(base.clone());
            points.push(
                bounds
                    .iter()
                    .zip(&base)
                    .map(|(range, &value)| moved_inwards(range, value, NUDGE))
                    .collect(),
            );
            for (index, range) in bounds.iter().enumerate() {
                let mut probe = base.clone();
                let step = if range.is_whole { WHOLE_PROBE } else { PROBE };
                probe[index] = moved_inwards(range, base[index], step);
                points.push(probe);
            }
            // The next base is only halfway from the start to a random point, because at the bounds
            // a model may be so bad that no value matters.
            let halfway = |(range, &value): (&ValueBounds, &f64)| {
                range.value(0.5 * (range.share(value) + rng.random::<f64>()))
            };
            base = bounds.iter().zip(start).map(halfway).collect();
        }
        // The first point is the start, whose error is known already.
        let errors =
            [vec![evaluator.history[0].error], evaluator.evaluate(points.split_off(1))?].concat();
        // For each base, the errors are in this order: the base itself, the nudge, and each probe.
        let changes = |index_in_base: usize| {
            errors
                .chunks(bounds.len() + 2)
                .map(move |of_base| (of_base[index_in_base] - of_base[0]).abs())
        };
        let effects = Vec::from_iter(
            (0..bounds.len()).map(|index| changes(index + 2).sum::<f64>() / BASE_COUNT as f64),
        );
        let noise = flaneur_base::median(&mut Vec::from_iter(changes(1))).unwrap_or(0.0);
        let largest_effect = effects.iter().copied().fold(0.0, f64::max);
        let threshold = (OVER_NOISE * noise).max(LEAST_SHARE * largest_effect);
        Ok(Self {
            matters: effects.iter().map(|&effect| effect > threshold).collect(),
            effects,
            threshold,
        })
    }
}
