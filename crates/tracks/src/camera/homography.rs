//! The projective map between an image and flat ground (Hartley and Zisserman, 2004, chapter 4).

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2};
use glam::{DMat3, DQuat, DVec3};
use linfa_linalg::eigh::{EigSort, Eigh};
use ndarray::Array2;

use super::Lens;

/// A map from pixels to the ground. The sign of the matrix is chosen so that a pixel which shows
/// the ground maps to a positive third coordinate.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Homography(DMat3);

impl Homography {
    pub fn scale(factor: Vec2) -> Self {
        Self(DMat3::from_scale(factor))
    }

    /// Takes a matrix that maps pixels to the ground. The matrix alone does not tell which side of
    /// the horizon is the ground; see [`Self::facing`].
    pub fn from_rows(rows: [[f64; 3]; 3]) -> Result<Self> {
        let matrix = DMat3::from_cols_array_2d(&rows).transpose();
        if !matrix.is_finite() || !matrix.inverse().is_finite() {
            let remedy = "give three rows of three numbers that map pixels to the ground";
            return Err(Error::new("the homography cannot be inverted", remedy));
        }
        Ok(Self(matrix))
    }

    /// The same map, with `pixel` on the ground's side of the horizon.
    pub fn facing(self, pixel: Vec2) -> Self {
        // A pixel of the ground must get a positive third coordinate. Negating the matrix changes
        // that sign, and leaves all positions as they are.
        let sign = (self.0 * pixel.extend(1.0)).z.signum();
        Self(self.0 * sign)
    }

    /// The map to the plane z = 0, for a camera with OpenCV's rotation vector and translation.
    pub fn from_pose(lens: &Lens, rotation: [f64; 3], translation: [f64; 3]) -> Result<Self> {
        let turn = DMat3::from_quat(DQuat::from_scaled_axis(rotation.into()));
        let to_image =
            lens.matrix() * DMat3::from_cols(turn.x_axis, turn.y_axis, translation.into());
        let to_ground = to_image.inverse();
        if !to_ground.is_finite() {
            return Err(Error::new(
                "the camera lies in the ground's plane",
                "check `rvec` and `tvec`",
            ));
        }
        Ok(Self(to_ground))
    }

    /// The least-squares fit to pairs of a pixel and its position on the ground, by the normalised
    /// direct linear transform.
    pub fn fit(pairs: &[(Vec2, Vec2)]) -> Result<Self> {
        let unfit = |cause: &str| {
            Error::new(cause, "give four or more points, spread out and no three on one line")
        };
        if pairs.len() < 4 {
            return Err(unfit("there are fewer than four point pairs"));
        }
        let normalise_pixel = normaliser(pairs.iter().map(|&(pixel, _)| pixel));
        let normalise_place = normaliser(pairs.iter().map(|&(_, place)| place));
        let mut normal_matrix = Array2::<f64>::zeros((9, 9));
        for &(pixel, place) in pairs {
            let p = normalise_pixel * pixel.extend(1.0);
            let q = normalise_place.transform_point2(place);
            // Each pair gives two linear equations in the nine entries of the homography. With
            // these as the rows of A, the normal matrix is AᵀA.
            for parts in [[p, DVec3::ZERO, -q.x * p], [DVec3::ZERO, p, -q.y * p]] {
                // The nine coefficients of an equation are given as three vectors of three.
                let coefficient = |i: usize| parts[i / 3][i % 3];
                normal_matrix
                    .indexed_iter_mut()
                    .for_each(|((i, j), sum)| *sum += coefficient(i) * coefficient(j));
            }
        }
        let degenerate = || unfit("the point pairs do not fix a homography");
        let is_finite = normal_matrix.iter().all(|sum| sum.is_finite());
        let solved = if is_finite { normal_matrix.eigh().ok() } else { None };
        let (eigenvalues, eigenvectors) = solved.ok_or_else(degenerate)?.sort_eig_asc();
        // The best fit is the eigenvector of the smallest eigenvalue.
        let normalised_fit =
            DMat3::from_cols_array(&std::array::from_fn(|i| eigenvectors[(i, 0)])).transpose();
        // A second eigenvalue near zero means that many maps fit. A determinant near zero means
        // that the map flattens the image to a line.
        if eigenvalues[1] < 1e-9 * eigenvalues[8] || normalised_fit.determinant().abs() < 1e-6 {
            return Err(degenerate());
        }
        let fitted =
            Self(normalise_place.inverse() * normalised_fit * normalise_pixel).facing(pairs[0].0);
        if pairs.iter().any(|&(pixel, _)| fitted.apply(pixel).is_none()) {
            let remedy = "check that each pixel is paired with its own place";
            return Err(Error::new("the point pairs fold the ground over itself", remedy));
        }
        Ok(fitted)
    }

    /// The same map, with its results multiplied by `factor`.
    pub fn times(self, factor: f64) -> Self {
        Self(DMat3::from_scale(Vec2::splat(factor)) * self.0)
    }

    /// The position on the ground, or `None` for a pixel at or above the horizon.
    pub fn apply(&self, pixel: Vec2) -> Option<Vec2> {
        let mapped = self.0 * pixel.extend(1.0);
        let place = mapped.truncate() / mapped.z;
        (mapped.z > 0.0 && place.abs().max_element() < MAX_COORDINATE).then_some(place)
    }
}

/// The transform that gives the points a mean of zero and a mean length of one.
fn normaliser(points: impl ExactSizeIterator<Item = Vec2> + Clone) -> DMat3 {
    let count = points.len() as f64;
    let mean = points.clone().sum::<Vec2>() / count;
    let spread = points.map(|point| point.distance(mean)).sum::<f64>() / count;
    DMat3::from_scale(Vec2::splat(spread.recip())) * DMat3::from_translation(-mean)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pairs(points: &[[f64; 4]]) -> Vec<(Vec2, Vec2)> {
        points.iter().map(|&[u, v, x, y]| (Vec2::new(u, v), Vec2::new(x, y))).collect()
    }

    #[test]
    fn a_trapezium_becomes_a_square_also_on_a_map() {
        for [x, y] in [[0.0, 0.0], [5e5, 5.6e6]] {
            let fitted = Homography::fit(&pairs(&[
                [0.0, 600.0, x, y],
                [900.0, 600.0, x + 10.0, y],
                [600.0, 200.0, x + 10.0, y + 10.0],
                [300.0, 200.0, x, y + 10.0],
            ]))
            .unwrap();
            // Diagonals cross at the centre in any perspective. The sides meet at row 0.
            let centre = fitted.apply(Vec2::new(450.0, 300.0)).unwrap();
            assert!(centre.distance(Vec2::new(x + 5.0, y + 5.0)) < 1e-6, "{centre}");
            assert_eq!(fitted.apply(Vec2::new(450.0, -1.0)), None);
        }
    }

    #[test]
    fn points_on_a_line_or_in_the_wrong_order_are_refused() {
        for points in [
            [[0., 0., 0., 0.], [1., 1., 1., 0.], [2., 2., 1., 1.], [0., 5., 0., 1.]],
            [[0., 0., 0., 0.], [1., 0., 1., 0.], [1., 1., 0., 1.], [0., 1., 1., 1.]],
            [[1.0; 4]; 4],
        ] {
            assert!(Homography::fit(&pairs(&points)).is_err(), "{points:?}");
        }
    }
}
