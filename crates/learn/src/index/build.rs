//! Builds a tree: sorts the rows into leaves, then wraps boxes round them.

use rayon::prelude::*;

use super::{FAN, LEAF, Leaf, Row, Tree, WIDTH, axes, level_sizes};

/// The flat tree over the first `dims` places of `rows`.
pub fn build(mut rows: Vec<Row>, dims: usize) -> Vec<f32> {
    let axes = axes::principal(&rows, dims);
    rows.par_iter_mut().with_min_len(1024).for_each(|row| *row = axes::rotate(&axes, row));
    let mut order: Vec<(f32, u32)> = (0..rows.len() as u32).map(|i| (0.0, i)).collect();
    split(&rows, dims, &mut order);
    let mut data = Vec::with_capacity(Tree::floats(rows.len(), dims));
    data.extend(axes.as_flattened());
    let mut boxes = Vec::new();
    for leaf in order.chunks(LEAF) {
        let points = Vec::from_iter(leaf.iter().map(|&(_, index)| rows[index as usize]));
        let encoded = Leaf::encode(&points, enclose(points.iter().map(|&own| (own, own))), dims);
        data.extend(encoded.as_flattened());
        // The box is of the points as they are stored, or an exact search could miss one.
        let stored = (0..points.len()).map(|lane| Leaf::new(&encoded).row(lane));
        boxes.push(enclose(stored.map(|own| (own, own))));
    }
    for _ in level_sizes(rows.len()) {
        for children in boxes.chunks(FAN) {
            for dim in 0..dims {
                push_lanes(&mut data, children.iter().map(|(low, _)| low[dim]));
                push_lanes(&mut data, children.iter().map(|(_, high)| high[dim]));
            }
        }
        boxes = boxes.chunks(FAN).map(|children| enclose(children.iter().copied())).collect();
    }
    data
}

/// Splits by position, not by value, so any number of equal points is fine.
fn split(rows: &[Row], dims: usize, order: &mut [(f32, u32)]) {
    if order.len() <= LEAF {
        return;
    }
    let dim = widest(rows, dims, order);
    for (key, index) in order.iter_mut() {
        *key = rows[*index as usize][dim];
    }
    // A full left half keeps every node's points within one subtree.
    let middle = order.len().next_power_of_two() / 2;
    order.select_nth_unstable_by(middle, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (left, right) = order.split_at_mut(middle);
    rayon::join(|| split(rows, dims, left), || split(rows, dims, right));
}

/// The feature with the largest variance, judged from a few hundred rows.
fn widest(rows: &[Row], dims: usize, order: &[(f32, u32)]) -> usize {
    let origin = &rows[order[0].1 as usize];
    let (mut sum, mut squares, mut count) = ([0.0; WIDTH], [0.0; WIDTH], 0.0);
    for &(_, index) in order.iter().step_by(order.len().div_ceil(256)) {
        for (dim, value) in rows[index as usize].iter().enumerate() {
            sum[dim] += value - origin[dim];
            squares[dim] += (value - origin[dim]).powi(2);
        }
        count += 1.0;
    }
    let spread = |dim: usize| -> f32 { squares[dim] - sum[dim] * sum[dim] / count };
    (0..dims).max_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0)
}

/// Unused lanes are infinitely far from every query.
fn push_lanes(data: &mut Vec<f32>, values: impl Iterator<Item = f32>) {
    data.extend(values.chain(std::iter::repeat(f32::INFINITY)).take(FAN));
}

fn enclose(boxes: impl Iterator<Item = (Row, Row)>) -> (Row, Row) {
    let nothing = ([f32::INFINITY; WIDTH], [f32::NEG_INFINITY; WIDTH]);
    boxes.fold(nothing, |all, one| {
        (
            std::array::from_fn(|i| all.0[i].min(one.0[i])),
            std::array::from_fn(|i| all.1[i].max(one.1[i])),
        )
    })
}
