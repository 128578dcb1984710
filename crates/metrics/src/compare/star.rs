//! The star graph: paths snapped to a few nodes, and the similarity of two sets' transitions
//! (Jitapunkul 2010, section 3.3).

use flaneur_base::Vec2;
use linfa::DatasetBase;
use linfa::traits::Fit;
use linfa_clustering::KMeans;
use ndarray::Array2;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::Serialize;

use super::bootstrap::Sparse;
use super::distribution::shares;
use crate::mean;

/// A path leaves its node only for one that is nearer by this factor, so jitter makes no edges.
const HYSTERESIS: f64 = 0.8;
const RANDOM_SETS: usize = 3;
/// Centres are found from about this many positions for each.
const POSITIONS_PER_NODE: usize = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeLayout {
    /// The k-means centres of the reference's positions.
    Centres,
    /// Three sets, spread at random over the reference's extent.
    Random,
}

/// One cell of the transition matrix: the share of all steps that go from one node to another.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub share: f64,
}

/// A set of nodes, and two of its nodes.
pub(super) type Edge = [u16; 3];

#[derive(Debug)]
pub(super) struct Nodes {
    pub sets: Vec<Vec<Vec2>>,
}

impl Nodes {
    /// There must be a position. There are no more centres than distinct positions.
    pub fn new(positions: &[Vec2], count: usize, layout: NodeLayout, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        if layout == NodeLayout::Centres {
            let mut pick = |_| positions[rng.random_range(0..positions.len())];
            return Self {
                sets: vec![centres(
                    (0..POSITIONS_PER_NODE * count).map(&mut pick).collect(),
                    count,
                )],
            };
        }
        let (low, high) =
            positions.iter().fold((positions[0], positions[0]), |b, &p| (b.0.min(p), b.1.max(p)));
        let mut node = |_| low + (high - low) * Vec2::new(rng.random(), rng.random());
        Self { sets: (0..RANDOM_SETS).map(|_| (0..count).map(&mut node).collect()).collect() }
    }

    /// Staying at a node is a transition too, which is how speed enters.
    pub fn transitions<'a>(
        &self,
        people: usize,
        paths: impl Iterator<Item = (usize, &'a [Vec2])> + Clone,
    ) -> Sparse<Edge> {
        let mut edges = Vec::new();
        for (set, nodes) in (0..).zip(&self.sets) {
            let entry = |(index, node): (u16, &Vec2)| GeomWithData::new(node.to_array(), index);
            let tree = RTree::bulk_load((0..).zip(nodes).map(entry).collect());
            for (block, path) in paths.clone() {
                let mut held = None;
                for point in path {
                    let Some(nearest) = tree.nearest_neighbor(point.to_array()) else { break };
                    let distance = |node: u16| point.distance(nodes[usize::from(node)]);
                    let stays = |own: &u16| distance(nearest.data) >= HYSTERESIS * distance(*own);
                    let next = held.filter(stays).unwrap_or(nearest.data);
                    edges.extend(held.replace(next).map(|from| (block, [set, from, next])));
                }
            }
        }
        Sparse::count(people, edges)
    }
}

fn centres(mut sample: Vec<Vec2>, count: usize) -> Vec<Vec2> {
    let origin = sample[0];
    let data = Array2::from_shape_fn((sample.len(), 2), |(i, axis)| (sample[i] - origin)[axis]);
    sample.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    sample.dedup_by(|a, b| a.distance(*b) < 1e-3);
    let params = KMeans::params(count).n_runs(1).max_n_iterations(20).tolerance(1e-2);
    let model = (sample.len() > count).then(|| params.fit(&DatasetBase::from(data)).ok()).flatten();
    match model {
        Some(model) => {
            model.centroids().rows().into_iter().map(|c| origin + Vec2::new(c[0], c[1])).collect()
        }
        None => sample.iter().copied().step_by(sample.len().div_ceil(count)).collect(),
    }
}

/// The matrix of the first set of nodes, without its empty cells.
pub(super) fn matrix(transitions: &Sparse<Edge>) -> Vec<Transition> {
    let cells = || transitions.columns.iter().filter(|(edge, _)| edge[0] == 0);
    let total: f64 = cells().flat_map(|(_, counts)| counts).sum();
    let cell = |(edge, counts): (&Edge, &[f64; super::bootstrap::BLOCKS])| Transition {
        from: edge[1].into(),
        to: edge[2].into(),
        share: counts.iter().sum::<f64>() / total,
    };
    cells().map(cell).collect()
}

/// Eq. 3.23 of the thesis for counts on `edges`, averaged over the sets of nodes.
pub(super) fn similarity(edges: &[Edge], a: &[f64], b: &[f64]) -> Option<f64> {
    let alike = |&(p, q): &(f64, f64)| (-(p - q) / (p + q) * (p / q).ln()).exp();
    let (mut scores, mut start) = (Vec::new(), 0);
    for set in edges.chunk_by(|a, b| a[0] == b[0]) {
        let own = start..start + set.len();
        let shares = shares(&a[own.clone()], &b[own.clone()])?;
        scores.push(mean(shares.iter().filter(|(p, q)| p + q > 0.0).map(alike))?);
        start = own.end;
    }
    mean(scores)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_score_by_hand() {
        // Shares ½ ½ 0 0 and ¼ ½ ¼ 0: the cells score 2^-⅓, 1 and 0, and the last is left out.
        let edges = [[0, 0, 0], [0, 0, 1], [0, 1, 0], [0, 1, 1]];
        let score = similarity(&edges, &[3.0, 3.0, 0.0, 0.0], &[1.0, 2.0, 1.0, 0.0]).unwrap();
        assert!((score - (1.0 + (-1.0f64 / 3.0).exp2()) / 3.0).abs() < 1e-12);
    }

    #[test]
    fn jitter_between_two_nodes_makes_no_edges() {
        let nodes = Nodes { sets: vec![vec![Vec2::ZERO, Vec2::X * 2.0]] };
        let path = [0.0, 0.95, 1.05, 0.95, 1.05, 2.0].map(|x| Vec2::X * x);
        let found = matrix(&nodes.transitions(1, [(0, &path[..])].into_iter()));
        let cell = |from, to, share| Transition { from, to, share };
        assert_eq!(found, [cell(0, 0, 0.8), cell(0, 1, 0.2)]);
    }
}
