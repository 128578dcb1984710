//! Optimal reciprocal collision avoidance (van den Berg, Guy, Lin and Manocha 2011).

use flaneur_base::Vec2;
use flaneur_learn::Rng;
use flaneur_tracks::Arrival;

use super::contact::without_overlap;
use super::half_planes::{HalfPlane, Solver};
use super::pace_of;
use crate::agent::WALL_MARGIN;
use crate::{Motion, Peer, View};

/// The nearest so many people within so many metres are avoided.
const NEIGHBOURS: (usize, f64) = (10, 2.5);
/// Dodging may take this many times the pace.
const MOST_HASTE: f64 = 1.15;
/// Radians by which the wish is turned from someone dead ahead. The method has no other way out
/// of a symmetric meeting.
const NUDGE: f64 = 0.15;

/// In metres and seconds. An agent's mind is its pace.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Orca {
    pub radius: f64,
    /// How long a velocity must be free of collisions with people, and with walls.
    pub horizon: f64,
    pub wall_horizon: f64,
    /// The time in which the wish returns to the preferred velocity.
    pub relaxation: f64,
}

impl Default for Orca {
    fn default() -> Self {
        Self { radius: 0.2, horizon: 1.0, wall_horizon: 0.2, relaxation: 0.3 }
    }
}

#[derive(Debug, Default)]
pub struct Scratch {
    near: Vec<(Vec2, Peer)>,
    solver: Solver,
}

impl Motion for Orca {
    type Mind = f64;
    type Scratch = Scratch;

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> f64 {
        pace_of(arrival, rng)
    }

    fn decide(&self, view: &View, pace: &mut f64, _: &mut Rng, scratch: &mut Scratch) -> Vec2 {
        let (Scratch { near, solver }, me, top_speed) = (scratch, view.me(), MOST_HASTE * *pace);
        near.clear();
        view.others(NEIGHBOURS.1, |offset, other| near.push((offset, *other)));
        if near.len() > NEIGHBOURS.0 {
            near.select_nth_unstable_by_key(NEIGHBOURS.0, |own| own.0.length_squared().to_bits());
            near.truncate(NEIGHBOURS.0);
        }

        solver.planes.clear();
        let walls = view.walls_within(WALL_MARGIN + top_speed * self.wall_horizon);
        solver.planes.extend(walls.map(|offset| HalfPlane {
            normal: -offset.normalize_or_zero(),
            least: (WALL_MARGIN - offset.length()).min(0.0) / self.wall_horizon,
        }));
        let (hard, mut nudge) = (solver.planes.len(), 0.0);
        // Who gets nowhere squeezes past, or a door would stay blocked by an arch of people.
        let girth = view.girth();
        let reach = 2.0 * self.radius * (1.15 - 0.05 * view.stalled).clamp(0.7, 1.0) * girth;
        for &(offset, other) in near.iter() {
            let (velocities, times) = ([me.velocity, other.velocity], [self.horizon, view.tick]);
            solver.planes.push(HalfPlane::avoiding(offset, velocities, reach, times, 0.5));
            let lateral = me.aim.perp_dot(offset);
            if me.aim.dot(other.aim) <= 0.0 && me.aim.dot(offset) > 0.0 && lateral.abs() < reach {
                nudge += view.side_away_from(lateral);
            }
        }
        let preferred = view.preferred(*pace);
        let preferred = preferred + preferred.perp() * NUDGE * f64::clamp(nudge, -1.0, 1.0);
        let wish = me.velocity.lerp(preferred, (view.tick / self.relaxation).min(1.0));
        let velocity = solver.solve(wish, top_speed, hard);
        near.retain(|own| own.0.length_squared() < (reach + 2.0 * top_speed * view.tick).powi(2));
        without_overlap(velocity, near, 1.4 * self.radius * girth, view.tick)
    }
}
