//! A random forest for each cost of the crowd.
//!
//! The *estimates* are costs that are calculated from steady flows, with no simulation. The three
//! costs of the crowd are mobility, accessibility and coziness.

use flaneur_base::{Error, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smartcore::ensemble::random_forest_regressor::{
    RandomForestRegressor, RandomForestRegressorParameters,
};
use smartcore::linalg::basic::matrix::DenseMatrix;

use super::costs::Costs;
use super::features::{ADDED_FEATURES, estimated_costs, feature_values};
use super::simulate::simulate;
use crate::brief::Brief;
use crate::graph::Layout;

/// The number of trees in a forest, as in the paper, Feng et al. (2016).
const TREES: usize = 10;
const LEAST_LEAF: usize = 3;

/// A layout's features, and the costs that its simulation gave.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TrainingExample {
    pub features: Vec<f64>,
    pub costs: Costs,
}

impl TrainingExample {
    pub fn of(layout: &Layout, brief: &Brief, seed: u64) -> Self {
        Self {
            features: feature_values(layout, brief),
            costs: simulate(layout, brief, &[seed]).costs,
        }
    }
}

/// Predicts the costs of a layout much faster than a simulation.
#[derive(Debug)]
pub struct Surrogate {
    forests: Vec<RandomForestRegressor<f64, f64, DenseMatrix<f64>, Vec<f64>>>,
    /// If this is false, the forests see only the paper's features, and predict the costs
    /// themselves.
    corrects_estimates: bool,
}

impl Surrogate {
    /// Fits forests that learn only what the estimates miss. A forest alone is a step function, so
    /// its prediction often stays the same after a small change to the layout.
    pub fn new(examples: &[TrainingExample]) -> Result<Self> {
        Self::fitted(examples, true)
    }

    /// Fits one forest for each of the three costs of the crowd.
    pub(super) fn fitted(examples: &[TrainingExample], corrects_estimates: bool) -> Result<Self> {
        let mut surrogate = Self { forests: Vec::new(), corrects_estimates };
        let rows = Vec::from_iter(
            examples.iter().map(|example| surrogate.used_features(&example.features)),
        );
        let table = DenseMatrix::from_2d_array(&rows).map_err(fit_error)?;
        let forest = |cost_index: usize| {
            let targets = Vec::from_iter(examples.iter().map(|example| {
                example.costs.values[cost_index] - surrogate.baseline(&example.features, cost_index)
            }));
            let settings = RandomForestRegressorParameters::default()
                .with_n_trees(TREES)
                // Each split of a tree considers a third of the features.
                .with_m(rows[0].len() / 3)
                .with_min_samples_leaf(LEAST_LEAF);
            RandomForestRegressor::fit(&table, &targets, settings).map_err(fit_error)
        };
        surrogate.forests = (0..3).into_par_iter().map(forest).collect::<Result<_>>()?;
        Ok(surrogate)
    }

    /// Predicts all costs of a layout.
    pub fn costs(&self, layout: &Layout, brief: &Brief) -> Costs {
        Costs::new(self.predict(&feature_values(layout, brief)), layout, brief)
    }

    /// Predicts the three costs of the crowd from a layout's features.
    pub(crate) fn predict(&self, features: &[f64]) -> [f64; 3] {
        let row = DenseMatrix::from_2d_array(&[self.used_features(features)]);
        std::array::from_fn(|cost_index| {
            let learned =
                row.as_ref().ok().and_then(|row| self.forests[cost_index].predict(row).ok());
            let correction = learned.map_or(0.0, |predictions| predictions[0]);
            (self.baseline(features, cost_index) + correction).clamp(0.0, 1.0)
        })
    }

    /// Returns the features that the forests see: all, or only those of the paper.
    fn used_features<'a>(&self, features: &'a [f64]) -> &'a [f64] {
        if self.corrects_estimates {
            features
        } else {
            &features[..features.len() - ADDED_FEATURES]
        }
    }

    /// Returns the value that a forest's prediction is added to.
    fn baseline(&self, features: &[f64], cost_index: usize) -> f64 {
        if self.corrects_estimates { estimated_costs(features)[cost_index] } else { 0.0 }
    }
}

pub(super) fn fit_error(error: smartcore::error::Failed) -> Error {
    Error::new(
        format!("the surrogate cannot be fitted: {error}"),
        "simulate more layouts, or search with <<exact>>",
    )
}
