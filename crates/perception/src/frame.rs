//! A walker's own axes.

use flaneur_base::Vec2;

/// Axes whose x points at the walker's target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Frame(Vec2);

impl Frame {
    pub fn towards(position: Vec2, target: Vec2) -> Self {
        Self((target - position).normalize_or(Vec2::X))
    }

    #[inline]
    pub fn to_local(self, world: Vec2) -> Vec2 {
        Vec2::new(self.0.dot(world), self.0.perp_dot(world))
    }

    #[inline]
    pub fn to_world(self, local: Vec2) -> Vec2 {
        self.0.rotate(local)
    }

    /// The direction of a world vector in this frame, in radians. It is zero for a zero vector.
    pub fn direction(self, world: Vec2) -> f32 {
        let local = self.to_local(world);
        if local.length_squared() < 1e-12 { 0.0 } else { (local.y as f32).atan2(local.x as f32) }
    }
}
