//! Whether a turn foretells the next: Pearson's correlation, with Student's two-sided test.

use statrs::function::beta::checked_beta_reg;

use crate::mean;

pub(crate) const LEAST_PAIRS: usize = 5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Correlation {
    pub r: f64,
    pub error: f64,
    pub p: f64,
}

/// Nothing for too few pairs, or if the turns never vary.
pub(crate) fn correlation(pairs: &[[f64; 2]]) -> Option<Correlation> {
    let centre = [mean(pairs.iter().map(|p| p[0]))?, mean(pairs.iter().map(|p| p[1]))?];
    let product =
        |a: usize, b: usize| mean(pairs.iter().map(|p| (p[a] - centre[a]) * (p[b] - centre[b])));
    let variances = [product(0, 0)?, product(1, 1)?];
    if pairs.len() < LEAST_PAIRS || variances[0].min(variances[1]) < 1e-18 {
        return None;
    }
    let r = (product(0, 1)? / (variances[0] * variances[1]).sqrt()).clamp(-1.0, 1.0);
    let (freedom, unexplained) = (pairs.len() as f64 - 2.0, 1.0 - r * r);
    let p = checked_beta_reg(0.5 * freedom, 0.5, unexplained).ok()?;
    Some(Correlation { r, error: (unexplained / freedom).sqrt(), p })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn six_pairs_have_a_closed_form() {
        let pairs = [[1.0, 2.0], [2.0, 1.0], [3.0, 4.0], [4.0, 3.0], [5.0, 6.0], [6.0, 5.0]];
        let (found, r) = (correlation(&pairs).unwrap(), 29.0f64 / 35.0);
        assert!(
            (found.r - r).abs() < 1e-12 && (found.error - (1.0 - r * r).sqrt() / 2.0).abs() < 1e-12
        );
        // With four degrees of freedom, the density of r is 3/4 (1 - r²).
        assert!((found.p - (1.0 - 1.5 * r + 0.5 * r.powi(3))).abs() < 1e-10);
    }

    #[test]
    fn a_circle_has_none() {
        assert_eq!(correlation(&[[0.1, 0.1]; 20]), None);
    }
}
