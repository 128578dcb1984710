//! The principal axes of a tree's points. Features are correlated, so boxes along these axes are
//! much tighter than boxes along the features. A rotation changes no distance.

use linfa_linalg::eigh::Eigh;
use ndarray::{Array2, Axis};

use super::row::{RESPONSE, Row, WIDTH};

/// The axes are found from about this many points.
const SAMPLED_POINTS: usize = 4096;

/// Finds the rotation to the principal axes. Row `i` holds what feature `i` adds to each axis.
pub(super) fn principal_axes(rows: &[Row], dims: usize) -> Vec<Row> {
    let stride = rows.len().div_ceil(SAMPLED_POINTS).max(1);
    let shape = (rows.len().div_ceil(stride), dims);
    let points = Array2::from_shape_fn(shape, |(row, dim)| f64::from(rows[row * stride][dim]));
    let centred = points.mean_axis(Axis(0)).map(|mean| &points - &mean);
    // A plain loop sums these, since a matrix product rounds differently on different processors.
    let scatter = centred.map(|centred| {
        Array2::from_shape_fn((dims, dims), |(a, b)| {
            centred.rows().into_iter().map(|point| point[a] * point[b]).sum::<f64>()
        })
    });
    // The axes are the eigenvectors of the scatter matrix. If there are no points, or the solver
    // fails, the features are left unrotated.
    let axes = scatter.and_then(|scatter| scatter.eigh().ok()).map(|(_, axes)| axes);
    let axes = axes.filter(|axes| axes.iter().all(|value| value.is_finite()));
    let axes = axes.unwrap_or_else(|| Array2::eye(dims));
    // There are only `dims` axes, so the rest of each row is zero.
    let row = |dim| {
        std::array::from_fn(|axis| axes.get((dim, axis)).map_or(0.0, |&factor| factor as f32))
    };
    (0..dims).map(row).collect()
}

/// Rotates the features of `row` to `axes`, and keeps its response.
#[inline(always)]
pub(super) fn rotate(axes: &[Row], row: &Row) -> Row {
    let mut rotated = [0.0; WIDTH];
    for (axis, value) in axes.iter().zip(row) {
        for lane in 0..WIDTH {
            rotated[lane] += axis[lane] * value;
        }
    }
    rotated[RESPONSE..].copy_from_slice(&row[RESPONSE..]);
    rotated
}
