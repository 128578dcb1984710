//! Distances between two distributions.

use serde::Serialize;

use super::bootstrap::Tallies;
use crate::{quantile, ratio, sorted};

/// Resampled Wasserstein distances are taken on a grid of this many points ...
const FINE: usize = 1024;
/// ... which is this many times as wide as the histogram.
const WIDER: f64 = 3.0;

/// Shares in equal bins. The outer bins take what lies beyond.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Histogram {
    pub low: f64,
    pub high: f64,
    /// Empty if the set has no such value.
    pub shares: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bins {
    low: f64,
    high: f64,
    count: usize,
}

/// One set's values of one quantity.
#[derive(Debug)]
pub(super) struct Distribution {
    bins: Bins,
    pub sorted: Vec<f64>,
    pub binned: Tallies,
    pub fine: Tallies,
}

impl Bins {
    /// For speed, acceleration, turning and spacing. Fast gaits get wider bins than walkers.
    pub fn for_speeds(reference: impl Iterator<Item = f64>) -> [Self; 4] {
        let gait = (quantile(&sorted(reference), 0.99).unwrap_or(0.0) / 3.0).ceil().max(1.0);
        let about_zero = |high: f64| Self { low: -high, high, count: 25 };
        [
            Self { low: 0.0, high: 3.0 * gait, count: 30 },
            about_zero(1.25 * gait),
            about_zero(62.5f64.to_radians()),
            Self { low: 0.0, high: 2.1, count: 21 },
        ]
    }
}

impl Distribution {
    /// `values` come with their block, of a set of so many `people`.
    pub fn new(people: usize, values: &[(usize, f64)], bins: Bins) -> Self {
        let (mut binned, mut fine) = (Tallies::new(people, bins.count), Tallies::new(people, FINE));
        for &(block, value) in values {
            let share = |wider: f64| (value - wider * bins.low) / (wider * (bins.high - bins.low));
            // A hair more, so that rounding does not scatter a round value over two bins.
            let bin = (share(1.0) * bins.count as f64 + 1e-6) as usize;
            binned.columns[bin.min(bins.count - 1)][block] += 1.0;
            // Shared between two points of the grid, which keeps the mean.
            let place = share(WIDER).clamp(0.0, 1.0) * (FINE - 1) as f64;
            fine.columns[place.floor() as usize][block] += 1.0 - place.fract();
            fine.columns[place.ceil() as usize][block] += place.fract();
        }
        Self { bins, sorted: sorted(values.iter().map(|own| own.1)), binned, fine }
    }

    pub fn histogram(&self) -> Histogram {
        let share = |count: f64| ratio(count, self.sorted.len() as f64);
        let shares = self.binned.total().into_iter().filter_map(share).collect();
        Histogram { low: self.bins.low, high: self.bins.high, shares }
    }

    pub fn fine_wasserstein(&self, a: &[f64], b: &[f64]) -> Option<f64> {
        let gap = WIDER * (self.bins.high - self.bins.low) / (FINE - 1) as f64;
        Some(wasserstein_along(&shares(a, b)?, (0..FINE).map(|i| (i, i as f64 * gap))))
    }
}

/// Two sets of counts as pairs of shares. Nothing if either is empty.
pub(super) fn shares(a: &[f64], b: &[f64]) -> Option<Vec<(f64, f64)>> {
    let scale = [ratio(1.0, a.iter().sum())?, ratio(1.0, b.iter().sum())?];
    Some(a.iter().zip(b).map(|(p, q)| (p * scale[0], q * scale[1])).collect())
}

/// The Kullback-Leibler divergence D(a ‖ b), in nats.
///
/// Both are mixed with a little of the uniform distribution, or one empty bin would make it
/// infinite. A fixed share, unlike a pseudo-count, treats sets of any size alike.
pub(super) fn kl(a: &[f64], b: &[f64]) -> Option<f64> {
    const UNIFORM: f64 = 0.001;
    let mut shares = shares(a, b)?;
    shares.retain(|(p, q)| p + q > 0.0);
    let mixed = |share: f64| (1.0 - UNIFORM) * share + UNIFORM / shares.len() as f64;
    Some(shares.iter().map(|&(p, q)| mixed(p) * (mixed(p) / mixed(q)).ln()).sum::<f64>().max(0.0))
}

/// The Jensen-Shannon divergence in bits, from 0 to 1.
pub(super) fn jensen_shannon(a: &[f64], b: &[f64]) -> Option<f64> {
    let term =
        |own: f64, both: f64| if own > 0.0 { 0.5 * own * (2.0 * own / both).log2() } else { 0.0 };
    Some(
        shares(a, b)?
            .iter()
            .map(|&(p, q)| term(p, p + q) + term(q, p + q))
            .sum::<f64>()
            .clamp(0.0, 1.0),
    )
}

/// The share of one that would have to change its column, to match the other.
pub(super) fn total_variation(a: &[f64], b: &[f64]) -> Option<f64> {
    Some(0.5 * shares(a, b)?.iter().map(|(p, q)| (p - q).abs()).sum::<f64>())
}

/// `places` gives each column's index and place on a line, in rising order.
pub(super) fn wasserstein_along(
    shares: &[(f64, f64)],
    places: impl Iterator<Item = (usize, f64)>,
) -> f64 {
    let (mut surplus, mut last, mut area) = (0.0f64, 0.0, 0.0);
    for (column, place) in places {
        area += surplus.abs() * (place - last);
        (surplus, last) = (surplus + shares[column].0 - shares[column].1, place);
    }
    area
}

/// The area between the empirical distribution functions of two sorted sets.
pub(super) fn wasserstein(a: &[f64], b: &[f64]) -> Option<f64> {
    let (mut i, mut j, mut area) = (0, 0, 0.0);
    let mut last = a.first()?.min(*b.first()?);
    while i < a.len() || j < b.len() {
        let gap = (i as f64 / a.len() as f64 - j as f64 / b.len() as f64).abs();
        let from_a = j == b.len() || (i < a.len() && a[i] <= b[j]);
        let value = if from_a { a[i] } else { b[j] };
        *(if from_a { &mut i } else { &mut j }) += 1;
        area += gap * (value - last);
        last = value;
    }
    Some(area)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wasserstein_known_answers() {
        assert!((wasserstein(&[0.0, 1.0, 3.0], &[5.0, 6.0, 8.0]).unwrap() - 5.0).abs() < 1e-12);
        assert_eq!(wasserstein(&[0.0, 2.0], &[1.0]), Some(1.0));
        assert_eq!(wasserstein(&[], &[1.0]), None);
    }

    #[test]
    fn the_grid_keeps_the_wasserstein_distance() {
        let [a, b] = [0.0, 1.0].map(|seed: f64| {
            let values: Vec<_> =
                (0..500).map(|i| (0, (f64::from(i) + seed).sin() * (0.3 + seed))).collect();
            Distribution::new(1, &values, Bins::for_speeds([1.0].into_iter())[1])
        });
        let on_grid = a.fine_wasserstein(&a.fine.total(), &b.fine.total()).unwrap();
        assert!((on_grid / wasserstein(&a.sorted, &b.sorted).unwrap() - 1.0).abs() < 1e-3);
    }

    #[test]
    fn divergences_known_answers() {
        let (even, skewed) = ([1.0, 1.0], [2.0, 6.0]);
        assert!((kl(&even, &skewed).unwrap() - 0.5 * (4.0f64 / 3.0).ln()).abs() < 1e-3);
        assert!(
            (kl(&skewed, &even).unwrap() - (0.75 * 1.5f64.ln() + 0.25 * 0.5f64.ln())).abs() < 1e-3
        );
        assert!(kl(&even, &[1.0, 0.0]).unwrap().is_finite());
        let known = 1.5 - 0.75 * 3f64.log2();
        assert!((jensen_shannon(&even, &[1.0, 0.0]).unwrap() - known).abs() < 1e-12);
        assert_eq!(jensen_shannon(&[3.0, 0.0], &[0.0, 1.0]), Some(1.0));
        assert_eq!(total_variation(&even, &skewed), Some(0.25));
        for distance in [kl, jensen_shannon, total_variation] {
            assert_eq!((distance(&even, &even), distance(&even, &[0.0, 0.0])), (Some(0.0), None));
        }
    }
}
