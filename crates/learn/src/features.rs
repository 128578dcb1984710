//! Turns a percept into features: the numbers by which it is compared with samples.

use flaneur_perception::{Percept, Situation};
use serde::{Deserialize, Serialize};

use crate::directions::{AlongAcross, Sectors};
use crate::index::{MAX_FEATURES, Row, WIDTH};

/// Over this many metres, the nearness of a wall or a neighbour falls to 1/e.
const NEARNESS_SCALE: f32 = 0.5;
/// Over this many metres, the nearness of the goal falls to 1/e.
const GOAL_SCALE: f32 = 2.0;
/// The *headway* is the distance to the next person straight ahead. It is multiplied by this
/// factor, so its nearness falls more slowly than the nearness of a neighbour.
const HEADWAY_FACTOR: f32 = 0.5;

/// How much each cue of the default method counts in the distance between two percepts. A *cue* is
/// one number made from a percept.
///
/// A new weight needs `#[serde(default)]`. It is then zero in older libraries, whose trees lack
/// that cue.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    pub velocity: AlongAcross,
    pub pace: f32,
    pub goal: f32,
    pub walls_in_view: f32,
    pub walls_beside: f32,
    pub neighbours: Sectors,
    pub density: f32,
    pub density_ahead: f32,
    pub headway: f32,
    pub flow: AlongAcross,
    pub threat_side: f32,
    pub company_offset: f32,
    pub company_velocity: f32,
    pub speed_around: f32,
    pub opening: f32,
}

/// How much each group of features of the published method counts in the distance between two
/// percepts. The groups are those of table 1 in Torrens, Li and Griffin (2011). Only the ratios of
/// the weights matter.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct GroupWeights {
    /// The walker's speed and direction, their means, and the distance to the target.
    pub motion: f32,
    /// The distances to walls, which count in locomotion.
    pub environment: f32,
    /// The distances and headings of other people, which count in avoidance.
    pub neighbours: f32,
}

impl GroupWeights {
    /// These weights leave every feature in its raw unit.
    pub const ONES: Self = Self { motion: 1.0, environment: 1.0, neighbours: 1.0 };

    pub(crate) fn are_ones(&self) -> bool {
        *self == Self::ONES
    }

    pub(crate) fn are_usable(&self) -> bool {
        let weights = [self.motion, self.environment, self.neighbours];
        weights.iter().all(|weight| weight.is_finite() && *weight > 0.0)
    }
}

impl Default for GroupWeights {
    fn default() -> Self {
        Self::ONES
    }
}

/// A row of features, and how many there are.
#[derive(Debug, Clone, Copy)]
pub struct Features {
    pub row: Row,
    pub len: usize,
}

impl Features {
    /// The features of the paper. They are the walker's motion, with the walls in
    /// locomotion (17 in all) or with the neighbours in avoidance (21).
    pub(crate) fn published(
        percept: &Percept,
        situation: Situation,
        weights: &GroupWeights,
    ) -> Self {
        let motion = [
            percept.speed,
            percept.direction,
            percept.mean_speed,
            percept.mean_direction,
            percept.target_distance,
        ];
        match situation {
            Situation::Locomotion => Self::from_groups(
                (weights.motion, motion),
                (weights.environment, [percept.wall_distance]),
            ),
            Situation::Avoidance => {
                let scans = [percept.neighbour_distance, percept.neighbour_heading];
                Self::from_groups((weights.motion, motion), (weights.neighbours, scans))
            }
        }
    }

    /// Builds the features of the default method. Each is a *cue*, which is one number made from
    /// the percept, times its weight. A distance becomes a *nearness*, which falls from 1 towards 0
    /// as the distance grows. `pace` is the walker's desired speed.
    pub(crate) fn weighted(percept: &Percept, pace: f32, weights: &Weights) -> Self {
        let nearness = |distance: f32| (-distance / NEARNESS_SCALE).exp();
        // The field of view has twelve slices. The nearest wall in each third of them counts.
        let wall_in_view = |third: usize| {
            let distances = &percept.wall_distance[4 * third..][..4];
            let least_distance = distances.iter().copied().fold(f32::MAX, f32::min);
            nearness(least_distance)
        };
        // Sector 0 faces the target, and the other seven follow anticlockwise.
        let neighbour_in = |sector: usize| nearness(percept.neighbour_distance[sector]);
        let [velocity_along, velocity_across] = cartesian(percept.speed, percept.direction);
        let [flow_along, flow_across] = percept.flow;
        let [company_ahead, company_aside] = percept.company_offset;
        let [company_along, company_across] = percept.company_velocity;
        Self::from_cues([
            (weights.velocity.along, velocity_along),
            (weights.velocity.across, velocity_across),
            (weights.pace, pace),
            (weights.goal, (-percept.goal_distance / GOAL_SCALE).exp()),
            (weights.walls_in_view, wall_in_view(0)),
            (weights.walls_in_view, wall_in_view(1)),
            (weights.walls_in_view, wall_in_view(2)),
            (weights.walls_beside, nearness(percept.wall_left)),
            (weights.walls_beside, nearness(percept.wall_right)),
            (weights.neighbours.ahead, neighbour_in(7)),
            (weights.neighbours.ahead, neighbour_in(0)),
            (weights.neighbours.ahead, neighbour_in(1)),
            (weights.neighbours.beside, neighbour_in(6)),
            (weights.neighbours.beside, neighbour_in(2)),
            (weights.neighbours.behind, neighbour_in(5)),
            (weights.neighbours.behind, neighbour_in(4)),
            (weights.neighbours.behind, neighbour_in(3)),
            (weights.density, percept.density),
            (weights.density_ahead, percept.density_ahead),
            (weights.headway, nearness(HEADWAY_FACTOR * percept.headway)),
            (weights.flow.along, flow_along),
            (weights.flow.across, flow_across),
            (weights.threat_side, percept.threat_side),
            (weights.company_offset, company_ahead),
            (weights.company_offset, company_aside),
            (weights.company_velocity, company_along),
            (weights.company_velocity, company_across),
            (weights.speed_around, percept.speed_around),
            (weights.opening, percept.opening),
        ])
    }

    /// Makes a row from pairs of a weight and a value. A cue whose weight is zero is left out.
    ///
    /// ```
    /// use flaneur_learn::{index::MAX_FEATURES, kernels::Features};
    /// let full = Features::from_cues([(2.0, 3.0); MAX_FEATURES]);
    /// assert_eq!(full.row[MAX_FEATURES - 1..], [6.0, 0.0, 0.0]);
    /// ```
    ///
    /// One more cue would overwrite the response, so it does not compile:
    ///
    /// ```compile_fail,E0080
    /// use flaneur_learn::{index::MAX_FEATURES, kernels::Features};
    /// Features::from_cues([(2.0, 3.0); MAX_FEATURES + 1]);
    /// ```
    #[inline(always)]
    pub fn from_cues<const CUES: usize>(cues: [(f32, f32); CUES]) -> Self {
        const { assert!(CUES <= MAX_FEATURES, "too many features: raise WIDTH in index/row.rs") };
        let mut features = Self { row: [0.0; WIDTH], len: 0 };
        for (weight, value) in cues {
            if weight != 0.0 {
                features.row[features.len] = value * weight;
                features.len += 1;
            }
        }
        features
    }

    /// Makes a row from the values of `motion`, followed by those of each scan. A *scan* has one
    /// value for each direction around the walker. Each group comes with its weight.
    ///
    /// The weights are scaled so that their mean square over the row is 1. Distances then keep
    /// their usual size, and one threshold for a far query serves under any weights.
    fn from_groups<const MOTION: usize, const SCANS: usize, const DIRECTIONS: usize>(
        (motion_weight, motion): (f32, [f32; MOTION]),
        (scan_weight, scans): (f32, [[f32; DIRECTIONS]; SCANS]),
    ) -> Self {
        const {
            let len = MOTION + SCANS * DIRECTIONS;
            assert!(len <= MAX_FEATURES, "too many features: raise WIDTH in index/row.rs");
        }
        let len = MOTION + SCANS * DIRECTIONS;
        let mut row = [0.0; WIDTH];
        row[..MOTION].copy_from_slice(&motion);
        row[MOTION..len].copy_from_slice(scans.as_flattened());
        let sum_of_squares = MOTION as f32 * motion_weight * motion_weight
            + (len - MOTION) as f32 * scan_weight * scan_weight;
        let scale = (sum_of_squares / len as f32).sqrt();
        for (index, value) in row[..len].iter_mut().enumerate() {
            let weight = if index < MOTION { motion_weight } else { scan_weight };
            *value *= weight / scale;
        }
        Self { row, len }
    }
}

/// The x and y of the velocity that has this speed and direction.
pub(crate) fn cartesian(speed: f32, direction: f32) -> [f32; 2] {
    let (sin, cos) = direction.sin_cos();
    [speed * cos, speed * sin]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(weights: GroupWeights, situation: Situation) -> Vec<f32> {
        let percept = Percept {
            speed: 1.0,
            direction: 1.0,
            mean_speed: 1.0,
            mean_direction: 1.0,
            target_distance: 1.0,
            wall_distance: [1.0; _],
            neighbour_distance: [1.0; _],
            neighbour_heading: [1.0; _],
            ..Percept::default()
        };
        let features = Features::published(&percept, situation, &weights);
        features.row[..features.len].to_vec()
    }

    #[test]
    fn group_weights_change_the_ratios_of_features_and_keep_the_length_of_a_row() {
        let weights = GroupWeights { motion: 2.0, environment: 200.0, neighbours: 0.5 };
        for (situation, len, ratio) in
            [(Situation::Locomotion, 17, 100.0), (Situation::Avoidance, 21, 0.25)]
        {
            assert_eq!(row(GroupWeights::ONES, situation), vec![1.0; len]);
            let row = row(weights, situation);
            let sum_of_squares: f32 = row.iter().map(|value| value * value).sum();
            assert!((row[len - 1] / row[0] - ratio).abs() < 1e-3);
            assert!((sum_of_squares - len as f32).abs() < 1e-3);
        }
    }
}
