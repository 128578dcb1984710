//! The principal axes of a tree's points. Features are correlated, so boxes along these axes are
//! much tighter than boxes along the features. A rotation changes no distance.

use linfa_linalg::eigh::Eigh;
use ndarray::{Array2, Axis};

use super::{RESPONSE, Row, WIDTH};

/// The axes are found from about this many points.
const ENOUGH: usize = 4096;

/// For each feature, what it adds to each axis.
pub(super) fn principal(rows: &[Row], dims: usize) -> Vec<Row> {
    let stride = rows.len().div_ceil(ENOUGH).max(1);
    let shape = (rows.len().div_ceil(stride), dims);
    let points = Array2::from_shape_fn(shape, |(row, dim)| f64::from(rows[row * stride][dim]));
    let centred = points.mean_axis(Axis(0)).map(|mean| &points - &mean);
    // Summed by hand, since a matrix product rounds differently from one processor to the next.
    let scatter = centred.map(|own| {
        Array2::from_shape_fn((dims, dims), |(a, b)| {
            own.rows().into_iter().map(|point| point[a] * point[b]).sum::<f64>()
        })
    });
    let axes = scatter.and_then(|own| own.eigh().ok()).map(|(_, axes)| axes);
    let axes = axes.filter(|own| own.iter().all(|value| value.is_finite()));
    let axes = axes.unwrap_or_else(|| Array2::eye(dims));
    let row =
        |dim| std::array::from_fn(|axis| axes.get((dim, axis)).map_or(0.0, |&own| own as f32));
    (0..dims).map(row).collect()
}

/// The features of `row` along `axes`, and its response.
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
