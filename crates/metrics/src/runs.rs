//! The mean and the spread of one number over independent runs.

use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct OverRuns {
    pub runs: usize,
    pub mean: f64,
    /// The standard deviation needs at least two runs, and so does the interval.
    pub deviation: Option<f64>,
    /// The 95% interval of the mean, by Student's t.
    pub interval: Option<[f64; 2]>,
}

/// Summarises one value from each run. There must be at least one value.
pub fn over_runs(values: &[f64]) -> OverRuns {
    let count = values.len() as f64;
    // Summing the differences from the first value makes the mean of equal values exact.
    let mean = values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / count;
    let squares = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
    let deviation = (count > 1.0).then(|| (squares / (count - 1.0)).sqrt());
    let t_quantile =
        StudentsT::new(0.0, 1.0, count - 1.0).ok().map(|student| student.inverse_cdf(0.975));
    let margin = deviation.zip(t_quantile).map(|(deviation, t)| t * deviation / count.sqrt());
    let interval = margin.map(|margin| [mean - margin, mean + margin]);
    OverRuns { runs: values.len(), mean, deviation, interval }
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
