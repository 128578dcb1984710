//! The bounds of one value.

/// If the upper bound is at least this many times the lower one, the search uses a logarithmic
/// scale.
const WIDE_RATIO: f64 = 5.0;
/// Values are rounded to this many digits, so that they are written and read back exactly.
const DIGITS: usize = 4;

/// The range in which one value is searched for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ValueBounds {
    pub low: f64,
    pub high: f64,
    pub is_whole: bool,
}

impl ValueBounds {
    /// Returns the value at `share` of the way from `low` to `high`. A share beyond 0 or 1 is
    /// reflected back, so that a search needs no penalty.
    pub fn value(&self, share: f64) -> f64 {
        // This is a triangle wave: 1.2 becomes 0.8, and -0.2 becomes 0.2.
        let share = 1.0 - (share.rem_euclid(2.0) - 1.0).abs();
        let value = if self.is_wide() {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + (self.high - self.low) * share
        };
        self.nearest(value)
    }

    /// Returns the inverse of [`Self::value`].
    pub fn share(&self, value: f64) -> f64 {
        if self.is_wide() {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// Rounds `value`, and keeps it within the bounds.
    pub(crate) fn nearest(&self, value: f64) -> f64 {
        // Narrow bounds that are far from zero need more digits.
        let extra_digits = (self.high.abs() / (self.high - self.low)).log10().max(0.0) as usize;
        let decimals = DIGITS - 1 + extra_digits;
        // Scientific notation rounds to significant digits.
        let rounded: f64 = if self.is_whole {
            value.round()
        } else {
            format!("{value:.decimals$e}").parse().unwrap_or(value)
        };
        rounded.clamp(self.low, self.high)
    }

    /// Returns whether the range is searched on a logarithmic scale.
    fn is_wide(&self) -> bool {
        self.low > 0.0 && self.high >= WIDE_RATIO * self.low
    }
}
