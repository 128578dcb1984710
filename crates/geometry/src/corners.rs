//! Places the waypoints that lead round the corners of a floor.

use flaneur_base::Vec2;

use crate::floor::Floor;

/// The least distance between a route and a wall, in metres. A passage that is narrower than twice
/// this is closed.
pub const MARGIN: f64 = 0.15;
/// The usual distance in metres between a route and a wall corner, where there is room.
pub const WALL_CLEARANCE: f64 = 0.2;
/// No passage counts as wider than this, in metres.
pub(crate) const WIDEST: f64 = 8.0;
/// A passage is narrow if it is less than this many wall clearances wide.
const NARROW_CLEARANCES: f64 = 3.0;
/// The most degrees that a route turns at one waypoint, and the same in a narrow place.
const WIDEST_TURN: f64 = 100.0;
const WIDEST_NARROW_TURN: f64 = 30.0;
/// The tolerance on the sine of the angle at which a line still grazes a corner.
const GRAZING_SLACK: f64 = 0.02;
/// The tolerance on the cosine of the angle at which a wall still faces a corner.
const FACING_SLACK: f64 = 0.05;

/// A wall corner that juts into the floor.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tip {
    pub position: Vec2,
    /// The unit directions of the wall that ends here, and of the wall that starts here.
    pub before: Vec2,
    pub after: Vec2,
    /// The distance to the nearest wall that faces the tip, or `WIDEST` if that is less.
    pub gap: f64,
    /// The longer side of the box around the whole obstacle or outline.
    pub obstacle_size: f64,
    pub is_narrow: bool,
}

/// A waypoint beside a tip.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Corner {
    pub position: Vec2,
    pub tip: Tip,
    /// The unit vector away from the wall, and the sine of half the turn that is made here. It is
    /// `None` in a narrow place, where the waypoints are too uneven for the test in `may_join`.
    bend: Option<(Vec2, f64)>,
}

impl Corner {
    /// Whether a shortest route can go straight between two corners. Such a line *grazes* both,
    /// which means that it passes each like a tangent.
    pub fn may_join(&self, other: &Self) -> bool {
        let line = other.position - self.position;
        let grazes = |(outward, sine): (Vec2, f64)| {
            line.dot(outward).powi(2) <= (sine + GRAZING_SLACK).powi(2) * line.length_squared()
        };
        self.bend.zip(other.bend).is_none_or(|(start, end)| grazes(start) && grazes(end))
    }
}

/// Places waypoints round each wall corner that juts into the floor. The turn round a corner is
/// split into equal pieces, and each piece gets one waypoint if there is room for it.
pub(crate) fn corners(floor: &Floor, wall_clearance: f64) -> Vec<Corner> {
    let mut found = Vec::new();
    for ring in floor.rings() {
        let low = ring.iter().copied().fold(Vec2::INFINITY, Vec2::min);
        let high = ring.iter().copied().fold(Vec2::NEG_INFINITY, Vec2::max);
        let obstacle_size = (high - low).max_element();
        for (i, &tip) in ring.iter().enumerate() {
            let previous_point = ring[(i + ring.len() - 1) % ring.len()];
            let next_point = ring[(i + 1) % ring.len()];
            let before = (tip - previous_point).normalize();
            let after = (next_point - tip).normalize();
            // The floor lies to the left of a ring, so a corner juts into it where the ring turns
            // right. That gives a positive angle here.
            let turn = after.perp_dot(before).atan2(after.dot(before));
            if turn < 1e-9 {
                continue;
            }
            let gap = gap_at(floor, tip, [before, after], WIDEST);
            // In a narrow place, the route keeps to the middle and turns in smaller pieces.
            let is_narrow = gap < NARROW_CLEARANCES * wall_clearance;
            let widest_turn: f64 = if is_narrow { WIDEST_NARROW_TURN } else { WIDEST_TURN };
            let pieces = (turn / widest_turn.to_radians() - 1e-9).ceil();
            // Dividing by the cosine keeps the lines between the waypoints clear of the tip too.
            let radius = wall_clearance.min(0.5 * gap) / (0.5 * turn / pieces).cos();
            for piece in 0..pieces as usize {
                let angle = -turn * (piece as f64 + 0.5) / pieces;
                let outward = Vec2::from_angle(angle).rotate(before.perp());
                let position = tip + outward * radius;
                if floor.clearance(position, wall_clearance) >= MARGIN && floor.contains(position) {
                    let bend = (!is_narrow).then(|| (outward, (0.5 * turn / pieces).sin()));
                    let tip = Tip { position: tip, before, after, gap, obstacle_size, is_narrow };
                    found.push(Corner { position, tip, bend });
                }
            }
        }
    }
    found
}

/// The distance to the nearest wall that faces the tip of a corner, or `gap` if that is less.
/// `before` and `after` are the unit directions of the two walls that meet at the tip.
fn gap_at(floor: &Floor, tip: Vec2, [before, after]: [Vec2; 2], mut gap: f64) -> f64 {
    floor.walls_near(tip, gap, |wall| {
        let offset = wall.nearest(tip) - tip;
        let slack = FACING_SLACK * offset.length();
        // A wall faces the tip if its nearest point lies between the normals of the two walls that
        // meet at the tip.
        let faces = offset.dot(before) >= -slack
            && offset.dot(after) <= slack
            && offset.dot(before.perp() + after.perp()) > 0.0;
        if faces && offset.length() > 1e-6 {
            gap = gap.min(offset.length());
        }
    });
    gap
}
