//! A random forest for each cost of the crowd.

use flaneur_base::{Error, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use smartcore::ensemble::random_forest_regressor::{
    RandomForestRegressor, RandomForestRegressorParameters,
};
use smartcore::linalg::basic::matrix::DenseMatrix;

use super::features::{OWN, values};
use super::{Costs, simulate};
use crate::{Brief, Layout};

/// As in the paper.
const TREES: usize = 10;
const LEAST_LEAF: usize = 3;

/// A layout's features, and what its simulation cost.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Sample {
    pub features: Vec<f64>,
    pub costs: Costs,
}

impl Sample {
    pub fn of(layout: &Layout, brief: &Brief, seed: u64) -> Self {
        Self { features: values(layout, brief), costs: simulate(layout, brief, &[seed]).costs }
    }
}

#[derive(Debug)]
pub struct Surrogate {
    forests: Vec<RandomForestRegressor<f64, f64, DenseMatrix<f64>, Vec<f64>>>,
    /// Or else it has the paper's features alone, and predicts the costs themselves.
    corrects_estimates: bool,
}

impl Surrogate {
    /// A forest is made of steps, and so cannot tell a small move from none. These therefore
    /// learn only what the estimates miss.
    pub fn new(samples: &[Sample]) -> Result<Self> {
        Self::fitted(samples, true)
    }

    pub(super) fn fitted(samples: &[Sample], corrects_estimates: bool) -> Result<Self> {
        let mut own = Self { forests: Vec::new(), corrects_estimates };
        let rows = Vec::from_iter(samples.iter().map(|sample| own.seen(&sample.features)));
        let table = DenseMatrix::from_2d_array(&rows).map_err(unfit)?;
        let forest = |cost: usize| {
            let wanted = Vec::from_iter(
                samples
                    .iter()
                    .map(|sample| sample.costs.0[cost] - own.base(&sample.features, cost)),
            );
            let settings = RandomForestRegressorParameters::default()
                .with_n_trees(TREES)
                .with_m(rows[0].len() / 3)
                .with_min_samples_leaf(LEAST_LEAF);
            RandomForestRegressor::fit(&table, &wanted, settings).map_err(unfit)
        };
        own.forests = (0..3).into_par_iter().map(forest).collect::<Result<_>>()?;
        Ok(own)
    }

    /// With the features taken anew.
    pub fn costs(&self, layout: &Layout, brief: &Brief) -> Costs {
        Costs::new(self.predict(&values(layout, brief)), layout, brief)
    }

    pub(crate) fn predict(&self, features: &[f64]) -> [f64; 3] {
        let row = DenseMatrix::from_2d_array(&[self.seen(features)]);
        std::array::from_fn(|cost| {
            let learned = row.as_ref().ok().and_then(|own| self.forests[cost].predict(own).ok());
            (self.base(features, cost) + learned.map_or(0.0, |own| own[0])).clamp(0.0, 1.0)
        })
    }

    fn seen<'a>(&self, features: &'a [f64]) -> &'a [f64] {
        &features[..features.len() - if self.corrects_estimates { 0 } else { OWN }]
    }

    fn base(&self, features: &[f64], cost: usize) -> f64 {
        if self.corrects_estimates { features[features.len() - 3 + cost] } else { 0.0 }
    }
}

pub(super) fn unfit(error: smartcore::error::Failed) -> Error {
    Error::new(
        format!("the surrogate cannot be fitted: {error}"),
        "simulate more layouts, or search with --exact",
    )
}
