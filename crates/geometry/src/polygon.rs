//! Cuts polygons along straight lines (Sutherland and Hodgman 1974).

use flaneur_base::Vec2;

/// One side of a straight line.
#[derive(Debug, Clone, Copy)]
pub struct Side {
    through: Vec2,
    inwards: Vec2,
}

impl Side {
    pub fn left_of(from: Vec2, to: Vec2) -> Self {
        Self { through: from, inwards: (to - from).perp() }
    }

    /// The points that are nearer to the origin than to `other`.
    pub fn nearer_than(other: Vec2) -> Self {
        Self { through: 0.5 * other, inwards: -other }
    }

    /// The inner sides of an anticlockwise convex polygon.
    pub fn all_of(convex: &[Vec2]) -> impl Iterator<Item = Self> {
        // A very short edge comes from rounding errors. It has no reliable direction, so it is
        // skipped.
        let is_edge = |(from, to): &(Vec2, Vec2)| from.distance_squared(*to) > 1e-18;
        edges(convex).filter(is_edge).map(|(from, to)| Self::left_of(from, to))
    }

    /// How far a point is from the line, up to a constant factor. It is positive on this side.
    pub(crate) fn depth(&self, point: Vec2) -> f64 {
        (point - self.through).dot(self.inwards)
    }
}

/// A polygon that is being clipped. A polygon that is not convex may gain edges of no width, but
/// its area stays right.
#[derive(Debug, Default)]
pub struct Clipper {
    corners: Vec<Vec2>,
    spare: Vec<Vec2>,
}

impl Clipper {
    /// Starts again with the polygon of these corners.
    pub fn start(&mut self, corners: &[Vec2]) {
        self.start_from(Vec2::ZERO, corners);
    }

    /// Starts again with the polygon of these corners, taken relative to `origin`.
    pub fn start_from(&mut self, origin: Vec2, corners: &[Vec2]) {
        self.corners.clear();
        self.corners.extend(corners.iter().map(|&corner| corner - origin));
    }

    /// Cuts away the part of the polygon that is not on `side`.
    pub fn keep(&mut self, side: Side) {
        self.spare.clear();
        for (from, to) in edges(&self.corners) {
            let (from_depth, to_depth) = (side.depth(from), side.depth(to));
            // An edge whose ends lie on opposite sides gives a new corner where it crosses the
            // line.
            if from_depth * to_depth < 0.0 {
                self.spare.push(from + (to - from) * (from_depth / (from_depth - to_depth)));
            }
            if to_depth >= 0.0 {
                self.spare.push(to);
            }
        }
        std::mem::swap(&mut self.corners, &mut self.spare);
    }

    pub fn corners(&self) -> &[Vec2] {
        &self.corners
    }
}

/// The signed area: positive for an anticlockwise ring, and negative for a clockwise one.
pub fn area(ring: &[Vec2]) -> f64 {
    0.5 * edges(ring).map(|(from, to)| (from - ring[0]).perp_dot(to - ring[0])).sum::<f64>()
}

/// The start and the end of each edge. The edge from the last corner to the first comes first.
fn edges(ring: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> {
    ring.last().into_iter().chain(ring).copied().zip(ring.iter().copied())
}
