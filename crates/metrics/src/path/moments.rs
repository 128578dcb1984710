//! Mean, standard deviation and skew.

use crate::statistics::mean;

/// Values whose standard deviation is no more than this count as all equal.
const LEAST_DEVIATION: f64 = 1e-9;

/// The moments of the values themselves, with no correction for small samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Moments {
    pub mean: Option<f64>,
    /// The standard deviation needs two values.
    pub sd: Option<f64>,
    /// The skew needs three values that are not all equal.
    pub skew: Option<f64>,
}

impl Moments {
    pub(crate) fn of(values: &[f64]) -> Self {
        let centre = mean(values.iter().copied());
        // The second moment needs two values, and the third needs three.
        let central_moment = |power: i32| {
            if values.len() < power as usize {
                return None;
            }
            let centre = centre?;
            mean(values.iter().map(|value| (value - centre).powi(power)))
        };
        let sd = central_moment(2).map(f64::sqrt);
        let skew = central_moment(3)
            .zip(sd.filter(|&sd| sd > LEAST_DEVIATION))
            .map(|(third, sd)| third / sd.powi(3));
        Self { mean: centre, sd, skew }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coin_that_shows_one_in_five_times() {
        let Moments { mean, sd, skew } = Moments::of(&[0.0, 0.0, 0.0, 0.0, 1.0]);
        for (found, known) in [(mean, 0.2), (sd, 0.4), (skew, 1.5)] {
            assert!((found.unwrap() - known).abs() < 1e-12);
        }
        assert_eq!(Moments::of(&[1.0]), Moments { mean: Some(1.0), sd: None, skew: None });
        assert_eq!(Moments::of(&[1.3; 9]).skew, None);
    }
}
