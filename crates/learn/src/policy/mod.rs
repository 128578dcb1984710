//! One decision: neighbours, clusters, the choice of one, regression, and the range check.

mod explanation;

use flaneur_base::Vec2;
use flaneur_perception::{Percept, Situation};
use rand::RngExt;

pub use explanation::{Explanation, Found};

use crate::clusters::{choose, join_inseparable};
use crate::gait::STANDING_SPEED;
use crate::index::{MAX_K, RESPONSE, Row, Search, Tree, WIDTH};
use crate::kmeans::{Clustering, kmeans};
use crate::library::Section;
use crate::regression::regress;
use crate::{Action, Gait, Library, Method, Preset, Refinements, Rng};

/// How fast others' influence on the pace fades with the density, in m² per person. In a crowd,
/// those nearby are strangers.
const SOCIAL_FADE: f32 = 0.9;
/// Samples count fully up to this novelty, and not at all from twice as much.
const TRUSTED: f32 = 2.5;

/// A library read through one method.
#[derive(Debug, Clone)]
pub struct Policy {
    method: Method,
    step: f32,
    library: Library,
    /// For each gait, a tree for each situation.
    trees: Vec<[Section; 2]>,
    /// For each part.
    is_left_out: [bool; 4],
}

/// What can be left out of a method, to see what it earns.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Part {
    /// All neighbours are then one cluster.
    KMeans,
    /// The cluster's mean then stands in.
    Regression,
    Guard,
    /// Agents then wish to walk straight at their target, at their pace.
    Learning,
}

/// A decision, and the steps to it.
struct Working {
    clustering: Clustering,
    cluster: usize,
    estimate: [f32; 2],
    is_regressed: bool,
    decision: Decision,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decision {
    /// For the next step, in the walker's frame.
    pub velocity: Vec2,
    /// The distance to the nearest sample, as a multiple of what counts as far.
    pub novelty: f32,
}

/// Working memory for deciding, to be reused from decision to decision.
#[derive(Debug)]
pub struct Workspace {
    search: Search,
    rows: [Row; MAX_K],
    responses: [[f32; 2]; MAX_K],
    weights: [f32; MAX_K],
}

impl Default for Workspace {
    fn default() -> Self {
        Self {
            search: Search::default(),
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

    /// `method` has the features that the library's trees were built with.
    #[must_use]
    pub fn following(self, method: Method) -> Self {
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

    /// Entering at rest says nothing about someone's pace, so one is drawn from the library.
    pub fn entry_speed(&self, speed: f32, gait: usize, rng: &mut Rng) -> f32 {
        if speed >= STANDING_SPEED {
            return speed;
        }
        let paces = &self.gaits()[gait].paces;
        let below = rng.random_range(0..paces.len() - 1);
        paces[below] + rng.random::<f32>() * (paces[below + 1] - paces[below])
    }

    /// The tree that a percept is looked up in, and its features as that tree holds them.
    pub fn query(&self, percept: &Percept, gait: usize) -> (Tree<'_>, Row) {
        let trees = &self.trees[gait];
        let [own, other] = match percept.situation() {
            Situation::Locomotion => Situation::ALL,
            Situation::Avoidance => [Situation::Avoidance, Situation::Locomotion],
        };
        // Samples of people who never met anyone, say, are still better than too few.
        let enough = self.method.k.min(trees[other as usize].len);
        let situation = if trees[own as usize].len < enough { other } else { own };
        let tree = self.library.tree(&trees[situation as usize]);
        (tree, tree.rotated(&self.method.features(percept, situation, &self.gaits()[gait]).row))
    }

    pub fn decide(
        &self,
        percept: &Percept,
        gait: usize,
        rng: &mut Rng,
        space: &mut Workspace,
    ) -> Decision {
        if !self.has(Part::Learning) {
            let own = |rules: Refinements| rules.pace(percept, &self.gaits()[gait]);
            let pace = self.method.refinements.map_or(percept.entry_speed, own);
            return Decision { velocity: widened([pace, 0.0]), novelty: 0.0 };
        }
        let lost = Decision { velocity: Vec2::ZERO, novelty: f32::INFINITY };
        self.work_out(percept, gait, rng, space).map_or(lost, |own| own.decision)
    }

    #[inline]
    fn work_out(
        &self,
        percept: &Percept,
        gait: usize,
        rng: &mut Rng,
        space: &mut Workspace,
    ) -> Option<Working> {
        let Workspace { search, rows, responses, weights } = space;
        let (method, (tree, query)) = (&self.method, self.query(percept, gait));
        let neighbours = search.nearest(&tree, &query, method.k, method.leaves);
        let (nearest, furthest) = neighbours.iter().min().zip(neighbours.iter().max())?;
        for (i, neighbour) in neighbours.iter().enumerate() {
            rows[i] = tree.row(neighbour.slot());
            responses[i] = [rows[i][RESPONSE], rows[i][RESPONSE + 1]];
        }

        let found = &responses[..neighbours.len()];
        let mut clustering =
            if self.has(Part::KMeans) { kmeans(found) } else { Clustering::of_one(found) };
        if let Some(rules) = &method.refinements {
            join_inseparable(&mut clustering, found, rules);
        }
        let carry_on = Action { speed: percept.speed, direction: percept.direction };
        let cluster = choose(&clustering, method.response(percept, carry_on), method.alike, rng);

        let bandwidth = furthest.distance_squared().max(1e-6);
        let mut kept = 0;
        for (i, neighbour) in neighbours.iter().enumerate() {
            if usize::from(clustering.labels[i]) == cluster {
                (rows[kept], responses[kept]) = (rows[i], responses[i]);
                weights[kept] = (-neighbour.distance_squared() / bandwidth).exp();
                kept += 1;
            }
        }
        let ridge = method.ridge * bandwidth;
        let fitted = (self.has(Part::Regression))
            .then(|| regress(&rows[..kept], &weights[..kept], tree.dims(), &query, ridge))
            .filter(|&own| is_in_range(own, &responses[..kept]));
        let mean = clustering.centres[cluster];
        let estimate = fitted.unwrap_or(mean);

        let novelty = nearest.distance_squared().sqrt() / method.far;
        let velocity = match &method.refinements {
            None => method.velocity(percept, estimate),
            Some(rules) => {
                let drawn = responses[rng.random_range(0..kept)];
                let response =
                    [0, 1].map(|i| estimate[i] + rules.residual[i] * (drawn[i] - mean[i]));
                self.pulled(method.velocity(percept, response), percept, gait, novelty, rules)
            }
        };
        let decision = Decision { velocity: widened(velocity), novelty };
        Some(Working { clustering, cluster, estimate, is_regressed: fitted.is_some(), decision })
    }

    /// Draws a velocity towards walking at the target at one's own pace. Without this, slow
    /// walkers match slow samples and stay slow. Far from every sample it takes over altogether.
    fn pulled(
        &self,
        velocity: [f32; 2],
        percept: &Percept,
        gait: usize,
        novelty: f32,
        rules: &Refinements,
    ) -> [f32; 2] {
        let social =
            rules.cohesion * percept.company_offset[0] + rules.conformity * percept.speed_around;
        let pace = rules.pace(percept, &self.gaits()[gait]);
        let ease = (-SOCIAL_FADE * percept.density).exp();
        let wish = [pace + social * ease, rules.detour * percept.opening];
        let rates =
            [rules.pull[0] * (-rules.pull_fade * percept.density_ahead).exp(), rules.pull[1]];
        let trust = (2.0 - novelty / TRUSTED).clamp(0.0, 1.0);
        [0, 1].map(|i| wish[i] + (velocity[i] - wish[i]) * trust * (-rates[i] * self.step).exp())
    }
}

fn widened([x, y]: [f32; 2]) -> Vec2 {
    Vec2::new(x.into(), y.into())
}

/// Whether both parts of `response` lie within what the cluster's samples did. NaN does not.
fn is_in_range(response: [f32; 2], cluster: &[[f32; 2]]) -> bool {
    (0..2).all(|i| {
        cluster.iter().any(|r| r[i] <= response[i]) && cluster.iter().any(|r| r[i] >= response[i])
    })
}
