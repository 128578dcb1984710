//! The value of a measure, and its grade.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::bootstrap::Interval;
use super::measure::Measure;

/// A mean over one set.
#[derive(Debug, Clone, PartialEq)]
pub struct Trait {
    pub measure: Measure,
    /// It is `None` if no track is long enough for the measure.
    pub estimate: Option<Interval>,
}

/// How far a set is from the reference, by one measure.
#[derive(Debug, Clone, PartialEq)]
pub struct MeasureScore {
    pub measure: Measure,
    pub estimate: Option<Interval>,
    /// The score of one half of the reference against the other half.
    pub halves: Option<Interval>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    /// The score is no worse than the usual score between the reference's halves, or is too small
    /// to matter.
    Close,
    /// The score is worse than that, but within the range of the halves.
    Near,
    /// The score is beyond the range of the halves.
    Off,
}

/// A score and the limits of its grades, all expressed so that less is better.
struct GradeLimits {
    score: f64,
    close: f64,
    near: f64,
}

impl MeasureScore {
    /// Grades the score against the halves. Returns `None` if the score is missing, or if the
    /// reference is too small to be halved.
    pub fn grade(&self) -> Option<Grade> {
        let GradeLimits { score, close, near } = self.limits()?;
        if score <= close {
            Some(Grade::Close)
        } else if score <= near {
            Some(Grade::Near)
        } else {
            Some(Grade::Off)
        }
    }

    /// Returns how bad the score is, relative to the halves, so that measures can be ranked.
    pub fn severity(&self) -> Option<f64> {
        self.limits().map(|limits| limits.score / (limits.close + limits.near))
    }

    /// Returns the score, and the worst scores that would still get the grades `Close` and `Near`.
    /// A similarity is subtracted from 1, so that less is better for it too.
    fn limits(&self) -> Option<GradeLimits> {
        let (score, halves) = (self.estimate?.value, self.halves?);
        let tolerance = self.measure.definition().tolerance;
        Some(match self.measure {
            Measure::Similarity(_) => GradeLimits {
                score: 1.0 - score,
                close: 1.0 - halves.value + tolerance,
                near: 1.0 - halves.low? + tolerance,
            },
            _ => GradeLimits {
                score,
                close: halves.value.max(tolerance),
                near: halves.high?.max(tolerance),
            },
        })
    }
}

impl Serialize for MeasureScore {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("MeasureScore", 5)?;
        fields.serialize_field("value", &self.estimate.map(|estimate| estimate.value))?;
        fields.serialize_field("low", &self.estimate.and_then(|estimate| estimate.low))?;
        fields.serialize_field("high", &self.estimate.and_then(|estimate| estimate.high))?;
        fields.serialize_field("halves", &self.halves)?;
        fields.serialize_field("grade", &self.grade())?;
        fields.end()
    }
}
