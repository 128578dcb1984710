//! The shifts that many sightings agree on. Sightings that match only by chance spread over all
//! offsets.
//!
//! A camera's *shift* is its clock *offset* and its position *bias*. A *sighting* is a pair of
//! observations, one from each camera, that could be the same person. Its *lag* is the offset that
//! explains it best.

use flaneur_base::Vec2;
use glam::{DMat3, DVec3};

use super::difference::{Difference, NormalEquations};
use super::sightings::Sighting;
use crate::alignment::Shift;

/// The seconds between the offsets that are voted on.
const BIN_SECONDS: f64 = 0.05;
/// Peaks are at least this many seconds apart.
const PEAK_SPACING: f64 = 1.0;
const MOST_PEAKS: usize = 3;
/// A peak needs this many votes, which is about a quarter of what one person gives.
const LEAST_VOTES: f64 = 0.25;
/// A peak loses this share of its merit each time that its offset grows by a factor of e.
const OFFSET_DISCOUNT: f64 = 0.08;

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub shift: Shift,
    pub votes: f64,
}

/// Returns the most seconds that may lie between the two observations of a sighting.
pub(super) fn search_range(max_offset: f64) -> f64 {
    max_offset + 2.0 * PEAK_SPACING
}

/// Returns the shifts that get the most votes, the best first.
pub(super) fn peaks(sightings: &[Sighting], max_offset: f64) -> Vec<Peak> {
    let last_bin = (max_offset / BIN_SECONDS) as i64;
    let unbiased = |bin: i64| Shift { offset: bin as f64 * BIN_SECONDS, bias: Vec2::ZERO };
    let mut bins: Vec<_> =
        (-last_bin..=last_bin).map(|bin| Peak { shift: unbiased(bin), votes: 0.0 }).collect();
    for Sighting { lag, difference } in sightings {
        // A sighting votes for the offsets within 2.5 deviations of its own lag.
        let reach_seconds =
            2.5 * (difference.variance / difference.velocity.length_squared()).sqrt().min(1.0);
        let low_bin = ((lag - reach_seconds) / BIN_SECONDS) as i64;
        let high_bin = ((lag + reach_seconds) / BIN_SECONDS) as i64;
        for bin in low_bin.max(-last_bin)..=high_bin.min(last_bin) {
            bins[(bin + last_bin) as usize].votes +=
                agreement(difference, unbiased(bin), 2.0 * difference.variance);
        }
    }
    // People who come at even intervals give several peaks. The smallest offset is the likeliest.
    let merit =
        |peak: &Peak| peak.votes * (1.0 - OFFSET_DISCOUNT * peak.shift.offset.abs().ln_1p());
    // A top is a bin with no fewer votes than its neighbours.
    let is_top = |&i: &usize| {
        bins[i.saturating_sub(1)..].iter().take(3).all(|other| other.votes <= bins[i].votes)
    };
    let mut tops: Vec<_> = (0..bins.len()).filter(is_top).map(|i| bins[i]).collect();
    tops.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut peaks = Vec::<Peak>::new();
    for top in tops.into_iter().filter(|top| top.votes >= LEAST_VOTES) {
        let is_apart = |peak: &Peak| (peak.shift.offset - top.shift.offset).abs() >= PEAK_SPACING;
        if peaks.len() < MOST_PEAKS && peaks.iter().all(is_apart) {
            peaks.push(top);
        }
    }
    peaks
        .iter()
        .map(|peak| Peak {
            shift: best_shift_near(sightings, peak.shift.offset, max_offset > 0.0),
            ..*peak
        })
        .collect()
}

/// Finds the bias that goes best with a clock `offset`, and refines both.
fn best_shift_near(sightings: &[Sighting], offset: f64, moves_clock: bool) -> Shift {
    let near: Vec<_> = sightings
        .iter()
        .filter(|sighting| (sighting.lag - offset).abs() < 2.0 * PEAK_SPACING)
        .map(|sighting| sighting.difference)
        .collect();
    // The climb starts from nine biases, half a metre apart, and the best result is taken.
    let start_biases =
        [-0.5, 0.0, 0.5].into_iter().flat_map(|x| [-0.5, 0.0, 0.5].map(|y| Vec2::new(x, y)));
    let climbed = start_biases.map(|bias| climb(&near, Shift { offset, bias }, moves_clock));
    climbed.max_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(Shift::default(), |(_, shift)| shift)
}

/// Returns the vote that a difference gives to `shift`. It is the full weight if the shift explains
/// it exactly.
fn agreement(difference: &Difference, shift: Shift, variance: f64) -> f64 {
    difference.weight * (-0.5 * difference.residual(shift).length_squared() / variance).exp()
}

/// Moves `shift` to the nearest peak of agreement, by the mean-shift method. Returns the peak's
/// merit and the shift.
fn climb(differences: &[Difference], mut shift: Shift, moves_clock: bool) -> (f64, Shift) {
    let mut total_agreement = 0.0;
    // The kernel starts wide to find the peak, and then narrows to locate it.
    for variance_factor in [1.0, 1.0, 1.0, 0.7, 0.7, 0.5, 0.5, 0.5] {
        // In one-way traffic, a bias along the flow looks like a clock offset. This prior prefers
        // the offset.
        let prior_precision = DVec3::new(if moves_clock { 0.01 } else { 1e12 }, 4.0, 4.0);
        let mut equations = NormalEquations {
            matrix: DMat3::from_diagonal(prior_precision),
            vector: -prior_precision * DVec3::new(0.0, shift.bias.x, shift.bias.y),
        };
        total_agreement = 0.0;
        for difference in differences {
            let agreement = agreement(difference, shift, variance_factor * difference.variance);
            difference.add_to(&mut equations, shift, agreement / difference.variance);
            total_agreement += agreement;
        }
        let change = equations.matrix.inverse() * equations.vector;
        shift = shift.plus(Shift { offset: change.x, bias: Vec2::new(change.y, change.z) });
    }
    // A large bias lowers the merit.
    (total_agreement * (-0.5 * shift.bias.length_squared()).exp(), shift)
}
