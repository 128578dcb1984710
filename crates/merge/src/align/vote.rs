//! The shifts that many sightings agree on. Chance sightings spread over all offsets.

use flaneur_base::Vec2;
use glam::{DMat3, DVec3};

use super::sightings::Sighting;
use super::{Difference, Shift};

/// The seconds between the offsets that are voted on.
const BIN: f64 = 0.05;
/// Peaks are at least this many seconds apart.
const APART: f64 = 1.0;
const MOST_PEAKS: usize = 3;
/// About a quarter of one person.
const LEAST_VOTES: f64 = 0.25;

#[derive(Debug, Clone, Copy)]
pub(super) struct Peak {
    pub shift: Shift,
    pub votes: f64,
}

/// How far apart in time sightings are looked for.
pub(super) fn reach_of(max_offset: f64) -> f64 {
    max_offset + 2.0 * APART
}

/// The best first.
pub(super) fn peaks(sightings: &[Sighting], max_offset: f64) -> Vec<Peak> {
    let half = (max_offset / BIN) as i64;
    let unbiased = |bin: i64| Shift { offset: bin as f64 * BIN, bias: Vec2::ZERO };
    let mut bins: Vec<_> =
        (-half..=half).map(|bin| Peak { shift: unbiased(bin), votes: 0.0 }).collect();
    for (lag, own) in sightings {
        let width = 2.5 * (own.variance / own.velocity.length_squared()).sqrt().min(1.0);
        for bin in
            (((lag - width) / BIN) as i64).max(-half)..=(((lag + width) / BIN) as i64).min(half)
        {
            bins[(bin + half) as usize].votes += agreement(own, unbiased(bin), 2.0 * own.variance);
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

fn with_bias(sightings: &[Sighting], offset: f64, moves_clock: bool) -> Shift {
    let near: Vec<_> = sightings
        .iter()
        .filter(|own| (own.0 - offset).abs() < 2.0 * APART)
        .map(|own| own.1)
        .collect();
    let seeds =
        [-0.5, 0.0, 0.5].into_iter().flat_map(|x| [-0.5, 0.0, 0.5].map(|y| Vec2::new(x, y)));
    let climbed = seeds.map(|bias| climb(&near, Shift { offset, bias }, moves_clock));
    climbed.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Shift::default(), |(_, shift)| shift)
}

fn agreement(own: &Difference, shift: Shift, variance: f64) -> f64 {
    own.weight * (-0.5 * own.miss(shift).length_squared() / variance).exp()
}

/// Mean shift to the nearest peak of agreement, and that peak's merit.
fn climb(differences: &[Difference], mut shift: Shift, moves_clock: bool) -> (f64, Shift) {
    let mut total = 0.0;
    for narrowing in [1.0, 1.0, 1.0, 0.7, 0.7, 0.5, 0.5, 0.5] {
        // In one-way traffic a bias along it looks like an offset. This leaves that to the offset.
        let pull = DVec3::new(if moves_clock { 0.01 } else { 1e12 }, 4.0, 4.0);
        let mut equations =
            (DMat3::from_diagonal(pull), -pull * DVec3::new(0.0, shift.bias.x, shift.bias.y));
        total = 0.0;
        for own in differences {
            let agreement = agreement(own, shift, narrowing * own.variance);
            own.add_to(&mut equations, shift, agreement / own.variance);
            total += agreement;
        }
        let step = equations.0.inverse() * equations.1;
        shift = shift.plus(Shift { offset: step.x, bias: Vec2::new(step.y, step.z) });
    }
    (total * (-0.5 * shift.bias.length_squared()).exp(), shift)
}
