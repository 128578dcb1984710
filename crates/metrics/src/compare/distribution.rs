//! Distances between two distributions.

use serde::Serialize;

use super::bootstrap::BlockSums;
use super::measure::Quantity;
use super::sample::BlockValue;
use crate::statistics::{checked_divide, quantile, sorted};

/// Resampled Wasserstein distances are taken on a fine grid of this many points.
const FINE_POINTS: usize = 1024;
/// The fine grid is this many times as wide as the histogram.
const FINE_WIDTH: f64 = 3.0;
/// The histogram of speed ends at this many m/s. For faster gaits, it ends at a whole multiple of
/// this speed.
const WALKING_SPEED_RANGE: f64 = 3.0;

/// The shares of values in bins of equal width. The first and the last bin also count the values
/// outside the range.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Histogram {
    pub low: f64,
    pub high: f64,
    /// It is empty if the set has no value of this quantity.
    pub shares: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bins {
    low: f64,
    high: f64,
    count: usize,
}

/// Chooses the bins of each quantity. Fast gaits get wider bins than walking does.
#[derive(Debug, Clone, Copy)]
pub(crate) struct QuantityBins {
    /// It is 1 for speeds of up to 3 m/s, 2 for up to 6 m/s, and so on.
    speed_scale: f64,
}

/// One set's values of one quantity.
#[derive(Debug)]
pub(crate) struct Distribution {
    bins: Bins,
    pub sorted: Vec<f64>,
    /// The counts in the bins of the histogram.
    pub binned: BlockSums,
    /// The counts at the points of the fine grid.
    pub fine: BlockSums,
}

impl QuantityBins {
    /// Chooses bins that are wide enough for 99% of the reference's speeds.
    pub fn new(reference_speeds: impl Iterator<Item = f64>) -> Self {
        let top_speed = quantile(&sorted(reference_speeds), 0.99).unwrap_or(0.0);
        Self { speed_scale: (top_speed / WALKING_SPEED_RANGE).ceil().max(1.0) }
    }

    /// Returns the bins of a quantity. For walking, a bin is 0.1 m/s, 0.1 m/s², 5° or 0.1 m wide.
    pub fn of(self, quantity: Quantity) -> Bins {
        // An odd count puts zero in the middle of a bin.
        let about_zero = |high: f64| Bins { low: -high, high, count: 25 };
        match quantity {
            Quantity::Speed => {
                Bins { low: 0.0, high: WALKING_SPEED_RANGE * self.speed_scale, count: 30 }
            }
            Quantity::Acceleration => about_zero(1.25 * self.speed_scale),
            Quantity::Turning => about_zero(62.5f64.to_radians()),
            Quantity::Spacing => Bins { low: 0.0, high: 2.1, count: 21 },
        }
    }
}

impl Distribution {
    /// Sorts and counts the values of one set. `people` is the number of people in the set.
    pub fn new(people: usize, values: &[BlockValue], bins: Bins) -> Self {
        let mut binned = BlockSums::new(people, bins.count);
        let mut fine = BlockSums::new(people, FINE_POINTS);
        for &(block, value) in values {
            // The histogram's range is multiplied by `widening`. The result is 0 at the lower end
            // of that range, and 1 at its upper end.
            let share_of_range =
                |widening: f64| (value - widening * bins.low) / (widening * (bins.high - bins.low));
            // Without the 1e-6, rounding errors could put a value on a bin's edge into either bin.
            let bin = (share_of_range(1.0) * bins.count as f64 + 1e-6) as usize;
            binned.columns[bin.min(bins.count - 1)][block] += 1.0;
            // The value is shared between two points of the fine grid, which preserves the mean.
            let position = share_of_range(FINE_WIDTH).clamp(0.0, 1.0) * (FINE_POINTS - 1) as f64;
            fine.columns[position.floor() as usize][block] += 1.0 - position.fract();
            fine.columns[position.ceil() as usize][block] += position.fract();
        }
        Self { bins, sorted: sorted(values.iter().map(|&(_, value)| value)), binned, fine }
    }

    /// Returns the share of all values that lies in each bin.
    pub fn histogram(&self) -> Histogram {
        let share = |count: f64| checked_divide(count, self.sorted.len() as f64);
        let shares = self.binned.total().into_iter().filter_map(share).collect();
        Histogram { low: self.bins.low, high: self.bins.high, shares }
    }

    /// Returns the Wasserstein distance between two sets of counts on this distribution's fine grid.
    pub fn fine_wasserstein(&self, a: &[f64], b: &[f64]) -> Option<f64> {
        let spacing = FINE_WIDTH * (self.bins.high - self.bins.low) / (FINE_POINTS - 1) as f64;
        let positions = (0..FINE_POINTS).map(|column| (column, column as f64 * spacing));
        Some(wasserstein_along(&shares(a, b)?, positions))
    }
}

/// Turns two sets of counts into pairs of shares. Returns `None` if either set is empty.
pub(crate) fn shares(a: &[f64], b: &[f64]) -> Option<Vec<(f64, f64)>> {
    let (scale_a, scale_b) =
        (checked_divide(1.0, a.iter().sum())?, checked_divide(1.0, b.iter().sum())?);
    Some(a.iter().zip(b).map(|(p, q)| (p * scale_a, q * scale_b)).collect())
}

/// Returns the Kullback-Leibler divergence D(a ‖ b), in nats.
///
/// Both distributions are mixed with a little of the uniform distribution. Otherwise one empty bin
/// would make the divergence infinite. A fixed share, unlike a pseudo-count, treats sets of any
/// size alike.
pub(crate) fn kl(a: &[f64], b: &[f64]) -> Option<f64> {
    const UNIFORM_SHARE: f64 = 0.001;
    let mut shares = shares(a, b)?;
    shares.retain(|(p, q)| p + q > 0.0);
    let mixed = |share: f64| (1.0 - UNIFORM_SHARE) * share + UNIFORM_SHARE / shares.len() as f64;
    let terms = shares.iter().map(|&(p, q)| mixed(p) * (mixed(p) / mixed(q)).ln());
    Some(terms.sum::<f64>().max(0.0))
}

/// Returns the Jensen-Shannon divergence in bits, from 0 to 1.
pub(crate) fn jensen_shannon(a: &[f64], b: &[f64]) -> Option<f64> {
    let term = |share: f64, sum: f64| {
        if share > 0.0 { 0.5 * share * (2.0 * share / sum).log2() } else { 0.0 }
    };
    let divergence: f64 = shares(a, b)?.iter().map(|&(p, q)| term(p, p + q) + term(q, p + q)).sum();
    Some(divergence.clamp(0.0, 1.0))
}

/// Returns the share of one set that would have to move to other columns to match the other set.
pub(crate) fn total_variation(a: &[f64], b: &[f64]) -> Option<f64> {
    Some(0.5 * shares(a, b)?.iter().map(|(p, q)| (p - q).abs()).sum::<f64>())
}

/// Returns the Wasserstein distance between two sets of shares that lie on a line. `positions` gives
/// the index and the position of each column, in rising order of position.
pub(crate) fn wasserstein_along(
    shares: &[(f64, f64)],
    positions: impl Iterator<Item = (usize, f64)>,
) -> f64 {
    // The surplus is how much more the first set has than the second, in the columns so far. That
    // much has to be carried to the next column.
    let (mut surplus, mut previous, mut area) = (0.0f64, 0.0, 0.0);
    for (column, position) in positions {
        let (p, q) = shares[column];
        area += surplus.abs() * (position - previous);
        (surplus, previous) = (surplus + p - q, position);
    }
    area
}

/// Returns the Wasserstein distance between two sorted lists, which is the area between their
/// empirical distribution functions.
pub(crate) fn wasserstein(a: &[f64], b: &[f64]) -> Option<f64> {
    let (mut i, mut j, mut area) = (0, 0, 0.0);
    let mut previous = a.first()?.min(*b.first()?);
    // The values of both lists are visited in rising order.
    while i < a.len() || j < b.len() {
        // Up to the next value, the two distribution functions are this far apart.
        let gap = (i as f64 / a.len() as f64 - j as f64 / b.len() as f64).abs();
        let from_a = j == b.len() || (i < a.len() && a[i] <= b[j]);
        let value = if from_a { a[i] } else { b[j] };
        if from_a {
            i += 1;
        } else {
            j += 1;
        }
        area += gap * (value - previous);
        previous = value;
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
            let bins = QuantityBins::new([1.0].into_iter()).of(Quantity::Acceleration);
            Distribution::new(1, &values, bins)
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
