//! Makes one decision. It finds the samples nearest to a percept, called its *neighbours*, and
//! clusters their responses. It then chooses a cluster, fits a regression to it, and checks the
//! range of the result.

use flaneur_base::Vec2;
use flaneur_perception::{Percept, Situation};
use rand::RngExt;

use super::pull::Pull;
use crate::Rng;
use crate::clusters::{choose, join_inseparable};
use crate::gait::{Gait, STANDING_SPEED};
use crate::index::{MAX_K, Row, Searcher, Tree, WIDTH, response_of};
use crate::kmeans::{Clustering, kmeans};
use crate::library::{Library, TreeSection};
use crate::method::{Method, Preset, Refinements};
use crate::regression::regress;
use crate::sample::Action;

/// The least squared distance that scales the weights, so that nothing is divided by zero.
const LEAST_BANDWIDTH: f32 = 1e-6;

/// Makes decisions from the samples of a library, by one method.
#[derive(Debug, Clone)]
pub struct Policy {
    pub(super) method: Method,
    step: f32,
    library: Library,
    /// For each gait, a tree for each situation.
    trees: Vec<[TreeSection; 2]>,
    /// It is indexed by [`Part`].
    is_left_out: [bool; 4],
}

/// A part that can be left out of a method, to measure what it contributes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// All neighbours are then one cluster.
    KMeans,
    /// The cluster's mean is then used.
    Regression,
    Guard,
    /// Agents then try to walk straight at their target, at their pace.
    Learning,
}

/// A decision, with the intermediate results that explain it.
pub(super) struct DecisionTrace {
    pub clustering: Clustering,
    pub cluster: usize,
    pub estimate: [f32; 2],
    pub is_regressed: bool,
    pub decision: Decision,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decision {
    /// The velocity for the next step, in the walker's frame.
    pub velocity: Vec2,
    /// The distance to the nearest sample, divided by `Method::far`. Above 1, no sample is similar
    /// to the percept.
    pub novelty: f32,
}

/// Working memory for deciding, to be reused from decision to decision.
#[derive(Debug)]
pub struct Workspace {
    pub(super) searcher: Searcher,
    rows: [Row; MAX_K],
    responses: [[f32; 2]; MAX_K],
    weights: [f32; MAX_K],
}

impl Default for Workspace {
    fn default() -> Self {
        Self {
            searcher: Searcher::default(),
            rows: [[0.0; WIDTH]; MAX_K],
            responses: [[0.0; 2]; MAX_K],
            weights: [0.0; MAX_K],
        }
    }
}

impl Policy {
    pub fn new(library: &Library, preset: Preset) -> Self {
        Self {
            method: library.method(preset),
            step: library.settings().step() as f32,
            library: library.clone(),
            trees: library.sections(preset),
            is_left_out: [false; _],
        }
    }

    /// Uses `method` instead of the library's. It must have the features that the library's trees
    /// were built with.
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    pub fn gaits(&self) -> &[Gait] {
        self.library.gaits()
    }

    pub fn method(&self) -> &Method {
        &self.method
    }

    /// Searches every leaf that could hold a nearer sample.
    #[must_use]
    pub fn exact(mut self) -> Self {
        self.method.leaves = usize::MAX;
        self
    }

    #[must_use]
    pub fn without(mut self, part: Part) -> Self {
        self.is_left_out[part as usize] = true;
        self
    }

    pub fn has(&self, part: Part) -> bool {
        !self.is_left_out[part as usize]
    }

    /// Returns the speed from which the pace (desired speed) of a new walker is estimated. This is
    /// `speed`, unless the walker enters at rest. Then it is drawn from the paces of the gait.
    pub fn entry_speed(&self, speed: f32, gait: usize, rng: &mut Rng) -> f32 {
        if speed >= STANDING_SPEED {
            return speed;
        }
        let paces = &self.gaits()[gait].paces;
        // `paces` are deciles. Two adjacent deciles are picked at random, and then a speed between
        // them.
        let below = rng.random_range(0..paces.len() - 1);
        paces[below] + rng.random::<f32>() * (paces[below + 1] - paces[below])
    }

    /// Returns the tree that a percept is looked up in, and the percept's features rotated to that
    /// tree's axes. `gait` is an index into [`Policy::gaits`].
    pub fn query(&self, percept: &Percept, gait: usize) -> (Tree<'_>, Row) {
        let trees = &self.trees[gait];
        let [actual, other] = match percept.situation() {
            Situation::Locomotion => [Situation::Locomotion, Situation::Avoidance],
            Situation::Avoidance => [Situation::Avoidance, Situation::Locomotion],
        };
        // If this situation has too few samples, those of the other situation are used.
        let actual_count = trees[actual as usize].len;
        let has_too_few = actual_count < self.method.k && actual_count < trees[other as usize].len;
        let situation = if has_too_few { other } else { actual };
        let tree = self.library.tree(&trees[situation as usize]);
        let features = self.method.features(percept, situation, &self.gaits()[gait]);
        (tree, tree.rotated(&features.row))
    }

    /// Decides on the next step of a walker who senses `percept`.
    /// `gait` is an index into [`Policy::gaits`].
    pub fn decide(
        &self,
        percept: &Percept,
        gait: usize,
        rng: &mut Rng,
        workspace: &mut Workspace,
    ) -> Decision {
        if !self.has(Part::Learning) {
            let estimate_pace = |rules: Refinements| rules.pace(percept, &self.gaits()[gait]);
            let pace = self.method.refinements.map_or(percept.entry_speed, estimate_pace);
            return Decision { velocity: to_vec2([pace, 0.0]), novelty: 0.0 };
        }
        let no_sample = Decision { velocity: Vec2::ZERO, novelty: f32::INFINITY };
        self.trace_decision(percept, gait, rng, workspace).map_or(no_sample, |trace| trace.decision)
    }

    /// Finds the nearest samples, chooses a cluster of their responses, and regresses within it.
    /// Returns `None` if no sample is found.
    #[inline]
    pub(super) fn trace_decision(
        &self,
        percept: &Percept,
        gait: usize,
        rng: &mut Rng,
        workspace: &mut Workspace,
    ) -> Option<DecisionTrace> {
        let Workspace { searcher, rows, responses, weights } = workspace;
        let method = &self.method;
        let (tree, query) = self.query(percept, gait);
        let neighbours = searcher.nearest(&tree, &query, method.k, method.leaves);
        let (nearest, furthest) = neighbours.iter().min().zip(neighbours.iter().max())?;
        for (i, neighbour) in neighbours.iter().enumerate() {
            rows[i] = tree.row(neighbour.slot());
            responses[i] = response_of(&rows[i]);
        }

        let found = &responses[..neighbours.len()];
        let mut clustering =
            if self.has(Part::KMeans) { kmeans(found) } else { Clustering::of_one(found) };
        if let Some(rules) = &method.refinements {
            join_inseparable(&mut clustering, found, rules);
        }
        let unchanged = Action { speed: percept.speed, direction: percept.direction };
        let cluster = choose(&clustering, method.response(percept, unchanged), method.alike, rng);

        // The members of the chosen cluster move to the front of the buffers. Nearer ones get more
        // weight in the regression.
        let bandwidth = furthest.distance_squared().max(LEAST_BANDWIDTH);
        let mut member_count = 0;
        for (i, neighbour) in neighbours.iter().enumerate() {
            if usize::from(clustering.labels[i]) == cluster {
                (rows[member_count], responses[member_count]) = (rows[i], responses[i]);
                weights[member_count] = (-neighbour.distance_squared() / bandwidth).exp();
                member_count += 1;
            }
        }
        let ridge = method.ridge * bandwidth;
        // A fitted response outside the range of the cluster is dropped, and the mean is used.
        let fitted = (self.has(Part::Regression))
            .then(|| {
                regress(&rows[..member_count], &weights[..member_count], tree.dims(), &query, ridge)
            })
            .filter(|&response| is_in_range(response, &responses[..member_count]));
        let mean = clustering.centres[cluster];
        let estimate = fitted.unwrap_or(mean);

        let novelty = nearest.distance_squared().sqrt() / method.far;
        let velocity = match &method.refinements {
            None => method.velocity(percept, estimate),
            Some(rules) => {
                // An estimate is too smooth. So a share of a residual is added, which is how far
                // one random member of the cluster lies from the mean.
                let drawn = responses[rng.random_range(0..member_count)];
                let shares: [f32; 2] = rules.residual.into();
                let response = [0, 1].map(|i| estimate[i] + shares[i] * (drawn[i] - mean[i]));
                let pull = Pull { rules, percept, gait: &self.gaits()[gait] };
                pull.apply(method.velocity(percept, response), novelty, self.step)
            }
        };
        let decision = Decision { velocity: to_vec2(velocity), novelty };
        Some(DecisionTrace {
            clustering,
            cluster,
            estimate,
            is_regressed: fitted.is_some(),
            decision,
        })
    }
}

pub(super) fn to_vec2([x, y]: [f32; 2]) -> Vec2 {
    Vec2::new(x.into(), y.into())
}

/// Whether both parts of `response` lie within the range of the cluster's responses. NaN does not.
fn is_in_range(response: [f32; 2], cluster: &[[f32; 2]]) -> bool {
    (0..2).all(|i| {
        cluster.iter().any(|member| member[i] <= response[i])
            && cluster.iter().any(|member| member[i] >= response[i])
    })
}
