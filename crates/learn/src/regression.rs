//! Locally weighted ridge regression (Atkeson, Moore and Schaal 1997), on the stack.

use multiversion::multiversion;

use crate::index::{MAX_K, RESPONSE, Row, WIDTH};

/// How many equations are summed at once.
const BLOCK: usize = 4;
const _: () = assert!(WIDTH.is_multiple_of(BLOCK), "WIDTH must be a multiple of 4");

/// The response at `query` of the plane that best fits `rows` under `weights`.
///
/// The slopes are penalised by `ridge` times the sum of the weights; the intercept is not. In open
/// space most features are constant, and the fit has no solution without the penalty.
///
/// A row has `dims` features at its start, and its response in the last two places.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn regress(rows: &[Row], weights: &[f32], dims: usize, query: &Row, ridge: f32) -> [f32; 2] {
    let dims = dims.min(RESPONSE);
    let total_weight: f32 = weights.iter().sum();
    let mut mean = [0.0; WIDTH];
    for (row, &weight) in rows.iter().zip(weights) {
        add_scaled(&mut mean, row, weight / total_weight);
    }
    // Each row is centred on the mean and scaled by the root of its weight. The product of two of
    // its values then carries the weight once.
    let mut centred = Aligned([[0.0; WIDTH]; MAX_K]);
    let centred = &mut centred.0[..rows.len()];
    for ((centred, row), weight) in centred.iter_mut().zip(rows).zip(weights) {
        add_scaled(centred, &difference(row, &mean), weight.sqrt());
        finish_row();
    }
    // Normal equation `i` is the sum of all rows, each multiplied by its own feature `i`. Whole
    // rows are summed, so the last two places come out as the right-hand sides. Four equations are
    // summed at once to keep the processor busy, since each addition to a sum must wait for the
    // previous addition.
    let mut normal_equations = Aligned([[0.0; WIDTH]; WIDTH]);
    let (blocks, _) = normal_equations.0[..dims.next_multiple_of(BLOCK)].as_chunks_mut::<BLOCK>();
    for (block, equations) in blocks.iter_mut().enumerate() {
        let (mut a, mut b, mut c, mut d) = ([0.0; WIDTH], [0.0; WIDTH], [0.0; WIDTH], [0.0; WIDTH]);
        for row in &*centred {
            let factors = &row.as_chunks::<BLOCK>().0[block];
            add_scaled(&mut a, row, factors[0]);
            add_scaled(&mut b, row, factors[1]);
            add_scaled(&mut c, row, factors[2]);
            add_scaled(&mut d, row, factors[3]);
        }
        *equations = [a, b, c, d];
    }
    // Gaussian elimination also runs over the query's features, which leaves the negated prediction
    // in the place of its response. The matrix is positive definite, so it needs no pivoting.
    let mut query_row =
        difference(&std::array::from_fn(|i| if i < dims { query[i] } else { 0.0 }), &mean);
    for i in 0..dims {
        let equation = normal_equations.0[i];
        // The penalty is added to the diagonal here. The minus sign makes `add_scaled` subtract.
        let inverse = -1.0 / (equation[i] + ridge * total_weight);
        for (later, factor) in normal_equations.0[i + 1..dims].iter_mut().zip(&equation[i + 1..]) {
            add_scaled(later, &equation, factor * inverse);
            finish_row();
        }
        let factor = query_row[i] * inverse;
        add_scaled(&mut query_row, &equation, factor);
    }
    [-query_row[RESPONSE], -query_row[RESPONSE + 1]]
}

/// Stops the compiler from vectorising across rows with AVX-512's gathers, which takes six times as
/// long.
#[inline(always)]
fn finish_row() {
    std::hint::black_box(());
}

#[inline(always)]
fn add_scaled(sum: &mut Row, row: &Row, factor: f32) {
    for lane in 0..WIDTH {
        sum[lane] += row[lane] * factor;
    }
}

#[inline(always)]
fn difference(row: &Row, other: &Row) -> Row {
    let mut result = *row;
    add_scaled(&mut result, other, -1.0);
    result
}

/// Keeps vector loads from straddling cache lines.
#[repr(align(64))]
struct Aligned<T>(T);
