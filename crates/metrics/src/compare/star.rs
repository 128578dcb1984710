//! The star graph (Jitapunkul 2010, section 3.3). Each position of a path is assigned to one of a
//! few points, called nodes. Two sets of tracks are similar if they move between the nodes in the
//! same way.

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

use super::bootstrap::{PerBlock, SparseSums};
use super::distribution::shares;
use crate::statistics::mean;

/// A path leaves its node only if the distance to another node is less than this share of the
/// distance to its own. So jitter makes no edges.
const HYSTERESIS: f64 = 0.8;
/// The random layout has this many sets of nodes.
const RANDOM_SETS: usize = 3;
/// The k-means centres are found from this many sampled positions for each node.
const POSITIONS_PER_NODE: usize = 40;
/// Positions that are nearer than this many metres count as one.
const SAME_POSITION: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum NodeLayout {
    /// The k-means centres of the reference's positions.
    Centres,
    /// Three sets of nodes, spread at random over the reference's extent.
    Random,
}

/// One cell of the transition matrix: the share of all steps that go from one node to another.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct NodeTransition {
    pub from: usize,
    pub to: usize,
    pub share: f64,
}

/// A step from one node to another, or to itself, within one set of nodes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StarEdge {
    set: u16,
    from: u16,
    to: u16,
}

/// One or more sets of nodes. The similarity is averaged over the sets.
#[derive(Debug)]
pub(crate) struct Nodes {
    pub sets: Vec<Vec<Vec2>>,
}

impl Nodes {
    /// Places `count` nodes among `positions`, which must not be empty. There are no more centres
    /// than distinct positions.
    pub fn new(positions: &[Vec2], count: usize, layout: NodeLayout, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        if layout == NodeLayout::Centres {
            let random_position = |_| positions[rng.random_range(0..positions.len())];
            let sample = (0..POSITIONS_PER_NODE * count).map(random_position).collect();
            return Self { sets: vec![find_centres(sample, count)] };
        }
        let (low, high) =
            positions.iter().fold((positions[0], positions[0]), |(low, high), &point| {
                (low.min(point), high.max(point))
            });
        let mut random_node = |_| low + (high - low) * Vec2::new(rng.random(), rng.random());
        Self {
            sets: (0..RANDOM_SETS).map(|_| (0..count).map(&mut random_node).collect()).collect(),
        }
    }

    /// Counts the steps along each edge. Each path comes with its block. Staying at a node is a
    /// transition too, so the counts also reflect speed.
    pub fn transitions<'a>(
        &self,
        people: usize,
        paths: impl Iterator<Item = (usize, &'a [Vec2])> + Clone,
    ) -> SparseSums<StarEdge> {
        let mut edges = Vec::new();
        for (set, nodes) in (0..).zip(&self.sets) {
            let indexed = |(index, node): (u16, &Vec2)| GeomWithData::new(node.to_array(), index);
            let tree = RTree::bulk_load((0..).zip(nodes).map(indexed).collect());
            for (block, path) in paths.clone() {
                let mut current: Option<u16> = None;
                for point in path {
                    let Some(nearest) = tree.nearest_neighbor(point.to_array()) else { break };
                    let distance = |node: u16| point.distance(nodes[usize::from(node)]);
                    let stays_at =
                        |node: &u16| distance(nearest.data) >= HYSTERESIS * distance(*node);
                    let to = current.filter(stays_at).unwrap_or(nearest.data);
                    if let Some(from) = current {
                        edges.push((block, StarEdge { set, from, to }));
                    }
                    current = Some(to);
                }
            }
        }
        SparseSums::count(people, edges)
    }
}

/// Finds k-means centres. If the sample has too few distinct points, the centres are taken from
/// these points.
fn find_centres(mut sample: Vec<Vec2>, count: usize) -> Vec<Vec2> {
    // The fit uses offsets from one point, so that large map coordinates lose no precision.
    let origin = sample[0];
    let data = Array2::from_shape_fn((sample.len(), 2), |(row, axis)| (sample[row] - origin)[axis]);
    // The fit gets every point. Below, `sample` keeps only the distinct points.
    sample.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    sample.dedup_by(|a, b| a.distance(*b) < SAME_POSITION);
    let params = KMeans::params(count).n_runs(1).max_n_iterations(20).tolerance(1e-2);
    let has_enough_points = sample.len() > count;
    let model = if has_enough_points { params.fit(&DatasetBase::from(data)).ok() } else { None };
    match model {
        Some(model) => {
            let centres = model.centroids().rows().into_iter();
            centres.map(|centre| origin + Vec2::new(centre[0], centre[1])).collect()
        }
        None => sample.iter().copied().step_by(sample.len().div_ceil(count)).collect(),
    }
}

/// Returns the transition matrix of the first set of nodes, without its empty cells.
pub(crate) fn transition_matrix(transitions: &SparseSums<StarEdge>) -> Vec<NodeTransition> {
    let cells = || transitions.columns.iter().filter(|(edge, _)| edge.set == 0);
    let total: f64 = cells().flat_map(|(_, counts)| counts).sum();
    let cell = |(edge, counts): (&StarEdge, &PerBlock)| NodeTransition {
        from: edge.from.into(),
        to: edge.to.into(),
        share: counts.iter().sum::<f64>() / total,
    };
    cells().map(cell).collect()
}

/// Returns the similarity of two sets of counts on the sorted `edges`, from 0 to 1. It is equation 3.23
/// of Jitapunkul (2010), averaged over the sets of nodes.
pub(crate) fn similarity(edges: &[StarEdge], a: &[f64], b: &[f64]) -> Option<f64> {
    // An edge scores 1 if it has the same share in `a` and `b`, and 0 if only one of them uses it.
    let edge_score = |&(p, q): &(f64, f64)| (-(p - q) / (p + q) * (p / q).ln()).exp();
    let mut scores = Vec::new();
    let mut start = 0;
    for edges_of_node_set in edges.chunk_by(|a, b| a.set == b.set) {
        let end = start + edges_of_node_set.len();
        let shares = shares(&a[start..end], &b[start..end])?;
        scores.push(mean(shares.iter().filter(|(p, q)| p + q > 0.0).map(edge_score))?);
        start = end;
    }
    mean(scores)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_score_by_hand() {
        // Shares ½ ½ 0 0 and ¼ ½ ¼ 0: the cells score 2^-⅓, 1 and 0, and the last is left out.
        let edges =
            [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(from, to)| StarEdge { set: 0, from, to });
        let score = similarity(&edges, &[3.0, 3.0, 0.0, 0.0], &[1.0, 2.0, 1.0, 0.0]).unwrap();
        assert!((score - (1.0 + (-1.0f64 / 3.0).exp2()) / 3.0).abs() < 1e-12);
    }

    #[test]
    fn jitter_between_two_nodes_makes_no_edges() {
        let nodes = Nodes { sets: vec![vec![Vec2::ZERO, Vec2::X * 2.0]] };
        let path = [0.0, 0.95, 1.05, 0.95, 1.05, 2.0].map(|x| Vec2::X * x);
        let found = transition_matrix(&nodes.transitions(1, [(0, &path[..])].into_iter()));
        let cell = |from, to, share| NodeTransition { from, to, share };
        assert_eq!(found, [cell(0, 0, 0.8), cell(0, 1, 0.2)]);
    }
}
