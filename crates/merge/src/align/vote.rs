//! The shifts that many sightings agree on. Chance sightings spread over all offsets.

use flaneur_base::Vec2;
use glam::{DMat3, DVec3};

use super::difference::{Difference, NormalEquations};
use super::sightings::Sighting;
use crate::alignment::Shift;

/// The seconds between the offsets that are voted on.
const BIN: f64 = 0.05;
/// Peaks are at least this many seconds apart.
const APART: f64 = 1.0;
const MOST_PEAKS: usize = 3;
/// A peak needs this many votes, which is about a quarter of what one person gives.
const LEAST_VOTES: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub shift: Shift,
    pub votes: f64,
}

/// How far apart in time sightings are looked for.
pub(super) fn search_range(max_offset: f64) -> f64 {
    max_offset + 2.0 * APART
}

/// The shifts that get the most votes, the best first.
pub(super) fn peaks(sightings: &[Sighting], max_offset: f64) -> Vec<Peak> {
    let half = (max_offset / BIN) as i64;
    let unbiased = |bin: i64| Shift { offset: bin as f64 * BIN, bias: Vec2::ZERO };
    let mut bins: Vec<_> =
        (-half..=half).map(|bin| Peak { shift: unbiased(bin), votes: 0.0 }).collect();
    for Sighting { lag, difference } in sightings {
        let width =
            2.5 * (difference.variance / difference.velocity.length_squared()).sqrt().min(1.0);
        for bin in
            (((lag - width) / BIN) as i64).max(-half)..=(((lag + width) / BIN) as i64).min(half)
        {
            bins[(bin + half) as usize].votes +=
                agreement(difference, unbiased(bin), 2.0 * difference.variance);
        }
    }
    // People who come at even intervals give several peaks. The smallest offset is the likeliest.
    let merit = |peak: &Peak| peak.votes * (1.0 - 0.08 * peak.shift.offset.abs().ln_1p());
    let is_top = |&i: &usize| {
        bins[i.saturating_sub(1)..].iter().take(3).all(|other| other.votes <= bins[i].votes)
    };
    let mut tops: Vec<_> = (0..bins.len()).filter(is_top).map(|i| bins[i]).collect();
    tops.sort_by(|a, b| merit(b).total_cmp(&merit(a)));
    let mut peaks = Vec::<Peak>::new();
    for top in tops.into_iter().filter(|top| top.votes >= LEAST_VOTES) {
        if peaks.len() < MOST_PEAKS
            && peaks.iter().all(|peak| (peak.shift.offset - top.shift.offset).abs() >= APART)
        {
            peaks.push(top);
        }
    }
    peaks
        .iter()
        .map(|peak| Peak {
            shift: with_bias(sightings, peak.shift.offset, max_offset > 0.0),
            ..*peak
        })
        .collect()
}

/// Finds the bias that goes best with a clock `offset`, and refines both.
fn with_bias(sightings: &[Sighting], offset: f64, moves_clock: bool) -> Shift {
    let near: Vec<_> = sightings
        .iter()
        .filter(|sighting| (sighting.lag - offset).abs() < 2.0 * APART)
        .map(|sighting| sighting.difference)
        .collect();
    let seeds =
        [-0.5, 0.0, 0.5].into_iter().flat_map(|x| [-0.5, 0.0, 0.5].map(|y| Vec2::new(x, y)));
    let climbed = seeds.map(|bias| climb(&near, Shift { offset, bias }, moves_clock));
    climbed.max_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(Shift::default(), |(_, shift)| shift)
}

/// The vote that a difference gives to `shift`. It is the full weight if the shift explains it
/// exactly.
fn agreement(difference: &Difference, shift: Shift, variance: f64) -> f64 {
    difference.weight * (-0.5 * difference.residual(shift).length_squared() / variance).exp()
}

/// Moves `shift` to the nearest peak of agreement, by the mean-shift method. Returns the peak's
/// merit and the shift.
fn climb(differences: &[Difference], mut shift: Shift, moves_clock: bool) -> (f64, Shift) {
    let mut total = 0.0;
    for narrowing in [1.0, 1.0, 1.0, 0.7, 0.7, 0.5, 0.5, 0.5] {
        // In one-way traffic, a bias along the flow looks like a clock offset. This prior prefers
        // the offset.
        let prior = DVec3::new(if moves_clock { 0.01 } else { 1e12 }, 4.0, 4.0);
        let mut equations = NormalEquations {
            matrix: DMat3::from_diagonal(prior),
            vector: -prior * DVec3::new(0.0, shift.bias.x, shift.bias.y),
        };
        total = 0.0;
        for difference in differences {
            let agreement = agreement(difference, shift, narrowing * difference.variance);
            difference.add_to(&mut equations, shift, agreement / difference.variance);
            total += agreement;
        }
        let step = equations.matrix.inverse() * equations.vector;
        shift = shift.plus(Shift { offset: step.x, bias: Vec2::new(step.y, step.z) });
    }
    (total * (-0.5 * shift.bias.length_squared()).exp(), shift)
}
