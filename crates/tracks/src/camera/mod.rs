//! From a camera's pixels to metres on the ground.

mod homography;
mod lens;

use flaneur_base::Vec2;

pub use homography::Homography;
pub use lens::Lens;

/// A camera's calibration.
#[derive(Debug, Clone, PartialEq)]
pub struct Projection {
    /// Without a lens, the image is free of distortion.
    pub lens: Option<Lens>,
    pub homography: Homography,
}

impl Projection {
    pub fn scale(metres_per_pixel: Vec2) -> Self {
        Self { lens: None, homography: Homography::scale(metres_per_pixel) }
    }

    /// Returns `None` for a pixel at or above the horizon, or where the lens model fails.
    pub fn to_ground(&self, pixel: Vec2) -> Option<Vec2> {
        let pixel = self.lens.as_ref().map_or(Some(pixel), |lens| lens.undistort(pixel))?;
        self.homography.apply(pixel)
    }
}
