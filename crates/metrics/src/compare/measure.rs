//! The names of traits and scores, and their shape in JSON.

use serde::ser::{SerializeMap, SerializeStruct};
use serde::{Serialize, Serializer};

use super::Interval;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    Speed,
    Acceleration,
    Turning,
    Spacing,
    Occupancy,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Measure {
    // Traits, and the scores that are their differences.
    /// Of the size, whatever the sign.
    Mean(Quantity),
    Fractal,
    ApproximateEntropy(Quantity),
    SampleEntropy(Quantity),
    Contact,
    ThroughWalls,
    /// With the name of a line or a zone.
    Flow(String),
    Density(String),
    Dwell(String),
    // Scores only.
    PathError,
    FinalError,
    TravelError,
    Wasserstein(Quantity),
    Kl(Quantity),
    JensenShannon(Quantity),
    StarGraph,
    Diagram,
    Origins,
}

/// A mean over one set. Nothing if no track is long enough for it.
#[derive(Debug, Clone, PartialEq)]
pub struct Trait {
    pub measure: Measure,
    pub estimate: Option<Interval>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Score {
    pub measure: Measure,
    pub estimate: Option<Interval>,
    pub halves: Option<Interval>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Grade {
    /// No worse than the halves usually are, or negligible.
    Close,
    /// Worse than that, but within their range.
    Near,
    Off,
}

impl Quantity {
    /// Those that are one number.
    pub const SCALARS: [Self; 4] = [Self::Speed, Self::Acceleration, Self::Turning, Self::Spacing];

    pub fn name(self) -> &'static str {
        match self {
            Self::Speed => "speed",
            Self::Acceleration => "acceleration",
            Self::Turning => "turning",
            Self::Spacing => "spacing",
            Self::Occupancy => "occupancy",
        }
    }
}

impl Measure {
    pub fn is_trait(&self) -> bool {
        use Measure::*;
        let of_people =
            matches!(self, Mean(_) | Fractal | ApproximateEntropy(_) | SampleEntropy(_));
        of_people || matches!(self, Contact | ThroughWalls | Flow(_) | Density(_) | Dwell(_))
    }

    /// A score this small is of no account, even where the reference's halves agree better still.
    fn negligible(&self) -> f64 {
        use {Measure as M, Quantity as Q};
        match self {
            M::Mean(Q::Turning) | M::Wasserstein(Q::Turning) => 0.5f64.to_radians(),
            M::Mean(_) | M::Wasserstein(_) | M::PathError | M::FinalError | M::Diagram => 0.01,
            M::ApproximateEntropy(_) | M::SampleEntropy(_) | M::TravelError => 0.01,
            M::Fractal | M::Contact | M::Kl(_) | M::JensenShannon(_) => 0.001,
            _ => 1e-9,
        }
    }

    pub fn key(&self) -> String {
        let of = |quantity: &Quantity, what: &str| format!("{}_{what}", quantity.name());
        match self {
            Self::Mean(quantity) => of(quantity, "mean"),
            Self::Fractal => "fractal_mean".into(),
            Self::ApproximateEntropy(quantity) => of(quantity, "apen"),
            Self::SampleEntropy(quantity) => of(quantity, "sampen"),
            Self::Contact => "contact".into(),
            Self::ThroughWalls => "through_walls".into(),
            Self::Flow(name) => format!("flow:{name}"),
            Self::Density(name) => format!("density:{name}"),
            Self::Dwell(name) => format!("dwell:{name}"),
            Self::PathError => "path_error".into(),
            Self::FinalError => "final_error".into(),
            Self::TravelError => "travel_error".into(),
            Self::Wasserstein(quantity) => of(quantity, "wasserstein"),
            Self::Kl(quantity) => of(quantity, "kl"),
            Self::JensenShannon(quantity) => of(quantity, "js"),
            Self::StarGraph => "star_graph".into(),
            Self::Diagram => "fundamental_diagram".into(),
            Self::Origins => "origin_destination".into(),
        }
    }
}

impl Score {
    /// Nothing where the reference is too small to be halved.
    pub fn grade(&self) -> Option<Grade> {
        let (value, usual, worst) = self.distances()?;
        Some(match value {
            value if value <= usual => Grade::Close,
            value if value <= worst => Grade::Near,
            _ => Grade::Off,
        })
    }

    /// The score, the halves' usual one and their worst, each turned so that less is better.
    pub fn distances(&self) -> Option<(f64, f64, f64)> {
        let (value, halves, least) =
            (self.estimate?.value, self.halves?, self.measure.negligible());
        Some(match self.measure {
            Measure::StarGraph => {
                (1.0 - value, 1.0 - halves.value + least, 1.0 - halves.low? + least)
            }
            _ => (value, halves.value.max(least), halves.high?.max(least)),
        })
    }
}

impl Serialize for Score {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Score", 5)?;
        fields.serialize_field("value", &self.estimate.map(|own| own.value))?;
        fields.serialize_field("low", &self.estimate.and_then(|own| own.low))?;
        fields.serialize_field("high", &self.estimate.and_then(|own| own.high))?;
        fields.serialize_field("halves", &self.halves)?;
        fields.serialize_field("grade", &self.grade())?;
        fields.end()
    }
}

pub(super) fn scores_by_key<S: Serializer>(
    all: &[Score],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(all.iter().map(|score| (score.measure.key(), score)))
}

pub(super) fn traits_by_key<S: Serializer>(
    all: &[Trait],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let mut map = serializer.serialize_map(Some(all.len()))?;
    all.iter().try_for_each(|own| map.serialize_entry(&own.measure.key(), &own.estimate))?;
    map.end()
}
