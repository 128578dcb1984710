//! Distances between two distributions of a number.

use serde::Serialize;

/// The shares of two sets of values in the same equal bins. The outer bins take what lies beyond.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Histograms {
    pub low: f64,
    pub high: f64,
    pub real: Vec<f64>,
    pub simulated: Vec<f64>,
}

impl Histograms {
    /// Nothing if either set is empty.
    pub(crate) fn new(
        real: &[f64],
        simulated: &[f64],
        low: f64,
        high: f64,
        bins: usize,
    ) -> Option<Self> {
        let shares = |values: &[f64]| {
            let mut shares = vec![0.0; bins];
            for value in values {
                let bin = ((value - low) / (high - low) * bins as f64) as usize;
                shares[bin.min(bins - 1)] += 1.0 / values.len() as f64;
            }
            (!values.is_empty()).then_some(shares)
        };
        Some(Self { low, high, real: shares(real)?, simulated: shares(simulated)? })
    }

    /// The Kullback-Leibler divergence of the real from the simulated, in nats.
    ///
    /// Both are mixed with a little of the uniform distribution, or one empty bin would make it
    /// infinite. A fixed share, unlike a pseudo-count, treats sets of any size alike.
    pub(crate) fn kl(&self) -> f64 {
        const UNIFORM: f64 = 0.001;
        let mixed = |share: f64| (1.0 - UNIFORM) * share + UNIFORM / self.real.len() as f64;
        let term = |(&p, &q): (&f64, &f64)| mixed(p) * (mixed(p) / mixed(q)).ln();
        self.real.iter().zip(&self.simulated).map(term).sum::<f64>().max(0.0)
    }
}

/// The area between two empirical distribution functions. Sorts both sets.
pub(crate) fn wasserstein(a: &mut [f64], b: &mut [f64]) -> Option<f64> {
    a.sort_unstable_by(f64::total_cmp);
    b.sort_unstable_by(f64::total_cmp);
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
        let distance = |a: &[f64], b: &[f64]| wasserstein(&mut a.to_vec(), &mut b.to_vec());
        assert!((distance(&[3.0, 0.0, 1.0], &[5.0, 6.0, 8.0]).unwrap() - 5.0).abs() < 1e-12);
        assert_eq!(distance(&[0.0, 2.0], &[1.0]), Some(1.0));
        assert_eq!(distance(&[], &[1.0]), None);
    }

    #[test]
    fn kl_known_answers() {
        let kl = |a: &[f64], b: &[f64]| Histograms::new(a, b, 0.0, 2.0, 2).unwrap().kl();
        let (even, skewed) = ([0.5, 1.5], [0.5, 1.5, 1.5, 9.0]);
        assert!((kl(&even, &skewed) - 0.5 * (4.0f64 / 3.0).ln()).abs() < 1e-3);
        assert!((kl(&skewed, &even) - (0.75 * 1.5f64.ln() + 0.25 * 0.5f64.ln())).abs() < 1e-3);
        assert_eq!(kl(&even, &even), 0.0);
        assert!(kl(&even, &[0.5]).is_finite());
    }
}
