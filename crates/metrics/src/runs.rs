//! One figure over independent runs.

use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OverRuns {
    pub runs: usize,
    pub mean: f64,
    /// These two take a second run.
    pub deviation: Option<f64>,
    /// Of the mean: 95%, by Student's t.
    pub interval: Option<[f64; 2]>,
}

/// Of at least one value.
pub fn over_runs(values: &[f64]) -> OverRuns {
    let count = values.len() as f64;
    // From the first, so that equal values give exactly themselves.
    let mean = values[0] + values.iter().map(|own| own - values[0]).sum::<f64>() / count;
    let squares = values.iter().map(|own| (own - mean).powi(2)).sum::<f64>();
    let deviation = (count > 1.0).then(|| (squares / (count - 1.0)).sqrt());
    let factor = StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|own| own.inverse_cdf(0.975));
    let half = deviation.zip(factor).map(|(own, factor)| factor * own / count.sqrt());
    OverRuns {
        runs: values.len(),
        mean,
        deviation,
        interval: half.map(|own| [mean - own, mean + own]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_is_that_of_the_tables() {
        // With 4 degrees of freedom, t is 2.776.
        let [low, high] = over_runs(&[1.0, 2.0, 3.0, 4.0, 5.0]).interval.unwrap();
        assert!(
            (high - 3.0 - 2.776 * 0.5_f64.sqrt()).abs() < 1e-3 && (low + high - 6.0).abs() < 1e-12
        );
        assert_eq!(over_runs(&[0.1; 3]).interval, Some([0.1, 0.1]));
        assert_eq!(
            over_runs(&[7.0]),
            OverRuns { runs: 1, mean: 7.0, deviation: None, interval: None }
        );
    }
}
