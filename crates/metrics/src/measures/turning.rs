//! How straight a path is, by the cosine of its turns, and whether one turn predicts the next.

use statrs::function::beta::checked_beta_reg;

use crate::compare::method::MeasureMethod;
use crate::path::moments::Moments;
use crate::path::options::PathOptions;
use crate::path::row::RowBuilder;
use crate::path::series::Series;
use crate::statistics::mean;

/// A correlation needs this many pairs of successive turns.
const LEAST_PAIRS: usize = 5;
/// A variance under this, in radians², counts as a rounding error.
const LEAST_VARIANCE: f64 = 1e-18;

pub(crate) struct TurnStatistics;

impl MeasureMethod for TurnStatistics {
    fn path_columns(&self, series: &Series, _: &PathOptions, row: &mut RowBuilder) {
        let cosines = Moments::of(&Vec::from_iter(series.turning.iter().map(|turn| turn.cos())));
        row.add("cosine_mean", cosines.mean);
        row.add("cosine_sd", cosines.sd);

        let pairs = series.successive_turns();
        let found = correlation(&pairs);
        row.add("turn_correlation", found.map(|correlation| correlation.r));
        row.add("turn_correlation_se", found.map(|correlation| correlation.error));
        row.add("turn_correlation_p", found.map(|correlation| correlation.p));
        if pairs.len() < LEAST_PAIRS {
            row.too_short_for("the correlation of turns", &format!("{} in a row", LEAST_PAIRS + 1));
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Correlation {
    /// Pearson's coefficient.
    r: f64,
    /// Its standard error.
    error: f64,
    /// The p-value of Student's two-sided test.
    p: f64,
}

/// Correlates the first turn of each pair with the second. Returns `None` if there are too few
/// pairs, or if the turns never vary.
fn correlation(pairs: &[[f64; 2]]) -> Option<Correlation> {
    let centre_of = |turn: usize| mean(pairs.iter().map(|pair| pair[turn]));
    let centre = [centre_of(0)?, centre_of(1)?];
    let covariance = |a: usize, b: usize| {
        mean(pairs.iter().map(|pair| (pair[a] - centre[a]) * (pair[b] - centre[b])))
    };
    let (first_variance, second_variance) = (covariance(0, 0)?, covariance(1, 1)?);
    if pairs.len() < LEAST_PAIRS || first_variance.min(second_variance) < LEAST_VARIANCE {
        return None;
    }
    let r = (covariance(0, 1)? / (first_variance * second_variance).sqrt()).clamp(-1.0, 1.0);
    let degrees_of_freedom = pairs.len() as f64 - 2.0;
    let unexplained = 1.0 - r * r;
    // The p-value of the t-test equals this regularised incomplete beta function.
    let p = checked_beta_reg(0.5 * degrees_of_freedom, 0.5, unexplained).ok()?;
    Some(Correlation { r, error: (unexplained / degrees_of_freedom).sqrt(), p })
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
