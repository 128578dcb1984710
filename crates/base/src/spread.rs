//! Numbers and choices that vary from person to person.

use rand::RngExt;
use statrs::distribution::{ContinuousCDF, Normal};

/// The random stream of one agent.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

/// The family of a distribution, with its parameters before it is cut off.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SpreadShape {
    Uniform,
    Normal { mean: f64, deviation: f64 },
    LogNormal { mean: f64, deviation: f64 },
    Exponential { mean: f64 },
}

/// A distribution, cut off at two bounds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Spread {
    pub shape: SpreadShape,
    pub least: f64,
    pub most: f64,
}

impl Spread {
    /// Walking speeds in m/s, after Weidmann (1993).
    pub const WALK: Self =
        Self { shape: SpreadShape::Normal { mean: 1.34, deviation: 0.26 }, least: 0.6, most: 2.1 };
    /// Running speeds in m/s.
    pub const RUN: Self =
        Self { shape: SpreadShape::Normal { mean: 3.0, deviation: 0.4 }, least: 2.2, most: 4.2 };

    /// The uniform distribution between two bounds.
    pub fn between(least: f64, most: f64) -> Self {
        Self { shape: SpreadShape::Uniform, least, most }
    }

    /// The quantile function: the value below which `share` of all values lie.
    pub fn at(&self, share: f64) -> f64 {
        let standard = Normal::standard();
        // Converts `share` from the cut-off distribution to the whole one. The result stays off 0
        // and 1, where a quantile can be infinite.
        let truncated_share = |cdf: &dyn Fn(f64) -> f64| {
            let (low, high) = (cdf(self.least), cdf(self.most));
            (low + share * (high - low)).clamp(1e-12, 1.0 - 1e-12)
        };
        // The quantile of a normal distribution. `transform` brings the bounds to its scale.
        let normal = |mean: f64, deviation: f64, transform: fn(f64) -> f64| {
            let deviation = deviation.max(1e-9);
            let whole_share = truncated_share(&|x| standard.cdf((transform(x) - mean) / deviation));
            mean + deviation * standard.inverse_cdf(whole_share)
        };
        let value = match self.shape {
            SpreadShape::Uniform => self.least + share * (self.most - self.least),
            SpreadShape::Normal { mean, deviation } => normal(mean, deviation, |x| x),
            SpreadShape::LogNormal { mean, deviation } => {
                // The mean and the deviation are those of the values, and not of their logarithms.
                let variance = (deviation / mean).powi(2).ln_1p();
                normal(mean.ln() - 0.5 * variance, variance.sqrt(), |x| x.max(1e-300).ln()).exp()
            }
            SpreadShape::Exponential { mean } => {
                let whole_share = truncated_share(&|x| 1.0 - (-x / mean).exp());
                -mean * (-whole_share).ln_1p()
            }
        };
        value.clamp(self.least, self.most)
    }

    pub fn draw(&self, rng: &mut Rng) -> f64 {
        self.at(rng.random())
    }

    /// Estimates the mean from twenty quantiles. That is exact enough for choosing a queue.
    pub fn rough_mean(&self) -> f64 {
        (0..20).map(|i| self.at((f64::from(i) + 0.5) / 20.0)).sum::<f64>() / 20.0
    }
}

/// A random choice among options. There is at least one, and each has a weight above zero.
#[derive(Debug, Clone, PartialEq)]
pub struct Weighted<T>(pub Vec<(T, f64)>);

impl<T: Copy> Weighted<T> {
    pub fn only(option: T) -> Self {
        Self(vec![(option, 1.0)])
    }

    pub fn options(&self) -> impl Iterator<Item = T> {
        self.0.iter().map(|&(option, _)| option)
    }

    /// Draws an option in proportion to its weight. If rounding leaves none, it is the first.
    pub fn draw(&self, rng: &mut Rng) -> T {
        // The weights are subtracted one by one. The option that takes `left` below zero is drawn.
        let mut left = rng.random::<f64>() * self.total_weight();
        let is_drawn = |(_, weight): &&(T, f64)| {
            left -= weight;
            left < 0.0
        };
        self.0.iter().find(is_drawn).unwrap_or(&self.0[0]).0
    }

    fn total_weight(&self) -> f64 {
        self.0.iter().map(|(_, weight)| weight).sum()
    }
}

impl Weighted<usize> {
    pub fn mean(&self) -> f64 {
        let total = self.total_weight();
        self.0.iter().map(|&(option, weight)| option as f64 * weight / total).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn moments(spread: Spread) -> [f64; 2] {
        let values = Vec::from_iter((0..100_000).map(|i| spread.at((f64::from(i) + 0.5) / 1e5)));
        let mean = values.iter().sum::<f64>() / 1e5;
        [mean, (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / 1e5).sqrt()]
    }

    #[test]
    fn each_shape_has_its_mean_and_deviation() {
        let whole = |shape| Spread { shape, least: 0.0, most: 1e6 };
        for (spread, expected) in [
            (Spread::between(10.0, 22.0), [16.0, 12f64.sqrt()]),
            (whole(SpreadShape::Normal { mean: 60.0, deviation: 5.0 }), [60.0, 5.0]),
            (whole(SpreadShape::LogNormal { mean: 30.0, deviation: 12.0 }), [30.0, 12.0]),
            (whole(SpreadShape::Exponential { mean: 20.0 }), [20.0, 20.0]),
            // Half of a normal distribution.
            (whole(SpreadShape::Normal { mean: 0.0, deviation: 1.0 }), [0.7979, 0.6028]),
        ] {
            let found = moments(spread);
            assert!((0..2).all(|i| (found[i] / expected[i] - 1.0).abs() < 2e-3), "{found:?}");
        }
    }
}
