//! The forms of value that several tables share: shapes, amounts and choices.

use std::ops::RangeInclusive;

use flaneur_base::{Spread, SpreadShape, Vec2};

use super::named::Named;

/// An area of the floor.
#[derive(Debug, Clone, PartialEq)]
pub enum ShapeSpec {
    /// Two opposite corners of a rectangle, or three or more corners of a polygon.
    Corners(Vec<Vec2>),
    /// A polygon or several, as well-known text.
    Wkt(String),
    Circle {
        centre: Vec2,
        radius: f64,
    },
    /// A thin wall along some points.
    Wall {
        points: Vec<Vec2>,
        thickness: Option<f64>,
    },
}

impl ShapeSpec {
    pub fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Self {
        Self::Corners(vec![Vec2::new(x0, y0), Vec2::new(x1, y1)])
    }
}

/// A number that may differ from person to person.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Amount {
    Fixed(f64),
    /// Every value between the two is equally likely.
    Between {
        min: f64,
        max: f64,
    },
    Distribution(DistributionSpec),
}

/// A distribution that is given by its mean.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct DistributionSpec {
    /// The key `distribution`. Without it, the distribution is normal.
    pub family: Option<DistributionFamily>,
    pub mean: f64,
    /// The standard deviation. Every family but the exponential one needs it.
    pub sd: Option<f64>,
    pub min: Option<f64>,
    pub max: Option<f64>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DistributionFamily {
    Normal,
    LogNormal,
    Exponential,
}

impl Amount {
    pub fn normal(mean: f64, sd: f64) -> Self {
        Self::Distribution(DistributionSpec { mean, sd: Some(sd), ..DistributionSpec::default() })
    }

    pub fn log_normal(mean: f64, sd: f64) -> Self {
        let (family, sd) = (Some(DistributionFamily::LogNormal), Some(sd));
        Self::Distribution(DistributionSpec { family, mean, sd, ..DistributionSpec::default() })
    }

    pub fn exponential(mean: f64) -> Self {
        let family = Some(DistributionFamily::Exponential);
        Self::Distribution(DistributionSpec { family, mean, ..DistributionSpec::default() })
    }

    /// The distribution to draw from. Where it has no `min` or `max`, `range` cuts it off.
    pub(crate) fn to_spread(self, range: RangeInclusive<f64>) -> Spread {
        match self {
            Self::Fixed(number) => Spread::between(number, number),
            Self::Between { min, max } => Spread::between(min, max),
            Self::Distribution(DistributionSpec { family, mean, sd, min, max }) => {
                let deviation = sd.unwrap_or(0.0);
                let shape = match family.unwrap_or(DistributionFamily::Normal) {
                    DistributionFamily::Normal => SpreadShape::Normal { mean, deviation },
                    DistributionFamily::LogNormal => SpreadShape::LogNormal { mean, deviation },
                    DistributionFamily::Exponential => SpreadShape::Exponential { mean },
                };
                let (least, most) = (min.unwrap_or(*range.start()), max.unwrap_or(*range.end()));
                Spread { shape, least, most }
            }
        }
    }
}

impl From<f64> for Amount {
    fn from(number: f64) -> Self {
        Self::Fixed(number)
    }
}

/// A choice among places, kinds or states, by their names.
#[derive(Debug, Clone, PartialEq)]
pub enum ChoiceSpec {
    One(String),
    /// Each name is equally likely.
    AnyOf(Vec<String>),
    /// Each name has a weight.
    Weighted(Named<f64>),
}

impl ChoiceSpec {
    /// As the target of a state: keep the target of the state before.
    pub const SAME: &str = "same";
    /// As the next state: leave the simulation.
    pub const LEAVE: &str = "leave";

    pub fn any_of(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::AnyOf(names.into_iter().map(Into::into).collect())
    }

    pub fn weighted(weights: impl IntoIterator<Item = (impl Into<String>, f64)>) -> Self {
        Self::Weighted(weights.into_iter().collect())
    }
}

/// A choice of nothing, which a check refuses.
impl Default for ChoiceSpec {
    fn default() -> Self {
        Self::AnyOf(Vec::new())
    }
}

impl From<&str> for ChoiceSpec {
    fn from(name: &str) -> Self {
        Self::One(name.into())
    }
}

impl From<String> for ChoiceSpec {
    fn from(name: String) -> Self {
        Self::One(name)
    }
}
