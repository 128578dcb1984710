//! Robust least squares for all cameras' shifts at once.
//!
//! A camera's *shift* is its clock *offset* and its position *bias*. A *difference* is one
//! observation of how two cameras disagree about a person's position.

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
    pub changes: Vec<Shift>,
    pub errors: Vec<Shift>,
    /// The covariance of the offsets.
    clocks: Array2<f64>,
}

impl Alignment {
    /// Solves for the change of every shift. A difference counts for less if it disagrees with
    /// `changes`, the previous solution. Returns `None` if the equations have no finite solution.
    pub(super) fn solve(
        &self,
        from_overlaps: &ByPair,
        from_gaps: &ByPair,
        changes: &[Shift],
        is_clock_fixed: &[bool],
    ) -> Option<Solution> {
        /// A prior of this precision keeps an unknown at zero.
        const FIXED_PRECISION: f64 = 1e12;
        // Each camera has three unknowns: its offset, and the x and y of its bias.
        let size = 3 * changes.len();
        let mut matrix = Array2::<f64>::zeros((size, size));
        let mut vector = Array1::<f64>::zeros(size);
        for (camera, shift) in self.shifts.iter().enumerate() {
            // Most offsets and biases are small, but a large one is no surprise.
            let Shift { offset, bias } = shift.plus(changes[camera]);
            let offset_precision = if is_clock_fixed[camera] {
                FIXED_PRECISION
            } else {
                (USUAL_OFFSET.powi(2) + offset * offset).recip()
            };
            let bias_precision = (USUAL_BIAS.powi(2) + bias.length_squared() / 4.0).recip();
            let priors = [
                (offset_precision, -shift.offset),
                (bias_precision, -shift.bias.x),
                (bias_precision, -shift.bias.y),
            ];
            for (i, (precision, change)) in (3 * camera..).zip(priors) {
                let precision = if camera == 0 { FIXED_PRECISION } else { precision };
                (matrix[(i, i)], vector[i]) = (precision, precision * change);
            }
        }
        let pairs = from_overlaps
            .iter()
            .map(|pair| (pair, false))
            .chain(from_gaps.iter().map(|pair| (pair, true)));
        for ((&[a, b], differences), is_from_gaps) in pairs {
            let mut equations = NormalEquations { matrix: DMat3::ZERO, vector: DVec3::ZERO };
            for difference in differences {
                let variance = difference.variance + self.disagreement(a, b);
                let squared_error =
                    difference.residual(changes[b].minus(changes[a])).length_squared() / variance;
                // This is the weight of Student's t with 4 degrees of freedom, in 2 dimensions.
                let trust = 6.0 / (4.0 + squared_error);
                difference.add_to(
                    &mut equations,
                    Shift::default(),
                    difference.weight * trust / variance,
                );
            }
            if is_from_gaps {
                allow_for_speed_change(&mut equations, differences);
            }
            // The pair's equations are about `b`'s shift minus `a`'s shift. The signs below follow
            // from that.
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
        let solution = covariance.dot(&vector);
        if !solution.iter().all(|unknown| unknown.is_finite()) {
            return None;
        }
        let (errors, clocks) =
            (covariance.diag().mapv(f64::sqrt), covariance.slice(s![..;3, ..;3]).to_owned());
        Some(Solution { changes: shifts(solution), errors: shifts(errors), clocks })
    }
}

impl Solution {
    /// Says for each camera whether its clock should be fixed, which means that it gets no offset.
    /// Cameras often share a clock, and a small offset would then only separate rows that have the
    /// same time. An offset is small if it is within two standard errors of zero, or below the
    /// camera's entry in `least_offsets`. A large offset that is unsure is not used either.
    pub fn clocks_to_fix(mut self, shifts: &[Shift], least_offsets: &[f64]) -> Vec<bool> {
        let mut offsets: Array1<f64> = shifts
            .iter()
            .zip(&self.changes)
            .map(|(old, change)| old.offset + change.offset)
            .collect();
        let decide = |camera: usize| {
            let offset = offsets[camera];
            let variance = self.clocks[(camera, camera)];
            let is_large_and_unsure =
                offset.abs() > SMALL_OFFSET && variance.sqrt() > UNKNOWN_OFFSET;
            let is_fixed = is_large_and_unsure
                || offset.abs() < least_offsets[camera].max(2.0 * variance.sqrt());
            if is_fixed && variance > 0.0 {
                // Fixing this clock also tells more about the clocks that are correlated with it.
                let column = self.clocks.column(camera).to_owned();
                offsets.scaled_add(-offset / variance, &column);
                self.clocks.indexed_iter_mut().for_each(|((i, j), covariance)| {
                    *covariance -= column[i] * column[j] / variance
                });
            }
            is_fixed
        };
        (0..shifts.len()).map(decide).collect()
    }
}

/// A blind strip is ground between two views that neither camera sees. People do not cross it at
/// quite the speed that they have beside it. That looks like a bias across the strip, however many
/// people cross. So this makes the equations less certain in that direction.
fn allow_for_speed_change(
    NormalEquations { matrix, vector }: &mut NormalEquations,
    differences: &[Difference],
) {
    /// How far that may move the mean position, in metres.
    const POSITION_DEVIATION: f64 = 0.1;
    // Velocities are flipped to agree with the first, so that opposite flows do not cancel.
    let first = differences[0].velocity;
    let crossing_direction = differences
        .iter()
        .map(|difference| difference.velocity * difference.velocity.dot(first).signum())
        .sum::<Vec2>()
        .normalize_or_zero();
    let direction = DVec3::new(0.0, crossing_direction.x, crossing_direction.y);
    // This adds an unknown displacement in that direction, and eliminates it again (a Schur
    // complement).
    let pull = *matrix * direction;
    let total = pull.dot(direction) + POSITION_DEVIATION.powi(-2);
    *vector -= pull * (vector.dot(direction) / total);
    *matrix -= DMat3::from_cols(pull * pull.x, pull * pull.y, pull * pull.z) * total.recip();
}
