//! The bounds of one value.

/// Bounds that are this many times apart are searched by ratios, and not by differences.
const WIDE: f64 = 5.0;
/// Values have so many digits, so that they are written and read back exactly.
const DIGITS: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
}

impl Axis {
    /// A share beyond 0 or 1 is folded back, so that a search needs no penalty.
    pub fn value(&self, share: f64) -> f64 {
        let share = 1.0 - (share.rem_euclid(2.0) - 1.0).abs();
        self.nearest(match self.is_wide() {
            true => self.low * (self.high / self.low).powf(share),
            false => self.low + (self.high - self.low) * share,
        })
    }

    pub fn share(&self, value: f64) -> f64 {
        match self.is_wide() {
            true => (value / self.low).ln() / (self.high / self.low).ln(),
            false => (value - self.low) / (self.high - self.low),
        }
    }

    pub(crate) fn nearest(&self, value: f64) -> f64 {
        // Narrow bounds far from zero need more.
        let more = (self.high.abs() / (self.high - self.low)).log10().max(0.0) as usize;
        let short = format!("{value:.0$e}", DIGITS - 1 + more).parse().unwrap_or(value);
        if self.is_whole { value.round() } else { short }.clamp(self.low, self.high)
    }

    fn is_wide(&self) -> bool {
        self.low > 0.0 && self.high >= WIDE * self.low
    }
}
