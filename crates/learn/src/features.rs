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

/// A row of features, and how many there are.
#[derive(Debug, Clone, Copy)]
pub struct Features {
    pub row: Row,
    pub len: usize,
}

impl Features {
    /// The features of the paper, in raw units. They are the walker's motion, with the walls in
    /// locomotion (17 in all) or with the neighbours in avoidance (21).
    pub(crate) fn published(percept: &Percept, situation: Situation) -> Self {
        let motion = [
            percept.speed,
            percept.direction,
            percept.mean_speed,
            percept.mean_direction,
            percept.target_distance,
        ];
        match situation {
            Situation::Locomotion => Self::unweighted(motion, [percept.wall_distance]),
            Situation::Avoidance => {
                Self::unweighted(motion, [percept.neighbour_distance, percept.neighbour_heading])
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
    /// value for each direction around the walker.
    fn unweighted<const MOTION: usize, const SCANS: usize, const DIRECTIONS: usize>(
        motion: [f32; MOTION],
        scans: [[f32; DIRECTIONS]; SCANS],
    ) -> Self {
        const {
            let len = MOTION + SCANS * DIRECTIONS;
            assert!(len <= MAX_FEATURES, "too many features: raise WIDTH in index/row.rs");
        }
        let len = MOTION + SCANS * DIRECTIONS;
        let mut row = [0.0; WIDTH];
        row[..MOTION].copy_from_slice(&motion);
        row[MOTION..len].copy_from_slice(scans.as_flattened());
        Self { row, len }
    }
}

/// The x and y of the velocity that has this speed and direction.
pub(crate) fn cartesian(speed: f32, direction: f32) -> [f32; 2] {
    let (sin, cos) = direction.sin_cos();
    [speed * cos, speed * sin]
}
