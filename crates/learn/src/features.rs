//! The numbers by which two percepts are alike or not.

use flaneur_perception::{Percept, Situation};
use serde::{Deserialize, Serialize};

use crate::index::{Row, WIDTH};

/// How much each cue of the default method counts in the distance between two percepts.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Weights {
    pub velocity: [f32; 2],
    pub pace: f32,
    pub goal: f32,
    pub walls_in_view: f32,
    pub walls_beside: f32,
    /// For the sectors ahead, to the sides, and behind.
    pub neighbours: [f32; 3],
    pub density: f32,
    pub density_ahead: f32,
    pub headway: f32,
    pub flow: [f32; 2],
    pub threat_side: f32,
    pub company_offset: f32,
    pub company_velocity: f32,
    pub speed_around: f32,
    pub opening: f32,
}

/// A row of features, and how many there are.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Features {
    pub row: Row,
    pub len: usize,
}

impl Features {
    /// Raw units: motion and environment (17), or motion and neighbours (21) in avoidance.
    pub fn published(percept: &Percept, situation: Situation) -> Self {
        let p = percept;
        let mut features = Self { row: [0.0; WIDTH], len: 0 };
        features
            .add(1.0, [p.speed, p.direction, p.mean_speed, p.mean_direction, p.target_distance]);
        match situation {
            Situation::Locomotion => features.add(1.0, p.wall_distance),
            Situation::Avoidance => {
                features.add(1.0, p.neighbour_distance);
                features.add(1.0, p.neighbour_heading);
            }
        }
        features
    }

    /// Weighted, in Cartesian form, and with nearness for distance, so that "nothing" is zero.
    pub fn weighted(percept: &Percept, pace: f32, weights: &Weights) -> Self {
        let (p, w) = (percept, weights);
        let near = |distance: f32| (-distance / 0.5).exp();
        let near_wall = |third: usize| {
            near(p.wall_distance[4 * third..][..4].iter().copied().fold(f32::MAX, f32::min))
        };
        let sector = |sector: usize| near(p.neighbour_distance[sector]);
        let mut features = Self { row: [0.0; WIDTH], len: 0 };
        features.add_pair(w.velocity, cartesian(p.speed, p.direction));
        features.add(w.pace, [pace]);
        features.add(w.goal, [(-p.goal_distance / 2.0).exp()]);
        features.add(w.walls_in_view, [0, 1, 2].map(near_wall));
        features.add(w.walls_beside, [p.wall_left, p.wall_right].map(near));
        features.add(w.neighbours[0], [7, 0, 1].map(sector));
        features.add(w.neighbours[1], [6, 2].map(sector));
        features.add(w.neighbours[2], [5, 4, 3].map(sector));
        features.add(w.density, [p.density]);
        features.add(w.density_ahead, [p.density_ahead]);
        features.add(w.headway, [near(0.5 * p.headway)]);
        features.add_pair(w.flow, p.flow);
        features.add(w.threat_side, [p.threat_side]);
        features.add(w.company_offset, p.company_offset);
        features.add(w.company_velocity, p.company_velocity);
        features.add(w.speed_around, [p.speed_around]);
        features.add(w.opening, [p.opening]);
        features
    }

    /// A cue without weight takes no room.
    fn add<const N: usize>(&mut self, weight: f32, values: [f32; N]) {
        if weight != 0.0 {
            self.row[self.len..self.len + N].copy_from_slice(&values.map(|value| value * weight));
            self.len += N;
        }
    }

    fn add_pair(&mut self, weights: [f32; 2], values: [f32; 2]) {
        self.add(weights[0], [values[0]]);
        self.add(weights[1], [values[1]]);
    }
}

pub(crate) fn cartesian(speed: f32, direction: f32) -> [f32; 2] {
    let (sin, cos) = direction.sin_cos();
    [speed * cos, speed * sin]
}
