//! Approximate entropy (Pincus 1991): how often patterns that match go on to differ.

/// Shorter series are too short to say anything.
pub(crate) const LEAST_LENGTH: usize = 10;
/// The cost grows with the square of the length, so only this many values are used.
const MOST_LENGTH: usize = 2000;

/// `Φ(m) - Φ(m + 1)`, where `Φ` is the mean of the logs of the share of patterns within `tolerance`.
pub(crate) fn approximate_entropy(series: &[f64], m: usize, tolerance: f64) -> Option<f64> {
    let series = &series[..series.len().min(MOST_LENGTH)];
    let phi = |length: usize| {
        let patterns = series.windows(length);
        let log_share = |own: &[f64]| {
            let matches =
                |other: &&[f64]| own.iter().zip(*other).all(|(a, b)| (a - b).abs() <= tolerance);
            (patterns.clone().filter(matches).count() as f64 / patterns.len() as f64).ln()
        };
        crate::mean(patterns.clone().map(log_share))
    };
    if series.len() < LEAST_LENGTH { None } else { Some(phi(m)? - phi(m + 1)?) }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn a_periodic_series_has_next_to_none() {
        let entropy = approximate_entropy(&[85.0, 80.0, 89.0].repeat(17), 2, 3.0).unwrap();
        assert!((entropy + 1.0997e-5).abs() < 1e-9, "{entropy}");
    }

    #[test]
    fn coin_flips_have_one_bit() {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let flips: Vec<f64> = (0..1500).map(|_| f64::from(rng.random::<bool>())).collect();
        assert!((approximate_entropy(&flips, 2, 0.5).unwrap() - 2f64.ln()).abs() < 0.01);
    }

    #[test]
    fn five_points_are_too_short() {
        assert_eq!(approximate_entropy(&[1.0, 2.0, 3.0, 4.0, 5.0], 2, 0.2), None);
    }
}
