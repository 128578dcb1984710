//! Robust least squares for all cameras' shifts at once, from the joins that were made.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, median};
use glam::{DMat3, DVec3};
use linfa_linalg::cholesky::InverseC;
use ndarray::{Array1, Array2};
use rayon::prelude::*;

use super::{Alignment, Difference, FIRST_DOUBT, LEAST_DOUBT, Shift};
use crate::filter::Miss;
use crate::fragment::{Fragment, MEDIAN_SQUARE};
use crate::fuse::Piece;
use crate::link::Link;
use crate::motion::Motion;
use crate::overlap::blocks;

/// In seconds.
const USUAL_OFFSET: f64 = 0.7;
/// In metres along one axis.
const USUAL_BIAS: f64 = 0.12;
/// One person's errors repeat, so two fragments count for this many blocks at most.
const MOST_BLOCKS: f64 = 2.0;
/// A change of fewer seconds and metres is not worth joining anew.
const SETTLED: f64 = 0.02;

type ByPair = BTreeMap<[usize; 2], Vec<Difference>>;

impl Alignment {
    /// Whether any shift changed much.
    pub fn refine(
        &mut self,
        fragments: &mut [Fragment],
        pieces: &[Piece],
        links: &[Link],
        motion: &Motion,
    ) -> bool {
        let ties = pieces.par_iter().flat_map_iter(|piece| &piece.ties);
        let together = by_pair(
            ties.map(|tie| (tie.pair, while_together(tie.pair, tie.probability, fragments)))
                .collect(),
            fragments,
        );
        let across = by_pair(across_gaps(links, fragments, motion), fragments);

        let mut steps = vec![Shift::default(); self.shifts.len()];
        let least: Vec<_> = fragments
            .chunk_by(|a, b| a.camera == b.camera)
            .map(|own| SETTLED.max(own[0].step / 5.0))
            .collect();
        let mut is_still = vec![!self.moves_clocks; steps.len()];
        for round in 0..6 {
            if round == 3 {
                // Cameras often share a clock. An offset within its own error, or a small part of a step, would only take
                // their rows off each other's times.
                for (camera, is_still) in is_still.iter_mut().enumerate() {
                    let (offset, error) = (
                        self.shifts[camera].offset + steps[camera].offset,
                        self.errors[camera].offset,
                    );
                    *is_still |=
                        offset.abs() < (2.0 * error).max(least.get(camera).copied().unwrap_or(0.0));
                }
            }
            let Some((solved, errors)) = self.solve(&together, &across, &steps, &is_still) else {
                break;
            };
            steps = solved;
            if round < 3 {
                self.errors = errors;
            }
            self.measure_doubts(&together, &steps);
        }
        self.apply(
            self.shifts.iter().zip(&steps).map(|(old, &step)| old.plus(step)).collect(),
            fragments,
        );
        steps.iter().any(|step| step.offset.abs().max(step.bias.length()) > SETTLED)
    }

    /// The steps from the present shifts and their standard errors, weighing each difference by
    /// how well it agrees with `steps`.
    fn solve(
        &self,
        together: &ByPair,
        across: &ByPair,
        steps: &[Shift],
        is_still: &[bool],
    ) -> Option<(Vec<Shift>, Vec<Shift>)> {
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
        Some((shifts(solution), shifts(covariance.diag().mapv(f64::sqrt))))
    }

    fn measure_doubts(&mut self, together: &ByPair, steps: &[Shift]) {
        /// The first guess counts as much as this many blocks.
        const GUESSED: f64 = 5.0;
        for (&[a, b], all) in together {
            let middle = |of: &dyn Fn(&Difference) -> f64| {
                median(&mut all.iter().map(of).collect::<Vec<_>>()).unwrap_or(0.0)
            };
            let total =
                middle(&|own| own.miss(steps[b].minus(steps[a])).length_squared()) / MEDIAN_SQUARE;
            let (measured, count) =
                ((total - middle(&|own| own.variance)).max(LEAST_DOUBT.powi(2)), all.len() as f64);
            self.doubts.insert(
                [a, b],
                (count * measured + GUESSED * FIRST_DOUBT.powi(2)) / (count + GUESSED),
            );
        }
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

fn while_together(pair: [usize; 2], probability: f64, fragments: &[Fragment]) -> Vec<Difference> {
    let [a, b] = pair.map(|index| &fragments[index]);
    let blocks = blocks(a, b);
    let share = probability * (MOST_BLOCKS / blocks.len() as f64).min(1.0);
    let velocity = |time| a.velocity_at(time).midpoint(b.velocity_at(time));
    blocks
        .iter()
        .map(|own| Difference {
            offset: own.offset,
            velocity: velocity(own.time),
            variance: own.variance,
            weight: own.weight * share,
        })
        .collect()
}

/// An error in a velocity also shows in the miss, and would pass for a clock offset. So each link
/// gets the mean velocity of all that lead from its one camera to its other.
fn across_gaps(
    links: &[Link],
    fragments: &[Fragment],
    motion: &Motion,
) -> Vec<([usize; 2], Vec<Difference>)> {
    let cameras = |link: &Link| link.fragments.map(|own| fragments[own].camera);
    let mut flows = BTreeMap::<_, (Vec2, f64)>::new();
    for link in links {
        let (sum, count) = flows.entry(cameras(link)).or_default();
        (*sum, *count) =
            (*sum + link.states[0].velocity.midpoint(link.states[1].velocity), *count + 1.0);
    }
    let difference = |link: &Link| {
        let (Miss { position: offset, position_variance: variance, .. }, (sum, count)) =
            (motion.miss(&link.states[0], &link.states[1]), flows[&cameras(link)]);
        (
            link.fragments,
            vec![Difference { offset, velocity: sum / count, variance, weight: link.probability }],
        )
    };
    links.iter().map(difference).collect()
}

/// Files what pairs of fragments say under their two cameras, the lower first.
fn by_pair(found: Vec<([usize; 2], Vec<Difference>)>, fragments: &[Fragment]) -> ByPair {
    let mut filed = ByPair::new();
    for (pair, all) in found {
        let [a, b] = pair.map(|index| fragments[index].camera);
        let turned = |own: Difference| Difference {
            offset: if a < b { own.offset } else { -own.offset },
            ..own
        };
        if a != b {
            filed.entry([a.min(b), a.max(b)]).or_default().extend(all.into_iter().map(turned));
        }
    }
    filed
}
