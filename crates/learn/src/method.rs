//! The published method and the default one, with their parameters. A library stores the parameters
//! that it was built with.

use flaneur_perception::{Percept, Situation};
use serde::{Deserialize, Serialize};

use crate::directions::{AlongAcross, Sectors};
use crate::features::{Features, GroupWeights, Weights, cartesian};
use crate::gait::{Gait, STANDING_SPEED};
use crate::guard::Guard;
use crate::index::MAX_K;
use crate::sample::Action;

/// Most people walk within this many m/s of the typical pace.
const USUAL_PACE_RANGE: f32 = 0.6;

/// Names one of a library's methods.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Preset {
    Default,
    Paper,
}

/// The parameters of a learned decision.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Method {
    /// How many neighbours a decision uses. A *neighbour* here is a sample near the percept.
    pub k: usize,
    /// How many leaves of the index a search may scan.
    pub leaves: usize,
    /// The regression's penalty on slopes, relative to the squared distance to the k-th neighbour.
    pub ridge: f32,
    /// The second best cluster may be picked at random, if its score is at least this share of the
    /// best score.
    pub alike: f32,
    /// A query whose nearest sample is further off than this is far from every sample.
    pub far: f32,
    /// What the default adds to the published method.
    pub refinements: Option<Refinements>,
    /// Only the published method uses these.
    #[serde(default, skip_serializing_if = "GroupWeights::are_ones")]
    pub group_weights: GroupWeights,
}

/// The method of each preset of a library.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Methods {
    pub default: Method,
    pub paper: Method,
}

impl Methods {
    pub fn of(&self, preset: Preset) -> Method {
        match preset {
            Preset::Default => self.default,
            Preset::Paper => self.paper,
        }
    }
}

/// A single method is that of the default preset.
impl From<Method> for Methods {
    fn from(default: Method) -> Self {
        Self { default, paper: Method::PAPER }
    }
}

/// The parameters that only the default method has. `docs/method.md` explains them.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Refinements {
    pub weights: Weights,
    /// Clusters stay apart only if their centres are this many standard deviations apart.
    pub separation: f32,
    /// Their centres must also be this many m/s apart.
    pub least_gap: f32,
    /// The share of one random neighbour's residual that is added to the estimate, since means are
    /// too smooth. A *residual* is a response minus the mean of its cluster.
    pub residual: AlongAcross,
    /// How fast the velocity is pulled towards the desired velocity, per second.
    pub pull: AlongAcross,
    /// How fast the pull along the way fades with the density ahead, in m² per person.
    pub pull_fade: f32,
    /// What is added to the pace for each metre that companions are ahead, per second.
    pub cohesion: f32,
    /// When others walk faster, this share of the difference is added to the pace.
    pub conformity: f32,
    /// The sideways speed when the way is wholly blocked and one side is wholly open, in m/s.
    pub detour: f32,
    /// Nobody's pace is less than this share of the gait's typical pace.
    pub least_pace: f32,
    /// How fast trust in the entry speed fades with the density at entry, in m² per person.
    pub entry_fade: f32,
    /// Up to this many people per m², the density at entry does not lower that trust.
    #[serde(default)]
    pub free_density: f32,
    /// An entry speed is measured over one step only. So it is moved towards the typical pace by
    /// this share of the difference, if it is near that pace.
    #[serde(default)]
    pub entry_noise: f32,
    /// The share of their pace that people give up while a collision threatens, unless they hurry.
    #[serde(default)]
    pub caution: f32,
    /// How fast the desired speed falls with the density ahead in a dense crowd, in m² per person.
    #[serde(default)]
    pub slowing: f32,
    /// When others walk more slowly, this further share of the difference is taken from the pace.
    #[serde(default)]
    pub yielding: f32,
    /// The share of the detour that is left out in the open, where the samples show how to pass.
    #[serde(default)]
    pub detour_fade: f32,
    /// In a crowd, this share of the desired velocity comes from the people just ahead.
    #[serde(default)]
    pub following: AlongAcross,
    #[serde(default)]
    pub guard: Guard,
}

impl Method {
    /// The published method, with its errata corrected.
    pub const PAPER: Self = Self {
        k: 48,
        leaves: 64,
        ridge: 0.01,
        alike: 0.9,
        far: 2.0,
        refinements: None,
        group_weights: GroupWeights::ONES,
    };

    /// These values were fitted by `pipelines/defaults.toml`; see `docs/method.md`.
    pub const DEFAULT: Self = Self {
        k: 40,
        leaves: 40,
        ridge: 0.005,
        alike: 0.5,
        far: 0.8,
        refinements: Some(Refinements {
            weights: Weights {
                velocity: AlongAcross { along: 0.8, across: 1.2 },
                pace: 0.2,
                goal: 0.27,
                walls_in_view: 0.53,
                walls_beside: 1.2,
                neighbours: Sectors { ahead: 0.13, beside: 0.43, behind: 0.64 },
                density: 0.25,
                density_ahead: 0.21,
                headway: 0.16,
                flow: AlongAcross { along: 0.49, across: 1.1 },
                threat_side: 0.78,
                company_offset: 0.92,
                company_velocity: 2.3,
                speed_around: 0.3,
                opening: 0.6,
            },
            separation: 4.5,
            least_gap: 0.2,
            residual: AlongAcross { along: 1.0, across: 0.7 },
            pull: AlongAcross { along: 3.3, across: 0.94 },
            pull_fade: 0.16,
            cohesion: 0.16,
            conformity: 0.35,
            detour: 4.2,
            least_pace: 0.16,
            entry_fade: 0.35,
            free_density: 0.81,
            entry_noise: 0.064,
            caution: 0.089,
            slowing: 0.05,
            yielding: 0.86,
            detour_fade: 0.85,
            following: AlongAcross { along: 0.14, across: 0.27 },
            guard: Guard::DEFAULT,
        }),
        group_weights: GroupWeights::ONES,
    };

    /// Whether the kernels can work with these parameters, and a tree would have at least one
    /// feature.
    pub(crate) fn is_usable(&self) -> bool {
        let has_features = self.refinements.is_none_or(|rules| rules.weights.velocity.along != 0.0);
        (1..=MAX_K).contains(&self.k)
            && self.leaves > 0
            && self.ridge > 0.0
            && has_features
            && self.group_weights.are_usable()
    }

    /// Whether this is the published method, which has none of the default method's refinements.
    #[inline]
    fn is_published(&self) -> bool {
        self.refinements.is_none()
    }

    /// Builds the numbers by which this method compares a percept with samples.
    pub(crate) fn features(
        &self,
        percept: &Percept,
        situation: Situation,
        gait: &Gait,
    ) -> Features {
        match &self.refinements {
            Some(rules) => Features::weighted(percept, rules.pace(percept, gait), &rules.weights),
            None => Features::published(percept, situation, &self.group_weights),
        }
    }

    /// Converts an action to a response. That is the speed and the direction in the published
    /// method, and the change of velocity in the default one.
    pub(crate) fn response(&self, percept: &Percept, action: Action) -> [f32; 2] {
        if self.is_published() {
            return [action.speed, action.direction];
        }
        let now = cartesian(percept.speed, percept.direction);
        let next = cartesian(action.speed, action.direction);
        [next[0] - now[0], next[1] - now[1]]
    }

    /// Converts a response to the walker's next velocity.
    pub(crate) fn velocity(&self, percept: &Percept, response: [f32; 2]) -> [f32; 2] {
        if self.is_published() {
            return cartesian(response[0], response[1]);
        }
        let now = cartesian(percept.speed, percept.direction);
        [now[0] + response[0], now[1] + response[1]]
    }
}

impl Refinements {
    /// Estimates a walker's pace from their entry speed. The more crowded the entry was, the nearer
    /// the estimate is to the gait's typical pace. Someone who hurries keeps their speed, because a
    /// crowd can only have slowed them.
    pub(crate) fn pace(&self, percept: &Percept, gait: &Gait) -> f32 {
        let typical = gait.typical_pace();
        if percept.entry_speed < STANDING_SPEED {
            return typical;
        }
        let excess = percept.entry_speed - typical;
        let crowding = (percept.entry_density - self.free_density).max(0.0);
        let trust = (-self.entry_fade * crowding).exp().max(haste(excess));
        let noise = self.entry_noise * (1.0 - haste(excess.abs()));
        (typical + trust * (1.0 - noise) * excess).max(self.least_pace * typical)
    }
}

/// How much someone hurries whose pace is `excess` m/s above the typical one, from 0 to 1.
pub(crate) fn haste(excess: f32) -> f32 {
    (excess / USUAL_PACE_RANGE).clamp(0.0, 1.0).powi(2)
}
