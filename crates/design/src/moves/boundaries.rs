//! Made-up boundaries, for training and testing the surrogate, which predicts the costs of layouts.

use flaneur_base::{Rng, Vec2};
use rand::RngExt;

use crate::graph::Layout;

/// Returns a layout that has only a boundary, of about `area` m². It is a box, an L, a T, a U or a
/// box with slanted sides.
pub fn made_up_boundary(area: f64, rng: &mut Rng) -> Layout {
    // The outline is drawn in a unit square. `left` and `right` are the x of its inner corners, and
    // `waist` is their y. It is then stretched and scaled.
    let [left, right, waist] =
        [rng.random_range(0.25..0.4), rng.random_range(0.6..0.75), rng.random_range(0.4..0.6)];
    let corners: &[[f64; 2]] = match rng.random_range(0..5) {
        0 => &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        1 => &[[0.0, 0.0], [1.0, 0.0], [1.0, waist], [right, waist], [right, 1.0], [0.0, 1.0]],
        2 => &[
            [0.0, 0.0],
            [1.0, 0.0],
            [1.0, waist],
            [right, waist],
            [right, 1.0],
            [left, 1.0],
            [left, waist],
            [0.0, waist],
        ],
        3 => &[
            [0.0, 0.0],
            [1.0, 0.0],
            [1.0, 1.0],
            [right, 1.0],
            [right, waist],
            [left, waist],
            [left, 1.0],
            [0.0, 1.0],
        ],
        _ => &[[0.0, 0.0], [1.0, 0.0], [right + 0.2, 1.0], [left - 0.15, 1.0]],
    };
    let aspect = Vec2::new(rng.random_range(1.0..2.2), 1.0);
    let ring = Vec::from_iter(corners.iter().map(|&corner| Vec2::from(corner) * aspect));
    let scale = (area * rng.random_range(0.7..1.4) / flaneur_geometry::area(&ring)).sqrt();
    Layout::bare(ring.into_iter().map(|corner| (corner * scale).round()).collect(), Vec2::ZERO)
}
