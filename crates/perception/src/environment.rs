//! The walls that a walker senses.

use std::sync::LazyLock;

use flaneur_base::Vec2;
use flaneur_geometry::Wall;

use crate::{Percept, SLICES};

/// Below this speed in m/s, a walker has no direction of travel and looks at its target.
const LEAST_HEADING_SPEED: f64 = 0.2;

/// One ray through the middle of each 10° slice.
static RAYS: LazyLock<[Vec2; SLICES]> = LazyLock::new(|| {
    std::array::from_fn(|slice| Vec2::from_angle((10.0 * slice as f64 - 55.0).to_radians()))
});

/// The directions in which a walker with this velocity looks for walls, in its frame.
pub fn sight_lines(velocity: Vec2) -> [Vec2; SLICES] {
    let heading =
        if velocity.length() < LEAST_HEADING_SPEED { Vec2::X } else { velocity.normalize() };
    RAYS.map(|ray| heading.rotate(ray))
}

/// Fills in the percept's distances to walls: along each sight line, to the left and to the right.
/// `walls` and `velocity` are in the walker's frame, with the walker at the origin.
pub(crate) fn sense_walls(walls: &[Wall], velocity: Vec2, range: f64, percept: &mut Percept) {
    let cast = |ray: Vec2| {
        walls.iter().filter_map(|wall| wall.hit(Vec2::ZERO, ray)).fold(range, f64::min) as f32
    };
    percept.wall_distance = sight_lines(velocity).map(cast);
    percept.wall_left = cast(Vec2::Y);
    percept.wall_right = cast(-Vec2::Y);
}
