//! A decision put together from kiddo, linfa and a library solver.

use std::num::NonZero;

use flaneur_learn::Method;
use flaneur_learn::index::{Row, Tree, response_of};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use linfa::traits::{Fit, Predict};
use linfa_clustering::KMeans;
use ndarray::{Array1, Array2};

use crate::common::regress_by_library;

/// kiddo needs the default method's number of features at compile time.
pub const DIMS: usize = 29;

pub struct Composed {
    method: Method,
    rows: Vec<Row>,
    index: ImmutableKdTree<f32, DIMS>,
}

pub fn features(row: &Row) -> [f32; DIMS] {
    std::array::from_fn(|i| row[i])
}

/// Runs linfa's k-means once, where its default is ten times. Returns the centres and the labels.
pub fn cluster(responses: &[[f32; 2]]) -> Option<(Array2<f32>, Array1<usize>)> {
    let data = linfa::DatasetBase::from(ndarray::arr2(responses));
    let model = KMeans::params(3).n_runs(1).fit(&data).ok()?;
    Some((model.centroids().clone(), model.predict(&data)))
}

impl Composed {
    /// kiddo gets the points along the tree's own axes, which suit any k-d tree.
    pub fn new(tree: &Tree, method: Method) -> Self {
        assert_eq!(tree.dims(), DIMS);
        let rows = Vec::from_iter((0..tree.len()).map(|slot| tree.row(slot)));
        let points = Vec::from_iter(rows.iter().map(features));
        Self { method, rows, index: ImmutableKdTree::new_from_slice(&points).unwrap() }
    }

    /// The nearest rows, each with its squared distance.
    pub fn nearest(&self, query: &Row) -> Vec<(&Row, f32)> {
        let (query, k) = (features(query), NonZero::new(self.method.k).unwrap());
        let found = self.index.query(&query).nearest_n::<SquaredEuclidean<f32>>(k).execute();
        found
            .iter()
            .map(|neighbour| (&self.rows[neighbour.item as usize], neighbour.distance))
            .collect()
    }

    /// Finds the nearest rows, clusters their responses, and regresses on the best cluster.
    /// It leaves out the joining of clusters, the residual and the pull, and so does less work.
    pub fn decide(&self, query: &Row) -> Option<[f32; 2]> {
        let found = self.nearest(query);
        let responses = found.iter().map(|(row, _)| response_of(row));
        let (centres, labels) = cluster(&Vec::from_iter(responses))?;
        let score = |cluster: usize| {
            let (size, centre) =
                (labels.iter().filter(|&&label| label == cluster), centres.row(cluster));
            size.count() as f32 * (-centre.dot(&centre)).exp()
        };
        let chosen = (0..3).max_by(|&a, &b| score(a).total_cmp(&score(b)))?;
        let bandwidth = found.iter().map(|&(_, distance)| distance).fold(1e-6, f32::max);
        let members = found.iter().zip(&labels).filter(|(_, label)| **label == chosen);
        let (rows, weights): (Vec<Row>, Vec<f32>) =
            members.map(|(&(row, distance), _)| (*row, (-distance / bandwidth).exp())).unzip();
        Some(regress_by_library(&rows, &weights, DIMS, query, self.method.ridge * bandwidth))
    }
}
