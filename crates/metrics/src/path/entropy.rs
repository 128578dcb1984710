//! How often patterns that match go on to differ: approximate entropy (Pincus 1991) and sample
//! entropy (Richman and Moorman 2000).

use crate::mean;

/// The cost grows with the square of the length, so only this many values are used.
pub(crate) const MOST_LENGTH: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Entropies {
    pub approximate: f64,
    /// Nothing if no longer pattern matches another.
    pub sample: Option<f64>,
}

/// Shorter series are too short to say anything.
pub(crate) fn least_length(m: usize) -> usize {
    10.max(3 * m)
}

/// Patterns of `m` values match if no pair of their values is more than `tolerance` apart.
pub(crate) fn entropies(series: &[f64], m: usize, tolerance: f64) -> Option<Entropies> {
    let series = &series[..series.len().min(MOST_LENGTH)];
    if series.len() < least_length(m) {
        return None;
    }
    // The last short pattern has no longer one.
    let last = series.len() - m;
    let (mut short, mut long) = (vec![1u32; last + 1], vec![1u32; last]);
    for lag in 1..=last {
        let mut run = 0;
        for (end, (a, b)) in series.iter().zip(&series[lag..]).enumerate() {
            run = if (a - b).abs() <= tolerance { run + 1 } else { 0 };
            for (counts, length) in [(&mut short, m), (&mut long, m + 1)] {
                if run >= length {
                    counts[end + 1 - length] += 1;
                    counts[end + 1 - length + lag] += 1;
                }
            }
        }
    }
    let phi =
        |counts: &[u32]| mean(counts.iter().map(|&n| (f64::from(n) / counts.len() as f64).ln()));
    let pairs = |counts: &[u32]| counts.iter().map(|&n| f64::from(n - 1)).sum::<f64>() / 2.0;
    let (could, did) = (pairs(&short) - f64::from(short[last] - 1), pairs(&long));
    Some(Entropies {
        approximate: phi(&short)? - phi(&long)?,
        sample: (did > 0.0).then(|| (could / did).ln()),
    })
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_periodic_series_has_next_to_none() {
        let found = entropies(&[85.0, 80.0, 89.0].repeat(17), 2, 3.0).unwrap();
        assert!((found.approximate + 1.0997e-5).abs() < 1e-9, "{found:?}");
        assert_eq!(found.sample, Some(0.0));
    }

    #[test]
    fn coin_flips_have_one_bit() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let flips: Vec<f64> = (0..1500).map(|_| f64::from(rng.random::<bool>())).collect();
        for m in 1..=3 {
            let found = entropies(&flips, m, 0.5).unwrap();
            for entropy in [found.approximate, found.sample.unwrap()] {
                assert!((entropy - 2f64.ln()).abs() < 0.01, "{found:?}");
            }
        }
    }

    #[test]
    fn what_cannot_be_told_is_left_out() {
        assert_eq!(entropies(&[1.0, 2.0, 3.0, 4.0, 5.0], 2, 0.2), None);
        let ramp: Vec<_> = (0..20).map(f64::from).collect();
        assert_eq!(entropies(&ramp, 2, 0.2).unwrap().sample, None);
    }
}
