//! Measures how well the surrogate and its baselines predict, on boundaries that they never saw.
//! The *surrogate* predicts a layout's costs without simulating it. The *baselines* are simpler
//! predictors.

use flaneur_base::{Result, Rng};
use rand::{RngExt, SeedableRng};
use rayon::prelude::*;
use serde::Serialize;
use smartcore::linalg::basic::matrix::DenseMatrix;
use smartcore::linear::ridge_regression::{RidgeRegression, RidgeRegressionParameters};

use super::costs::Costs;
use super::features::{ADDED_FEATURES, estimated_costs, feature_values};
use super::surrogate::{Surrogate, TrainingExample, fit_error};
use crate::brief::Brief;
use crate::graph::Layout;
use crate::moves::from_scratch;

/// A random layout is improved by up to this many moves, so that the examples include good layouts.
const MOST_MOVES: usize = 300;
/// Such a move may raise the estimated cost by less than this.
const TOLERATED_RISE: f64 = 0.002;

/// The accuracy of one way to predict. Each array has a figure for mobility, accessibility,
/// coziness and their sum.
#[derive(Debug, Clone, Serialize)]
pub struct PredictorAccuracy {
    pub name: &'static str,
    /// The root mean square error.
    pub error: [f64; 4],
    /// Spearman's correlation within each boundary, averaged. It is `None` for a constant
    /// prediction.
    pub rank_correlation: [Option<f64>; 4],
}

/// The accuracy of the surrogate, and of simpler predictors beside it.
#[derive(Debug, Clone, Serialize)]
pub struct SurrogateAccuracy {
    pub trained_on: usize,
    pub tested_on: usize,
    pub predictors: Vec<PredictorAccuracy>,
}

impl SurrogateAccuracy {
    /// Simulates layouts on every boundary, and fits each predictor to the layouts of the training
    /// boundaries. It then tests each predictor on the layouts of the test boundaries. The brief
    /// must not be completed yet.
    pub fn run(
        training_boundaries: &[Layout],
        test_boundaries: &[Layout],
        layouts_per_boundary: usize,
        brief: &Brief,
        seed: u64,
    ) -> Result<Self> {
        let examples_of_boundary = |(boundary_index, start): (usize, &Layout)| {
            let brief = brief.clone().completed_for(start)?;
            let example = |layout_index: usize| {
                // Each example has its own random stream, so threads do not change the result.
                let example_number = (boundary_index << 32 | layout_index) as u64;
                let mut rng = Rng::seed_from_u64(seed ^ (example_number << 8));
                let layout = training_layout(start, &brief, &mut rng)?;
                Ok(TrainingExample::of(&layout, &brief, rng.random()))
            };
            (0..layouts_per_boundary).into_par_iter().map(example).collect::<Result<Vec<_>>>()
        };
        let by_boundary: Vec<_> = training_boundaries
            .iter()
            .chain(test_boundaries)
            .enumerate()
            .map(examples_of_boundary)
            .collect::<Result<_>>()?;
        let training = by_boundary[..training_boundaries.len()].concat();
        let tests = &by_boundary[training_boundaries.len()..];

        let means = [0, 1, 2].map(|cost| {
            training.iter().map(|example| example.costs.values[cost]).sum::<f64>()
                / training.len() as f64
        });
        let feature_count = training[0].features.len();
        let paper_feature_count = feature_count - ADDED_FEATURES;
        let paper_forest = Surrogate::fitted(&training, false)?;
        let surrogate = Surrogate::new(&training)?;
        let predictors = vec![
            accuracy_of("the mean", tests, |_| means),
            accuracy_of(
                "linear, the paper's features",
                tests,
                fit_linear(&training, paper_feature_count)?,
            ),
            accuracy_of("forest, the paper's features", tests, |features| {
                paper_forest.predict(features)
            }),
            accuracy_of("the estimate alone", tests, estimated_costs),
            accuracy_of("linear, all features", tests, fit_linear(&training, feature_count)?),
            accuracy_of("the surrogate", tests, |features| surrogate.predict(features)),
        ];
        Ok(Self {
            trained_on: training.len(),
            tested_on: tests.iter().map(Vec::len).sum(),
            predictors,
        })
    }
}

/// Makes a layout to learn from. It begins with `start`, or with a random layout if `start` is only
/// a boundary. It then tries a random number of moves, and keeps those that lower the estimated
/// cost or hardly raise it.
pub(crate) fn training_layout(start: &Layout, brief: &Brief, rng: &mut Rng) -> Result<Layout> {
    let mut layout = if start.is_bare() { from_scratch(start, brief, rng)? } else { start.clone() };
    let cost = |layout: &Layout| {
        let features = feature_values(layout, brief);
        Costs::new(estimated_costs(&features), layout, brief).total(brief)
    };
    let mut current_cost = cost(&layout);
    // Squaring makes small numbers of moves more common.
    let move_count = (rng.random::<f64>().powi(2) * MOST_MOVES as f64) as usize;
    for _ in 0..move_count {
        let Some(next) = layout.after_random_move(brief, rng) else { break };
        let next_cost = cost(&next);
        if next_cost < current_cost + TOLERATED_RISE {
            (layout, current_cost) = (next, next_cost);
        }
    }
    Ok(layout)
}

/// Fits a ridge regression for each cost of the crowd, and returns the function that predicts them.
/// It uses the first `column_count` features, except those that are constant.
fn fit_linear(
    examples: &[TrainingExample],
    column_count: usize,
) -> Result<impl Fn(&[f64]) -> [f64; 3]> {
    let varies = |&column: &usize| {
        examples
            .iter()
            .any(|example| (example.features[column] - examples[0].features[column]).abs() > 1e-4)
    };
    let kept = Vec::from_iter((0..column_count).filter(varies));
    let row = move |features: &[f64]| Vec::from_iter(kept.iter().map(|&column| features[column]));
    let table =
        DenseMatrix::from_2d_vec(&examples.iter().map(|example| row(&example.features)).collect())
            .map_err(fit_error)?;
    let fit = |cost_index: usize| {
        let targets =
            Vec::from_iter(examples.iter().map(|example| example.costs.values[cost_index]));
        RidgeRegression::fit(&table, &targets, RidgeRegressionParameters::default().with_alpha(1.0))
            .map_err(fit_error)
    };
    let fits = [fit(0)?, fit(1)?, fit(2)?];
    Ok(move |features: &[f64]| {
        let predict = |cost_index: usize| {
            fits[cost_index].predict(&DenseMatrix::from_2d_vec(&vec![row(features)]).ok()?).ok()
        };
        [0, 1, 2].map(|cost_index| {
            predict(cost_index).map_or(f64::NAN, |predictions: Vec<f64>| predictions[0])
        })
    })
}

/// Tests a predictor. `tests` has the examples of each boundary.
fn accuracy_of(
    name: &'static str,
    tests: &[Vec<TrainingExample>],
    predict: impl Fn(&[f64]) -> [f64; 3],
) -> PredictorAccuracy {
    let with_sum = |[a, b, c]: [f64; 3]| [a, b, c, a + b + c];
    let predicted_and_simulated = |example: &TrainingExample| {
        [with_sum(predict(&example.features)), with_sum(example.costs.of_crowd())]
    };
    let by_boundary = Vec::from_iter(
        tests.iter().map(|examples| Vec::from_iter(examples.iter().map(predicted_and_simulated))),
    );
    let error = |cost_index: usize| {
        let squares = by_boundary
            .iter()
            .flatten()
            .map(|[guess, truth]| (guess[cost_index] - truth[cost_index]).powi(2));
        (squares.clone().sum::<f64>() / squares.count() as f64).sqrt()
    };
    let correlation = |cost_index: usize| {
        let correlations = by_boundary.iter().map(|pairs| {
            rank_correlation(&Vec::from_iter(
                pairs.iter().map(|pair| pair.map(|costs| costs[cost_index])),
            ))
        });
        Some(correlations.sum::<Option<f64>>()? / by_boundary.len() as f64)
    };
    PredictorAccuracy {
        name,
        error: std::array::from_fn(error),
        rank_correlation: std::array::from_fn(correlation),
    }
}

/// Returns Spearman's rank correlation, with ties at their mean rank. It is `None` if either side
/// is constant.
pub(crate) fn rank_correlation(pairs: &[[f64; 2]]) -> Option<f64> {
    let [a, b] = [0, 1].map(|side| {
        let mut sorted = Vec::from_iter(pairs.iter().map(|pair| pair[side]));
        sorted.sort_by(f64::total_cmp);
        // This adds two counts: the values below `value`, and the values up to and including it.
        // The sum is twice the mean rank of `value`, minus one. The mean of all such sums is the
        // number of pairs, so subtracting that number centres them.
        let doubled_rank = |value: f64| {
            sorted.partition_point(|&other| other < value)
                + sorted.partition_point(|&other| other <= value)
        };
        Vec::from_iter(
            pairs.iter().map(|pair| doubled_rank(pair[side]) as f64 - pairs.len() as f64),
        )
    });
    let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    Some(product(&a, &b) / (product(&a, &a) * product(&b, &b)).sqrt())
        .filter(|correlation| correlation.is_finite())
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
