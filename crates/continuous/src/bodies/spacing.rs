//! Keeps any two centres apart.
//!
//! In one tick, each of two agents may use up half of the room between them. So they stay apart
//! without knowing each other's move, and also if one of the two moves is taken back.

use flaneur_base::Vec2;
use flaneur_geometry::Wall;

use crate::motion::View;

/// No two centres come nearer than this many metres. Tracked heads in a crush come about as near.
pub const LEAST_DISTANCE: f64 = 0.16;
/// Keeping off one neighbour can lead into another, so they are checked up to this many times.
const PASSES: usize = 3;
/// A move may pass a limit by this many metres, which is a rounding error.
const TOLERANCE: f64 = 1e-9;

/// The limits that neighbours set on one agent's move. It is working memory, reused for each agent.
#[derive(Debug, Default)]
pub(crate) struct Spacing {
    limits: Vec<Limit>,
}

/// A move may go at most `room` metres in the unit `direction`.
#[derive(Debug, Clone, Copy)]
struct Limit {
    direction: Vec2,
    room: f64,
}

impl Spacing {
    /// Finds the limits on a move of at most `length` metres.
    pub fn look(&mut self, view: &View, length: f64) {
        let here = view.position();
        let reach = LEAST_DISTANCE + 2.0 * length;
        self.limits.clear();
        view.surroundings.crowd.near(here, reach, |index, other| {
            // Two people can meet round the end of a wall, but not through it.
            let keeps_apart = |wall: &Wall| {
                wall.blocks(here, other.position)
                    && wall.from.distance(here).min(wall.to.distance(here)) > reach
            };
            if index != view.surroundings.me && !view.walls.iter().any(keeps_apart) {
                let (direction, distance) = (other.position - here).normalize_and_length();
                let room = 0.5 * (distance - LEAST_DISTANCE).max(0.0);
                self.limits.push(Limit { direction, room });
            }
        });
    }

    /// Makes a move slide along the neighbours that it would run into. It never gets longer.
    pub fn slide(&self, mut shift: Vec2) -> Vec2 {
        for _ in 0..PASSES {
            for &Limit { direction, room } in &self.limits {
                shift -= direction * (shift.dot(direction) - room).max(0.0);
            }
        }
        shift
    }

    /// The share of a move that keeps to all limits.
    pub fn allowed_share(&self, shift: Vec2) -> f64 {
        let share = |&Limit { direction, room }: &Limit| {
            let approach = shift.dot(direction);
            if approach > room + TOLERANCE { room / approach } else { 1.0 }
        };
        self.limits.iter().map(share).fold(1.0, f64::min)
    }
}
