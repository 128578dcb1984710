//! How well the surrogate and its baselines do on boundaries that they never saw.

use flaneur_base::{Result, Rng};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde::Serialize;
use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::linear::ridge_regression::{RidgeRegression, RidgeRegressionParameters};

use super::features::{OWN, values};
use super::surrogate::unfit;
use super::{Costs, Sample, Surrogate};
use crate::{Brief, Layout, from_scratch};

/// The most steps downhill from a random layout, so that good layouts are among the samples.
const MOST_STEPS: usize = 300;

/// One way to predict. Each figure is for mobility, accessibility, coziness and their sum.
#[derive(Debug, Clone, Serialize)]
pub struct Use {
    pub name: &'static str,
    /// The root of the mean square.
    pub error: [f64; 4],
    /// Spearman's, within each boundary and then averaged. None for a constant.
    pub rank_correlation: [Option<f64>; 4],
}

#[derive(Debug, Clone, Serialize)]
pub struct Trial {
    pub trained_on: usize,
    pub tested_on: usize,
    pub predictors: Vec<Use>,
}

impl Trial {
    /// Simulates `each` layouts on every boundary. `brief` is not yet settled.
    pub fn run(
        seen: &[Layout],
        unseen: &[Layout],
        each: usize,
        brief: &Brief,
        seed: u64,
    ) -> Result<Self> {
        let of_boundary = |(index, start): (usize, &Layout)| {
            let brief = brief.clone().settled(start)?;
            let sample = |turn: usize| {
                let mut rng = Rng::seed_from_u64(seed ^ ((index << 32 | turn) as u64) << 8);
                Ok(Sample::of(&varied(start, &brief, &mut rng)?, &brief, rng.random()))
            };
            (0..each).into_par_iter().map(sample).collect::<Result<Vec<_>>>()
        };
        let all: Vec<_> =
            seen.iter().chain(unseen).enumerate().map(of_boundary).collect::<Result<_>>()?;
        let (training, tests) = (all[..seen.len()].concat(), &all[seen.len()..]);

        let means = [0, 1, 2].map(|cost| {
            training.iter().map(|own| own.costs.0[cost]).sum::<f64>() / training.len() as f64
        });
        let (all, published) = (training[0].features.len(), training[0].features.len() - OWN);
        let (plain, own) = (Surrogate::fitted(&training, false)?, Surrogate::new(&training)?);
        let predictors = vec![
            judged("the mean", tests, |_| means),
            judged("linear, the paper's features", tests, linear(&training, published)?),
            judged("forest, the paper's features", tests, |features| plain.predict(features)),
            judged("the estimate alone", tests, |features| {
                [0, 1, 2].map(|cost| features[all - 3 + cost])
            }),
            judged("linear, all features", tests, linear(&training, all)?),
            judged("the surrogate", tests, |features| own.predict(features)),
        ];
        Ok(Self {
            trained_on: training.len(),
            tested_on: tests.iter().map(Vec::len).sum(),
            predictors,
        })
    }
}

/// A random layout, or the given one, some way downhill by the estimate.
pub(crate) fn varied(start: &Layout, brief: &Brief, rng: &mut Rng) -> Result<Layout> {
    let mut layout = if start.is_bare() { from_scratch(start, brief, rng)? } else { start.clone() };
    let cost = |own: &Layout| {
        let features = values(own, brief);
        Costs::new([3, 2, 1].map(|back| features[features.len() - back]), own, brief).total(brief)
    };
    let mut now = cost(&layout);
    for _ in 0..(rng.random::<f64>().powi(2) * MOST_STEPS as f64) as usize {
        let Some(next) = layout.moved(brief, rng) else { break };
        let then = cost(&next);
        if then < now + 0.002 {
            (layout, now) = (next, then);
        }
    }
    Ok(layout)
}

/// Ridge regression on those of the first so many features that vary.
fn linear(samples: &[Sample], columns: usize) -> Result<impl Fn(&[f64]) -> [f64; 3]> {
    let varies = |&column: &usize| {
        samples.iter().any(|own| (own.features[column] - samples[0].features[column]).abs() > 1e-4)
    };
    let kept = Vec::from_iter((0..columns).filter(varies));
    let row = move |features: &[f64]| Vec::from_iter(kept.iter().map(|&own| features[own]));
    let table = DenseMatrix::from_2d_vec(&samples.iter().map(|own| row(&own.features)).collect())
        .map_err(unfit)?;
    let fit = |cost: usize| {
        let wanted = Vec::from_iter(samples.iter().map(|own| own.costs.0[cost]));
        RidgeRegression::fit(&table, &wanted, RidgeRegressionParameters::default().with_alpha(1.0))
            .map_err(unfit)
    };
    let fits = [fit(0)?, fit(1)?, fit(2)?];
    Ok(move |features: &[f64]| {
        let predict = |cost: usize| {
            fits[cost].predict(&DenseMatrix::from_2d_vec(&vec![row(features)]).ok()?).ok()
        };
        [0, 1, 2].map(|cost| predict(cost).map_or(f64::NAN, |own: Vec<f64>| own[0]))
    })
}

fn judged(name: &'static str, tests: &[Vec<Sample>], predict: impl Fn(&[f64]) -> [f64; 3]) -> Use {
    let with_sum = |[a, b, c]: [f64; 3]| [a, b, c, a + b + c];
    let pair = |own: &Sample| [with_sum(predict(&own.features)), with_sum(own.costs.of_crowd())];
    let all = Vec::from_iter(tests.iter().map(|own| Vec::from_iter(own.iter().map(pair))));
    let error = |cost: usize| {
        let squares =
            all.iter().flatten().map(|[guess, truth]| (guess[cost] - truth[cost]).powi(2));
        (squares.clone().sum::<f64>() / squares.count() as f64).sqrt()
    };
    let correlation = |cost: usize| {
        let each = all.iter().map(|own| {
            rank_correlation(&Vec::from_iter(own.iter().map(|pair| pair.map(|own| own[cost]))))
        });
        Some(each.sum::<Option<f64>>()? / all.len() as f64)
    };
    Use {
        name,
        error: std::array::from_fn(error),
        rank_correlation: std::array::from_fn(correlation),
    }
}

/// Spearman's, with ties at their mean rank. None if either side is constant.
pub(crate) fn rank_correlation(pairs: &[[f64; 2]]) -> Option<f64> {
    let [a, b] = [0, 1].map(|side| {
        let mut sorted = Vec::from_iter(pairs.iter().map(|own| own[side]));
        sorted.sort_by(f64::total_cmp);
        let twice = |value: f64| {
            sorted.partition_point(|&own| own < value) + sorted.partition_point(|&own| own <= value)
        };
        Vec::from_iter(pairs.iter().map(|own| twice(own[side]) as f64 - pairs.len() as f64))
    });
    let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    Some(product(&a, &b) / (product(&a, &a) * product(&b, &b)).sqrt()).filter(|own| own.is_finite())
}

#[cfg(test)]
mod tests {
    use super::rank_correlation;

    #[test]
    fn rank_correlation_has_known_values() {
        assert_eq!(rank_correlation(&[[1.0, 9.0], [2.0, 3.0], [70.0, 1.0]]), Some(-1.0));
        assert_eq!(rank_correlation(&[[1.0, 2.0], [1.0, 3.0]]), None);
        // The ranks are 1, 2.5, 2.5, 4 and 1, 2, 3, 4.
        let tied = rank_correlation(&[[1.0, 1.0], [2.0, 2.0], [2.0, 3.0], [3.0, 4.0]]).unwrap();
        assert!((tied - 4.5 / 22.5_f64.sqrt()).abs() < 1e-12);
    }
}
