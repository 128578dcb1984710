//! Builds a tree: sorts the rows into leaves, then wraps boxes round them.

use rayon::prelude::*;

use super::axes;
use super::leaf::{LEAF, Leaf};
use super::row::{BoundingBox, MAX_FEATURES, Row, WIDTH};
use super::tree::{FAN, Tree, level_sizes};

/// The axis to split along is chosen from at most this many rows.
const SAMPLED_ROWS: usize = 256;

/// Builds a tree over the first `dims` places of `rows`, as the flat data that [`Tree::new`] reads.
///
/// # Panics
///
/// If `dims` is more than [`MAX_FEATURES`].
pub fn build(mut rows: Vec<Row>, dims: usize) -> Vec<f32> {
    assert!(dims <= MAX_FEATURES, "a row holds {MAX_FEATURES} features, not {dims}");
    let axes = axes::principal_axes(&rows, dims);
    rows.par_iter_mut().with_min_len(1024).for_each(|row| *row = axes::rotate(&axes, row));
    // Each entry is a sort key, which `sort_into_leaves` fills in, and the index of a row.
    let mut order: Vec<(f32, u32)> = (0..rows.len() as u32).map(|i| (0.0, i)).collect();
    sort_into_leaves(&rows, dims, &mut order);
    let mut data = Vec::with_capacity(Tree::floats(rows.len(), dims));
    data.extend(axes.as_flattened());
    let mut boxes = Vec::new();
    for leaf in order.chunks(LEAF) {
        let points = Vec::from_iter(leaf.iter().map(|&(_, index)| rows[index as usize]));
        let encoded = Leaf::encode(&points, BoundingBox::of_points(points.iter().copied()), dims);
        data.extend(&encoded);
        // The box must enclose the points as they are stored, after rounding. Otherwise an exact
        // search could miss one.
        let stored = (0..points.len()).map(|lane| Leaf::new(&encoded).row(lane));
        boxes.push(BoundingBox::of_points(stored));
    }
    // Each pass writes one level of nodes, and merges their children's boxes for the level above.
    for _ in level_sizes(rows.len()) {
        for children in boxes.chunks(FAN) {
            for dim in 0..dims {
                push_lanes(&mut data, children.iter().map(|child| child.low[dim]));
                push_lanes(&mut data, children.iter().map(|child| child.high[dim]));
            }
        }
        boxes = boxes
            .chunks(FAN)
            .map(|children| BoundingBox::of_boxes(children.iter().copied()))
            .collect();
    }
    data
}

/// Sorts `order`, which holds a sort key and a row's index, so that each run of [`LEAF`] is a leaf.
/// It splits by position and not by value, so any number of points may be equal.
fn sort_into_leaves(rows: &[Row], dims: usize, order: &mut [(f32, u32)]) {
    if order.len() <= LEAF {
        return;
    }
    let dim = widest_axis(rows, dims, order);
    for (key, index) in order.iter_mut() {
        *key = rows[*index as usize][dim];
    }
    // The number of rows in the left part is a power of two, so that the points of each node stay
    // in one subtree.
    let middle = order.len().next_power_of_two() / 2;
    order.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (left, right) = order.split_at_mut(middle);
    rayon::join(|| sort_into_leaves(rows, dims, left), || sort_into_leaves(rows, dims, right));
}

/// The axis with the largest variance, judged from a few hundred rows.
fn widest_axis(rows: &[Row], dims: usize, order: &[(f32, u32)]) -> usize {
    // Values are taken relative to the first row, so that the sums lose less to rounding.
    let origin = &rows[order[0].1 as usize];
    let (mut sum, mut squares, mut count) = ([0.0; WIDTH], [0.0; WIDTH], 0.0);
    for &(_, index) in order.iter().step_by(order.len().div_ceil(SAMPLED_ROWS)) {
        for (dim, value) in rows[index as usize].iter().enumerate() {
            sum[dim] += value - origin[dim];
            squares[dim] += (value - origin[dim]).powi(2);
        }
        count += 1.0;
    }
    // This is the variance times `count`.
    let spread = |dim: usize| -> f32 { squares[dim] - sum[dim] * sum[dim] / count };
    (0..dims).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0)
}

/// Appends one bound for each child of a node. Missing children are infinitely far from every
/// query.
fn push_lanes(data: &mut Vec<f32>, values: impl Iterator<Item = f32>) {
    data.extend(values.chain(std::iter::repeat(f32::INFINITY)).take(FAN));
}
