//! A decision with its reasons.

use flaneur_base::Vec2;
use flaneur_perception::Percept;

use super::decision::{Decision, Policy, Workspace, to_vec2};
use crate::Rng;
use crate::index::response_of;

/// How a decision came about. Its velocities are for the next step, in the walker's frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Explanation {
    /// The samples that were found, the nearest first.
    pub found: Vec<SimilarSample>,
    pub chosen_cluster: usize,
    /// The velocity that the chosen cluster gives. The default method then adds random variation to
    /// it, and pulls it towards the desired velocity.
    pub estimate: Vec2,
    /// This is false if the cluster's mean was used, because the regression was switched off or its
    /// result lay outside the cluster's range.
    pub is_regressed: bool,
    pub decision: Decision,
}

/// One of the samples nearest to a percept.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SimilarSample {
    /// Its distance from the percept, divided by `Method::far`.
    pub novelty: f32,
    /// The velocity that its response would give this walker.
    pub velocity: Vec2,
    pub cluster: usize,
}

impl Policy {
    /// Makes the decision that [`Policy::decide`] makes with the same `rng`, and lists the samples
    /// behind it. `gait_index` is an index into [`Policy::gaits`]. Returns `None` if no sample is
    /// found.
    pub fn explain(
        &self,
        percept: &Percept,
        gait_index: usize,
        rng: &mut Rng,
    ) -> Option<Explanation> {
        let method = &self.method;
        let mut workspace = Workspace::default();
        let trace = self.trace_decision(percept, gait_index, rng, &mut workspace)?;
        let (tree, query) = self.query(percept, gait_index);
        let velocity = |response| to_vec2(method.velocity(percept, response));
        // The trace has each neighbour's cluster, but not the neighbours, so the search is
        // repeated. The search is deterministic, so the neighbours come in the same order.
        let (neighbour_count, max_leaves_to_scan) = (method.k, method.leaves);
        let neighbours =
            workspace.searcher.nearest(&tree, &query, neighbour_count, max_leaves_to_scan);
        // A sample at this distance from the query has a novelty of 1.
        let far_distance = method.far;
        let samples = neighbours.iter().zip(trace.clustering.labels).map(|(neighbour, label)| {
            // A neighbour's slot is the index of its row in the tree.
            let row = tree.row(neighbour.slot());
            SimilarSample {
                novelty: neighbour.distance_squared().sqrt() / far_distance,
                velocity: velocity(response_of(&row)),
                cluster: label.into(),
            }
        });
        let mut found = Vec::from_iter(samples);
        found.sort_by(|a, b| a.novelty.total_cmp(&b.novelty));
        Some(Explanation {
            found,
            chosen_cluster: trace.cluster,
            estimate: velocity(trace.estimate),
            is_regressed: trace.is_regressed,
            decision: trace.decision,
        })
    }
}
