//! OpenCV's pinhole camera, with radial and tangential distortion.

use flaneur_base::{Error, Result, Vec2};
use glam::{DMat2, DMat3};

#[derive(Debug, Clone, PartialEq)]
pub struct Lens {
    matrix: DMat3,
    /// k1, k2, p1, p2, k3, k4, k5, k6
    distortion: [f64; 8],
}

impl Lens {
    /// Checks a camera matrix, and distortion coefficients in OpenCV's order. Missing coefficients
    /// are zero, and any after the eighth must be zero.
    pub fn new(rows: [[f64; 3]; 3], coefficients: &[f64]) -> Result<Self> {
        let matrix = DMat3::from_cols_array_2d(&rows).transpose();
        if rows[2] != [0.0, 0.0, 1.0] || !matrix.inverse().is_finite() {
            let remedy = "give [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]";
            return Err(Error::new("the camera matrix is not one", remedy));
        }
        let is_supported =
            |(index, value): (usize, &f64)| value.is_finite() && (index < 8 || *value == 0.0);
        let has_too_few = (1..4).contains(&coefficients.len());
        if has_too_few || !coefficients.iter().enumerate().all(is_supported) {
            let remedy = "give 4, 5 or 8 numbers in OpenCV's order: k1, k2, p1, p2, k3, k4, k5, k6";
            return Err(Error::new("the distortion is of no known model", remedy));
        }
        let distortion = std::array::from_fn(|i| coefficients.get(i).copied().unwrap_or(0.0));
        Ok(Self { matrix, distortion })
    }

    pub(super) fn matrix(&self) -> DMat3 {
        self.matrix
    }

    /// Finds where a perfect lens would have put `pixel`, by Newton's method. Returns `None` if the
    /// search does not converge, or where the model folds back, so that several rays give the same
    /// pixel. That can happen outside the calibrated part of the image.
    pub fn undistort(&self, pixel: Vec2) -> Option<Vec2> {
        /// The step of the finite differences that estimate the slopes.
        const NUDGE: f64 = 1e-7;
        /// The search gives up after this many steps.
        const MOST_ITERATIONS: usize = 30;
        /// The search ends when it misses by less than this many focal lengths.
        const TOLERANCE: f64 = 1e-11;
        if self.distortion == [0.0; 8] {
            return Some(pixel);
        }
        // A ray is given by the point where it crosses the plane z = 1 in front of the camera.
        let seen = self.matrix.inverse().transform_point2(pixel);
        let mut ray = seen;
        for _ in 0..MOST_ITERATIONS {
            let distorted = self.distort(ray);
            let slope = |axis: Vec2| (self.distort(ray + axis * NUDGE) - distorted) / NUDGE;
            let slopes = DMat2::from_cols(slope(Vec2::X), slope(Vec2::Y));
            let folds_back = slopes.determinant() <= 0.0 || slopes.x_axis.x <= 0.0;
            if folds_back {
                return None;
            }
            if distorted.distance(seen) < TOLERANCE {
                return Some(self.matrix.transform_point2(ray));
            }
            ray += slopes.inverse() * (seen - distorted);
        }
        None
    }

    /// Where the lens moves a point of the plane z = 1, by OpenCV's formula.
    fn distort(&self, ray: Vec2) -> Vec2 {
        let [k1, k2, p1, p2, k3, k4, k5, k6] = self.distortion;
        let Vec2 { x, y } = ray;
        let r_squared = ray.length_squared();
        let radial = (1.0 + r_squared * (k1 + r_squared * (k2 + r_squared * k3)))
            / (1.0 + r_squared * (k4 + r_squared * (k5 + r_squared * k6)));
        let tangential = Vec2::new(
            2.0 * p1 * x * y + p2 * (r_squared + 2.0 * x * x),
            2.0 * p2 * x * y + p1 * (r_squared + 2.0 * y * y),
        );
        ray * radial + tangential
    }
}
