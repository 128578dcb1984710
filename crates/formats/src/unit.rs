//! The units and conventions that a user can name.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::str::FromStr;

use flaneur_base::quote;
use serde::Deserialize;

/// The frame rates that are accepted, in frames per second.
pub const FRAME_RATES: RangeInclusive<f64> = 0.01..=10_000.0;
/// The scales that are accepted, in metres per pixel.
pub(crate) const SCALES: RangeInclusive<f64> = 1e-6..=1e4;

/// Defines an enum in which each variant has a list of words. Any of the words is parsed as that
/// variant, and the first word is used to show it.
macro_rules! worded {
    ($(#[$doc:meta])* $name:ident { $($variant:ident: $word:literal $($other:literal)*,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
        #[serde(try_from = "String")]
        #[non_exhaustive]
        pub enum $name { $(#[doc = concat!("`", $word, "`")] $variant),* }

        impl FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> Result<Self, String> {
                match text.to_lowercase().as_str() {
                    $($word $(| $other)* => Ok(Self::$variant),)*
                    _ => Err(format!("{} is not one of {}", quote(text), [$($word),*].join(", "))),
                }
            }
        }

        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                text.parse()
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                to.collect_str(self)
            }
        }

        impl Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $word),* })
            }
        }
    };
}

worded! {
    /// A unit of length.
    Unit {
        Metres: "m" "metre" "metres" "meter" "meters",
        Centimetres: "cm" "centimetre" "centimetres" "centimeter" "centimeters",
        Millimetres: "mm" "millimetre" "millimetres" "millimeter" "millimeters",
        Feet: "ft" "feet",
    }
}

worded! {
    /// A unit of time.
    TimeUnit {
        Seconds: "s" "sec" "secs" "second" "seconds",
        Milliseconds: "ms" "msec" "millis" "milliseconds",
        Microseconds: "us" "µs" "μs" "microseconds",
        Nanoseconds: "ns" "nanoseconds",
    }
}

worded! {
    /// Whether a date such as 01/02/2024 starts with the day or the month.
    DateOrder {
        DayFirst: "dmy",
        MonthFirst: "mdy",
    }
}

worded! {
    /// What stands between a number's whole part and its fraction.
    DecimalMark {
        Point: "point" ".",
        Comma: "comma" ",",
    }
}

impl DecimalMark {
    /// Rewrites a number without its thousands separators, and with a decimal point.
    pub(crate) fn plain(self, text: &str) -> String {
        let (mark, grouping) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let is_grouping = |c: char| c == grouping || c.is_whitespace() || "'’".contains(c);
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, "0"));
        // Digits that are not in groups of three are refused. The space in the result makes sure
        // that the caller cannot parse it.
        if whole.split(is_grouping).skip(1).any(|group| group.len() != 3) {
            return format!("{whole} {fraction}");
        }
        if !whole.contains(is_grouping) {
            return text.replacen(mark, ".", 1);
        }
        format!("{}.{fraction}", whole.replace(is_grouping, ""))
    }
}

impl Unit {
    /// Converts a length to metres. It divides, so that 250 cm is exactly 2.5 m.
    pub(crate) fn in_metres(self, length: f64) -> f64 {
        match self {
            Self::Metres => length,
            Self::Centimetres => length / 100.0,
            Self::Millimetres => length / 1000.0,
            Self::Feet => length * 0.3048,
        }
    }
}

impl TimeUnit {
    pub(crate) fn per_second(self) -> f64 {
        match self {
            Self::Seconds => 1.0,
            Self::Milliseconds => 1e3,
            Self::Microseconds => 1e6,
            Self::Nanoseconds => 1e9,
        }
    }
}
