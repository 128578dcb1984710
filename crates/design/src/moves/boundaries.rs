//! Made-up boundaries, for the surrogate to learn on.

use flaneur_base::{Rng, Vec2};
use rand::RngExt;

use crate::Layout;

/// A box, an L, a T, a U or a box with slanted sides, of about so many m².
pub fn made_up_boundary(area: f64, rng: &mut Rng) -> Layout {
    let [a, b, c] =
        [rng.random_range(0.25..0.4), rng.random_range(0.6..0.75), rng.random_range(0.4..0.6)];
    let corners: &[[f64; 2]] = match rng.random_range(0..5) {
        0 => &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        1 => &[[0.0, 0.0], [1.0, 0.0], [1.0, c], [b, c], [b, 1.0], [0.0, 1.0]],
        2 => &[[0.0, 0.0], [1.0, 0.0], [1.0, c], [b, c], [b, 1.0], [a, 1.0], [a, c], [0.0, c]],
        3 => &[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [b, 1.0], [b, c], [a, c], [a, 1.0], [0.0, 1.0]],
        _ => &[[0.0, 0.0], [1.0, 0.0], [b + 0.2, 1.0], [a - 0.15, 1.0]],
    };
    let stretch = Vec2::new(rng.random_range(1.0..2.2), 1.0);
    let ring = Vec::from_iter(corners.iter().map(|&own| Vec2::from(own) * stretch));
    let scale = (area * rng.random_range(0.7..1.4) / flaneur_geometry::area(&ring)).sqrt();
    Layout::bare(ring.into_iter().map(|own| (own * scale).round()).collect(), Vec2::ZERO)
}
