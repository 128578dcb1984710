//! Places the waypoints that lead round the corners of a floor.

use flaneur_base::Vec2;

use crate::{Floor, MARGIN};

/// How wide of a corner a route passes where there is room, in metres.
const BERTH: f64 = 0.25;

/// Waypoints on a polygon drawn round each jutting corner.
pub(crate) fn corners(floor: &Floor) -> Vec<Vec2> {
    let mut found = Vec::new();
    for ring in floor.rings() {
        for (i, &tip) in ring.iter().enumerate() {
            let before = (tip - ring[(i + ring.len() - 1) % ring.len()]).normalize();
            let after = (ring[(i + 1) % ring.len()] - tip).normalize();
            let turn = after.perp_dot(before).atan2(after.dot(before));
            if turn < 1e-9 {
                continue;
            }
            let gap = gap_at(floor, tip, before, after);
            // In a narrow place, keep to the middle and hug the arc more closely.
            let widest_turn: f64 = if gap < 3.0 * BERTH { 30.0 } else { 100.0 };
            let pieces = (turn / widest_turn.to_radians() - 1e-9).ceil();
            let radius = BERTH.min(0.5 * gap) / (0.5 * turn / pieces).cos();
            for piece in 0..pieces as usize {
                let angle = -turn * (piece as f64 + 0.5) / pieces;
                let place = tip + Vec2::from_angle(angle).rotate(before.perp()) * radius;
                if floor.clearance(place, BERTH) >= MARGIN && floor.contains(place) {
                    found.push(place);
                }
            }
        }
    }
    found
}

/// The distance to the nearest wall that faces the tip of a corner.
fn gap_at(floor: &Floor, tip: Vec2, before: Vec2, after: Vec2) -> f64 {
    let mut gap = 3.0 * BERTH;
    floor.walls_near(tip, gap, |wall| {
        let offset = wall.nearest(tip) - tip;
        let slack = 0.05 * offset.length();
        let faces = offset.dot(before) >= -slack
            && offset.dot(after) <= slack
            && offset.dot(before.perp() + after.perp()) > 0.0;
        if faces && offset.length() > 1e-6 {
            gap = gap.min(offset.length());
        }
    });
    gap
}
