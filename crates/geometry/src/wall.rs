//! The geometry of one straight wall.

use flaneur_base::Vec2;
use rstar::{AABB, RTreeObject};

/// A straight wall with the walkable side on its left.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Wall {
    pub from: Vec2,
    pub to: Vec2,
}

impl Wall {
    /// The point of the wall nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: Vec2) -> Vec2 {
        let along = self.to - self.from;
        let share = (point - self.from).dot(along) / along.length_squared().max(f64::MIN_POSITIVE);
        self.from + along * share.clamp(0.0, 1.0)
    }

    #[inline]
    pub fn distance_squared(&self, point: Vec2) -> f64 {
        self.nearest(point).distance_squared(point)
    }

    /// Returns the `t` for which the ray `origin + t * direction` meets the wall, if it does.
    #[inline]
    pub fn hit(&self, origin: Vec2, direction: Vec2) -> Option<f64> {
        // One product decides the side of each end, so a ray cannot slip between two joined walls.
        let (from, to) = (self.from - origin, self.to - origin);
        let (from_side, to_side) = (direction.perp_dot(from), direction.perp_dot(to));
        // The ray misses if both ends lie on one side of it, or if the wall is parallel to it.
        if from_side * to_side > 0.0 || from_side == to_side {
            return None;
        }
        let reach = from.perp_dot(to) / (to_side - from_side);
        (reach >= 0.0).then_some(reach)
    }

    /// Whether the wall crosses or touches the segment from `a` to `b`.
    #[inline]
    pub fn blocks(&self, a: Vec2, b: Vec2) -> bool {
        self.hit(a, b - a).is_some_and(|reach| reach <= 1.0)
    }

    /// Whether the segment from `a` to `b` comes nearer than `margin`.
    pub(crate) fn crowds(&self, a: Vec2, b: Vec2, margin: f64) -> bool {
        let path = Wall { from: a, to: b };
        let limit = margin * margin;
        self.blocks(a, b)
            || path.distance_squared(self.from) < limit
            || path.distance_squared(self.to) < limit
            || self.distance_squared(a) < limit
            || self.distance_squared(b) < limit
    }

    /// The unit vector towards the walkable side.
    pub(crate) fn normal(&self) -> Vec2 {
        (self.to - self.from).perp().normalize_or_zero()
    }
}

impl RTreeObject for Wall {
    type Envelope = AABB<[f64; 2]>;

    fn envelope(&self) -> Self::Envelope {
        AABB::from_corners(self.from.to_array(), self.to.to_array())
    }
}
