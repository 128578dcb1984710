//! A decision with its reasons.

use flaneur_base::Vec2;
use flaneur_perception::Percept;

use super::{Decision, Policy, Workspace, widened};
use crate::Rng;
use crate::index::RESPONSE;

/// Velocities are for the next step, in the walker's frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Explanation {
    /// The nearest first.
    pub found: Vec<Found>,
    pub chosen_cluster: usize,
    /// What the chosen cluster gives, before the residual and the pull.
    pub estimate: Vec2,
    /// If not, the regression left the cluster's range and gave way to its mean.
    pub is_regressed: bool,
    pub decision: Decision,
}

/// One of the samples nearest to a percept.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Found {
    /// Its distance, as a multiple of what counts as far.
    pub novelty: f32,
    /// Where its response would take this walker.
    pub velocity: Vec2,
    pub cluster: usize,
}

impl Policy {
    /// What [`Policy::decide`] does with the same `rng`. Nothing if no sample is within reach.
    pub fn explain(&self, percept: &Percept, gait: usize, rng: &mut Rng) -> Option<Explanation> {
        let (method, mut space) = (&self.method, Workspace::default());
        let working = self.work_out(percept, gait, rng, &mut space)?;
        let (tree, query) = self.query(percept, gait);
        let velocity = |response| widened(method.velocity(percept, response));
        let neighbours = space.search.nearest(&tree, &query, method.k, method.leaves);
        let each = neighbours.iter().zip(working.clustering.labels).map(|(neighbour, label)| {
            let row = tree.row(neighbour.slot());
            Found {
                novelty: neighbour.distance_squared().sqrt() / method.far,
                velocity: velocity([row[RESPONSE], row[RESPONSE + 1]]),
                cluster: label.into(),
            }
        });
        let mut found = Vec::from_iter(each);
        found.sort_by(|a, b| a.novelty.total_cmp(&b.novelty));
        Some(Explanation {
            found,
            chosen_cluster: working.cluster,
            estimate: velocity(working.estimate),
            is_regressed: working.is_regressed,
            decision: working.decision,
        })
    }
}
