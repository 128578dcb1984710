//! Keeps bodies out of each other.

use flaneur_base::Vec2;

use crate::Peer;

/// Centres are kept `body` apart. Each of two agents may use up half of the room between them in
/// a tick. `near` holds each neighbour's offset.
pub(super) fn without_overlap(
    mut velocity: Vec2,
    near: &[(Vec2, Peer)],
    body: f64,
    tick: f64,
) -> Vec2 {
    for _ in 0..3 {
        let before = velocity;
        for &(offset, other) in near {
            let distance = offset.length();
            let normal = offset / distance.max(1e-9);
            let receding = other.velocity.dot(normal).max(0.0);
            let allowed = 0.5 * (receding + (distance - body) / tick);
            velocity -= normal * (velocity.dot(normal) - allowed).max(0.0);
        }
        if velocity == before {
            break;
        }
    }
    velocity
}
