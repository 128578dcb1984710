//! Keeps bodies out of each other.

use flaneur_base::Vec2;

use super::view::Neighbour;

/// Avoiding one neighbour can steer the agent into another, so the neighbours are checked up to
/// this many times.
const PASSES: usize = 3;

/// Changes a velocity so that the agent's centre stays `least_distance` from each neighbour's.
/// In one tick, each of two agents may use up half of the room between them.
pub(crate) fn without_overlap(
    mut velocity: Vec2,
    neighbours: &[Neighbour],
    least_distance: f64,
    tick: f64,
) -> Vec2 {
    for _ in 0..PASSES {
        let before = velocity;
        for &Neighbour { offset, movement } in neighbours {
            let distance = offset.length();
            let normal = offset / distance.max(1e-9);
            // `allowed` is the highest speed towards this neighbour. Any speed above it is removed.
            let receding = movement.velocity.dot(normal).max(0.0);
            let allowed = 0.5 * (receding + (distance - least_distance) / tick);
            velocity -= normal * (velocity.dot(normal) - allowed).max(0.0);
        }
        if velocity == before {
            break;
        }
    }
    velocity
}
