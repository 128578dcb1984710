//! One observation of how two cameras disagree. A camera's *shift* is its clock *offset* and its
//! position *bias*.

use flaneur_base::Vec2;
use glam::{DMat3, DVec3, dvec3};

use crate::alignment::Shift;

/// How the positions that two cameras give for one person differ. A shift of the second camera
/// explains a displacement of `bias - velocity * offset`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Difference {
    /// The second camera's position minus the first camera's position.
    pub displacement: Vec2,
    /// The person's velocity at that time.
    pub velocity: Vec2,
    pub variance: f64,
    pub weight: f64,
}

/// The normal equations of least squares for a shift: its offset, and the x and y of its bias.
pub(super) struct NormalEquations {
    pub matrix: DMat3,
    pub vector: DVec3,
}

impl Difference {
    /// Returns the displacement that is left if the second camera has `shift` relative to the
    /// first.
    pub fn residual(&self, shift: Shift) -> Vec2 {
        self.displacement - (shift.bias - self.velocity * shift.offset)
    }

    /// Returns the same observation with the two cameras exchanged.
    pub fn reversed(self) -> Self {
        Self { displacement: -self.displacement, ..self }
    }

    /// Returns, for each axis, how the displacement grows with the offset and the two parts of the
    /// bias.
    fn slopes(&self) -> [DVec3; 2] {
        [dvec3(-self.velocity.x, 1.0, 0.0), dvec3(-self.velocity.y, 0.0, 1.0)]
    }

    /// Adds this observation to the equations for a change of `shift`.
    pub fn add_to(&self, equations: &mut NormalEquations, shift: Shift, weight: f64) {
        for (slope, residual) in self.slopes().into_iter().zip(self.residual(shift).to_array()) {
            equations.matrix +=
                DMat3::from_cols(slope * slope.x, slope * slope.y, slope * slope.z) * weight;
            equations.vector += slope * residual * weight;
        }
    }
}
