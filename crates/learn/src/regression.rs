//! Locally weighted ridge regression (Atkeson, Moore and Schaal 1997), on the stack.

use multiversion::multiversion;

use crate::index::{MAX_K, RESPONSE, Row, WIDTH};

/// The response at `query` of the plane that best fits `rows` under `weights`.
///
/// The slopes are penalised by `ridge` times the sum of the weights; the intercept is not. In
/// open space most features are constant, and the fit has no solution without that.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn regress(rows: &[Row], weights: &[f32], dims: usize, query: &Row, ridge: f32) -> [f32; 2] {
    let dims = dims.min(RESPONSE);
    let total: f32 = weights.iter().sum();
    let mut mean = [0.0; WIDTH];
    for (row, &weight) in rows.iter().zip(weights) {
        add_scaled(&mut mean, row, weight / total);
    }
    let mut centred = Aligned([[0.0; WIDTH]; MAX_K]);
    let centred = &mut centred.0[..rows.len()];
    for ((centred, row), weight) in centred.iter_mut().zip(rows).zip(weights) {
        add_scaled(centred, &difference(row, &mean), weight.sqrt());
    }
    // Each normal equation is summed and reduced in registers. Whole rows are summed, so the last
    // two places come out as the right-hand sides. The matrix is positive definite: no pivoting.
    let mut reduced = Aligned([[0.0; WIDTH]; RESPONSE]);
    let mut inverses = [0.0; RESPONSE];
    // Reducing the query's features along with the rest leaves minus its prediction behind.
    let mut rest =
        difference(&std::array::from_fn(|i| if i < dims { query[i] } else { 0.0 }), &mean);
    for i in 0..dims {
        let mut equation = [0.0; WIDTH];
        for row in &*centred {
            add_scaled(&mut equation, row, row[i]);
        }
        for (earlier, inverse) in reduced.0[..i].iter().zip(&inverses) {
            add_scaled(&mut equation, earlier, earlier[i] * inverse);
        }
        reduced.0[i] = equation;
        inverses[i] = -1.0 / (reduced.0[i][i] + ridge * total);
        let factor = rest[i] * inverses[i];
        add_scaled(&mut rest, &equation, factor);
    }
    [-rest[RESPONSE], -rest[RESPONSE + 1]]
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
