//! Robust least squares for all cameras' shifts at once.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use glam::{DMat3, DVec3};
use linfa_linalg::cholesky::InverseC;
use ndarray::{Array1, Array2, s};

use super::difference::{Difference, NormalEquations};
use crate::alignment::{Alignment, SMALL_OFFSET, Shift, UNKNOWN_OFFSET};

/// The prior deviation of a clock offset, in seconds.
const USUAL_OFFSET: f64 = 0.7;
/// The prior deviation of a bias along one axis, in metres.
const USUAL_BIAS: f64 = 0.12;

/// The differences of each pair of cameras, the lower camera first.
pub(super) type ByPair = BTreeMap<[usize; 2], Vec<Difference>>;

pub(super) struct Solution {
    /// The change from each camera's present shift.
    pub steps: Vec<Shift>,
    pub errors: Vec<Shift>,
    /// The covariance of the offsets.
    clocks: Array2<f64>,
}

impl Alignment {
    /// Solves for the change of every shift. A difference counts for less if it disagrees with
    /// `steps`, the previous solution. `together` holds the differences from overlaps, and `across`
    /// those from gaps.
    pub(super) fn solve(
        &self,
        together: &ByPair,
        across: &ByPair,
        steps: &[Shift],
        is_still: &[bool],
    ) -> Option<Solution> {
        const FIXED: f64 = 1e12;
        let size = 3 * steps.len();
        let (mut matrix, mut vector) =
            (Array2::<f64>::zeros((size, size)), Array1::<f64>::zeros(size));
        for (camera, shift) in self.shifts.iter().enumerate() {
            // Most offsets and biases are small, but a large one is no surprise.
            let Shift { offset, bias } = shift.plus(steps[camera]);
            let clock = if is_still[camera] {
                FIXED
            } else {
                (USUAL_OFFSET.powi(2) + offset * offset).recip()
            };
            let place = (USUAL_BIAS.powi(2) + bias.length_squared() / 4.0).recip();
            let priors = [(clock, -shift.offset), (place, -shift.bias.x), (place, -shift.bias.y)];
            for (i, (precision, step)) in (3 * camera..).zip(priors) {
                let precision = if camera == 0 { FIXED } else { precision };
                (matrix[(i, i)], vector[i]) = (precision, precision * step);
            }
        }
        let pairs =
            together.iter().map(|pair| (pair, false)).chain(across.iter().map(|pair| (pair, true)));
        for ((&[a, b], differences), is_across) in pairs {
            let mut equations = NormalEquations { matrix: DMat3::ZERO, vector: DVec3::ZERO };
            for difference in differences {
                let variance = difference.variance + self.disagreement(a, b);
                let trust = 6.0
                    / (4.0
                        + difference.residual(steps[b].minus(steps[a])).length_squared()
                            / variance);
                difference.add_to(
                    &mut equations,
                    Shift::default(),
                    difference.weight * trust / variance,
                );
            }
            if is_across {
                allow_for_speed_change(&mut equations, differences);
            }
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                    matrix[(3 * row + i, 3 * column + j)] += sign * equations.matrix.col(j)[i];
                }
            }
            for i in 0..3 {
                vector[3 * b + i] += equations.vector[i];
                vector[3 * a + i] -= equations.vector[i];
            }
        }
        let covariance = matrix.invc().ok()?;
        let shifts = |unknowns: Array1<f64>| {
            let shift = |&[offset, x, y]: &[f64; 3]| Shift { offset, bias: Vec2::new(x, y) };
            unknowns.to_vec().as_chunks().0.iter().map(shift).collect()
        };
        let solution = Some(covariance.dot(&vector))
            .filter(|unknowns| unknowns.iter().all(|unknown| unknown.is_finite()))?;
        let (errors, clocks) =
            (covariance.diag().mapv(f64::sqrt), covariance.slice(s![..;3, ..;3]).to_owned());
        Some(Solution { steps: shifts(solution), errors: shifts(errors), clocks })
    }
}

impl Solution {
    /// Says for each camera whether its clock is best left alone. Cameras often share a clock. An
    /// offset within its standard error, or below `least`, would then only move rows apart that
    /// have the same time.
    pub fn still_clocks(mut self, shifts: &[Shift], least: &[f64]) -> Vec<bool> {
        let mut offsets: Array1<f64> =
            shifts.iter().zip(&self.steps).map(|(old, step)| old.offset + step.offset).collect();
        let is_still = |camera: usize| {
            let (offset, variance) = (offsets[camera], self.clocks[(camera, camera)]);
            let is_large_and_unsure =
                offset.abs() > SMALL_OFFSET && variance.sqrt() > UNKNOWN_OFFSET;
            let is_still =
                is_large_and_unsure || offset.abs() < least[camera].max(2.0 * variance.sqrt());
            if is_still && variance > 0.0 {
                // Fixing this clock also tells more about the clocks that are correlated with it.
                let column = self.clocks.column(camera).to_owned();
                offsets.scaled_add(-offset / variance, &column);
                self.clocks.indexed_iter_mut().for_each(|((i, j), covariance)| {
                    *covariance -= column[i] * column[j] / variance
                });
            }
            is_still
        };
        (0..shifts.len()).map(is_still).collect()
    }
}

/// People do not cross a blind strip at quite the speed that they have beside it. That looks like a
/// bias across the strip, however many people cross. So this makes the equations less certain in
/// that direction.
fn allow_for_speed_change(
    NormalEquations { matrix, vector }: &mut NormalEquations,
    differences: &[Difference],
) {
    /// How far that may move the mean position, in metres.
    const STRETCH: f64 = 0.1;
    let first = differences[0].velocity;
    let flow = differences
        .iter()
        .map(|difference| difference.velocity * difference.velocity.dot(first).signum())
        .sum::<Vec2>()
        .normalize_or_zero();
    let direction = DVec3::new(0.0, flow.x, flow.y);
    let pull = *matrix * direction;
    let total = pull.dot(direction) + STRETCH.powi(-2);
    *vector -= pull * (vector.dot(direction) / total);
    *matrix -= DMat3::from_cols(pull * pull.x, pull * pull.y, pull * pull.z) * total.recip();
}
