//! Robust least squares for all cameras' shifts at once.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use glam::{DMat3, DVec3};
use linfa_linalg::cholesky::InverseC;
use ndarray::{Array1, Array2, s};

use super::{Alignment, Difference, SMALL_OFFSET, Shift, UNKNOWN_OFFSET};

/// In seconds.
const USUAL_OFFSET: f64 = 0.7;
/// In metres along one axis.
const USUAL_BIAS: f64 = 0.12;

/// What was seen by each pair of cameras, the lower first.
pub(super) type ByPair = BTreeMap<[usize; 2], Vec<Difference>>;

pub(super) struct Solution {
    /// From the present shifts.
    pub steps: Vec<Shift>,
    pub errors: Vec<Shift>,
    /// The covariance of the offsets.
    clocks: Array2<f64>,
}

impl Alignment {
    /// Weighs each difference by how well it agrees with `steps`.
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
            together.iter().map(|own| (own, false)).chain(across.iter().map(|own| (own, true)));
        for ((&[a, b], all), is_across) in pairs {
            let mut equations = (DMat3::ZERO, DVec3::ZERO);
            for own in all {
                let variance = own.variance + self.doubt(a, b);
                let trust =
                    6.0 / (4.0 + own.miss(steps[b].minus(steps[a])).length_squared() / variance);
                own.add_to(&mut equations, Shift::default(), own.weight * trust / variance);
            }
            if is_across {
                allow_for_stretch(&mut equations, all);
            }
            for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
                for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                    matrix[(3 * row + i, 3 * column + j)] += sign * equations.0.col(j)[i];
                }
            }
            for i in 0..3 {
                vector[3 * b + i] += equations.1[i];
                vector[3 * a + i] -= equations.1[i];
            }
        }
        let covariance = matrix.invc().ok()?;
        let shifts = |all: Array1<f64>| {
            all.to_vec()
                .chunks(3)
                .map(|own| Shift { offset: own[0], bias: Vec2::new(own[1], own[2]) })
                .collect()
        };
        let solution = Some(covariance.dot(&vector))
            .filter(|all| all.iter().all(|value| value.is_finite()))?;
        let (errors, clocks) =
            (covariance.diag().mapv(f64::sqrt), covariance.slice(s![..;3, ..;3]).to_owned());
        Some(Solution { steps: shifts(solution), errors: shifts(errors), clocks })
    }
}

impl Solution {
    /// The cameras whose clocks are best left alone. Cameras often share a clock, and an offset
    /// within its own error, or below `least`, would only take their rows off each other's times.
    pub fn still_clocks(mut self, shifts: &[Shift], least: &[f64]) -> Vec<bool> {
        let mut offsets: Array1<f64> =
            shifts.iter().zip(&self.steps).map(|(old, step)| old.offset + step.offset).collect();
        let is_still = |camera: usize| {
            let (offset, variance) = (offsets[camera], self.clocks[(camera, camera)]);
            let is_wild = offset.abs() > SMALL_OFFSET && variance.sqrt() > UNKNOWN_OFFSET;
            let is_still = is_wild || offset.abs() < least[camera].max(2.0 * variance.sqrt());
            if is_still && variance > 0.0 {
                // A camera that is tied to this one is now known that much better.
                let tie = self.clocks.column(camera).to_owned();
                offsets.scaled_add(-offset / variance, &tie);
                self.clocks
                    .indexed_iter_mut()
                    .for_each(|((i, j), own)| *own -= tie[i] * tie[j] / variance);
            }
            is_still
        };
        (0..shifts.len()).map(is_still).collect()
    }
}

/// People do not cross a blind strip at quite the speed that they have beside it, and no number of
/// them tells that from a bias across the strip. This takes that much certainty out of the equations.
fn allow_for_stretch((matrix, vector): &mut (DMat3, DVec3), all: &[Difference]) {
    /// How far that may move the mean position, in metres.
    const STRETCH: f64 = 0.1;
    let first = all[0].velocity;
    let flow = all
        .iter()
        .map(|own| own.velocity * own.velocity.dot(first).signum())
        .sum::<Vec2>()
        .normalize_or_zero();
    let direction = DVec3::new(0.0, flow.x, flow.y);
    let pull = *matrix * direction;
    let total = pull.dot(direction) + STRETCH.powi(-2);
    *vector -= pull * (vector.dot(direction) / total);
    *matrix -= DMat3::from_cols(pull * pull.x, pull * pull.y, pull * pull.z) * total.recip();
}
