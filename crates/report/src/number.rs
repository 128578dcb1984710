//! Formats numbers for people to read.

use flaneur_metrics::Interval;

/// What is shown in place of a measure for which the tracks are too short.
pub(crate) const TOO_SHORT: &str = "too short";

/// How a measure's values are shown.
#[derive(Debug, Clone, Copy)]
pub(crate) struct NumberFormat {
    /// The name of the unit, with a leading space if the unit needs one.
    pub name: &'static str,
    /// A value is multiplied by this before it is shown.
    pub factor: f64,
    /// The number of significant digits.
    pub digits: i32,
}

impl NumberFormat {
    pub const NONE: Self = Self::named("");

    pub const fn named(name: &'static str) -> Self {
        Self { name, factor: 1.0, digits: 3 }
    }

    /// Returns the value with its unit.
    pub fn show(self, value: f64) -> String {
        format!("{}{}", self.show_without_unit(value, value), self.name)
    }

    pub fn show_or(self, value: Option<f64>, missing: &str) -> String {
        value.map_or(missing.into(), |value| self.show(value))
    }

    /// Returns the ends of an interval, such as `7 to 13`, if it has both.
    pub fn range(self, interval: Interval) -> Option<String> {
        let (low, high) = (interval.low?, interval.high?);
        // Both ends get the decimals of the value, or fewer if the upper end is far above it.
        let typical = interval.value.max(high / 3.0);
        Some(format!(
            "{} to {}",
            self.show_without_unit(low, typical),
            self.show_without_unit(high, typical)
        ))
    }

    /// Returns the number without its unit. The size of `typical` decides how many decimals it gets.
    pub fn show_without_unit(self, value: f64, typical: f64) -> String {
        let size = (typical * self.factor).abs();
        // This is the power of ten of the first digit.
        let leading_power = size.log10().floor() as i32;
        let decimals = match size {
            ..1e-9 => 0,
            // Small values get at most two significant digits, and at most five decimals.
            ..0.1 => (self.digits.min(2) - 1 - leading_power).min(5),
            _ => (self.digits - 1 - leading_power).max(0),
        };
        format!("{:.*}", decimals as usize, value * self.factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_keep_their_leading_digits() {
        let shown = [0.0, 0.04267, 0.4267, 4.267, 4267.2]
            .map(|metres| NumberFormat::named(" m").show(metres));
        assert_eq!(shown, ["0 m", "0.043 m", "0.427 m", "4.27 m", "4267 m"]);
        let interval = Interval { value: 0.101, low: Some(0.0712), high: Some(0.13) };
        let percent = NumberFormat { name: "%", factor: 100.0, digits: 2 };
        assert_eq!(percent.range(interval).unwrap(), "7 to 13");
    }
}
