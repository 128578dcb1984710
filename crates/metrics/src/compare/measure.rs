//! How a measure describes itself, so that a report can show it without knowing it.

use crate::path::series::Signal;

/// A measure. The variant says how two sets are scored by it.
#[derive(Debug, Clone, PartialEq)]
pub enum Measure {
    /// The mean size of a [`Quantity`]. The score is the difference between the two sets. The
    /// report of a single set shows these measures first.
    Mean(Definition),
    /// Any other mean over one set. The score is the difference between the two sets.
    Trait(Definition),
    /// The share of something that should not happen. The score is the excess over the reference.
    Fault(Definition),
    /// A distance between two sets. Less is better.
    Distance(Definition),
    /// A similarity of two sets. More is better, up to 1.
    Similarity(Definition),
}

/// The key, the unit, the tolerance and the words of a measure.
#[derive(Debug, Clone, PartialEq)]
pub struct Definition {
    /// The key in JSON.
    pub key: String,
    /// The name in a report's tables.
    pub name: String,
    /// One sentence that is shown under the name.
    pub meaning: &'static str,
    pub unit: DisplayUnit,
    /// These words are shown in place of a value that could not be measured.
    pub if_missing: &'static str,
    /// A score up to this size gets the grade "close", even if the two halves of the reference
    /// differ by less.
    pub tolerance: f64,
    /// The largest possible score. Intervals are cut off here.
    pub maximum: f64,
    /// The verdict is the report's summary in words. It uses only the measures that have a reason,
    /// and no two of them should measure the same thing. The other measures are only shown in the
    /// report's details.
    pub reason: Option<Reason>,
    /// Whether a bad score here is the usual cause of other bad scores. The verdict names such a
    /// measure first.
    pub is_root_cause: bool,
}

/// The words with which a verdict explains a bad score.
#[derive(Debug, Clone, PartialEq)]
pub enum Reason {
    /// The start of a sentence, which is followed by the score.
    Score(&'static str),
    /// The words for a mean that is lower than the reference's, and for a mean that is higher.
    Direction { lower: String, higher: String },
    /// The words for a distribution. `lower` or `higher` is used if the means of the `quantity`
    /// differ enough to explain the score. Otherwise the `values` are said to be spread differently.
    Distribution {
        quantity: Quantity,
        lower: &'static str,
        higher: &'static str,
        values: &'static str,
    },
}

/// How a report shows the values of a measure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DisplayUnit {
    /// The text after the number, with a leading space if it takes one.
    pub suffix: &'static str,
    /// Values are multiplied by this before they are shown.
    pub factor: f64,
    /// The number of significant digits.
    pub digits: i32,
}

/// A quantity that each person has at each step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Speed,
    Acceleration,
    Turning,
    /// The distance to the nearest other person.
    Spacing,
}

impl Measure {
    pub fn definition(&self) -> &Definition {
        let (Self::Mean(definition)
        | Self::Trait(definition)
        | Self::Fault(definition)
        | Self::Distance(definition)
        | Self::Similarity(definition)) = self;
        definition
    }

    pub fn key(&self) -> &str {
        &self.definition().key
    }
}

impl Definition {
    /// Starts a definition that has no unit, almost no tolerance and no part in the verdict.
    pub(crate) fn new(
        key: impl Into<String>,
        name: impl Into<String>,
        meaning: &'static str,
    ) -> Self {
        Self {
            key: key.into(),
            name: name.into(),
            meaning,
            unit: DisplayUnit::NONE,
            if_missing: "too short",
            tolerance: 1e-9,
            maximum: f64::INFINITY,
            reason: None,
            is_root_cause: false,
        }
    }
}

impl Reason {
    pub(crate) fn direction(lower: impl Into<String>, higher: impl Into<String>) -> Self {
        Self::Direction { lower: lower.into(), higher: higher.into() }
    }
}

impl DisplayUnit {
    pub(crate) const NONE: Self = Self::named("");
    pub(crate) const METRES: Self = Self::named(" m");
    pub(crate) const PERCENT: Self = Self { suffix: "%", factor: 100.0, digits: 2 };
    const DEGREES: Self = Self { suffix: "°", factor: 180.0 / std::f64::consts::PI, digits: 2 };

    pub(crate) const fn named(suffix: &'static str) -> Self {
        Self { suffix, factor: 1.0, digits: 3 }
    }
}

impl Quantity {
    /// All quantities, in the order of their declaration.
    pub const SCALARS: [Self; 4] = [Self::Speed, Self::Acceleration, Self::Turning, Self::Spacing];

    pub fn name(self) -> &'static str {
        match self {
            Self::Speed => "speed",
            Self::Acceleration => "acceleration",
            Self::Turning => "turning",
            Self::Spacing => "spacing",
        }
    }

    /// Returns the name with a capital letter.
    pub fn title(self) -> String {
        let (first, rest) = self.name().split_at(1);
        first.to_uppercase() + rest
    }

    pub fn unit(self) -> DisplayUnit {
        match self {
            Self::Speed => DisplayUnit::named(" m/s"),
            Self::Acceleration => DisplayUnit::named(" m/s²"),
            Self::Turning => DisplayUnit::DEGREES,
            Self::Spacing => DisplayUnit::METRES,
        }
    }

    /// Returns the key of the measure that gives the mean size of this quantity.
    pub fn mean_key(self) -> String {
        format!("{}_mean", self.name())
    }

    /// Returns the largest difference in this quantity that is too small to matter.
    pub(crate) fn tolerance(self) -> f64 {
        if self == Self::Turning { 0.5f64.to_radians() } else { 0.01 }
    }
}

impl From<Signal> for Quantity {
    fn from(signal: Signal) -> Self {
        match signal {
            Signal::Speed => Self::Speed,
            Signal::Acceleration => Self::Acceleration,
            Signal::Turning => Self::Turning,
        }
    }
}
