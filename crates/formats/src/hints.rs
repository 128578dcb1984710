//! The frame rate and the unit, from the user or from the file.

use std::fmt::Display;
use std::str::FromStr;

use flaneur_base::{Error, Result, in_range, quote};
use serde::Deserialize;

/// A unit of length.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
#[non_exhaustive]
pub enum Unit {
    /// `m`
    Metres,
    /// `cm`
    Centimetres,
    /// `mm`
    Millimetres,
    /// `ft`
    Feet,
}

impl Unit {
    /// Divides, so that 250 cm is exactly 2.5 m.
    pub(crate) fn in_metres(self, length: f64) -> f64 {
        match self {
            Self::Metres => length,
            Self::Centimetres => length / 100.0,
            Self::Millimetres => length / 1000.0,
            Self::Feet => length * 0.3048,
        }
    }
}

impl FromStr for Unit {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        match text.to_lowercase().trim_end_matches('s') {
            "m" if text.len() == 1 => Ok(Self::Metres),
            "metre" | "meter" => Ok(Self::Metres),
            "cm" | "centimetre" | "centimeter" => Ok(Self::Centimetres),
            "mm" | "millimetre" | "millimeter" => Ok(Self::Millimetres),
            "ft" | "feet" => Ok(Self::Feet),
            _ => Err(format!("{} is not one of the units m, cm, mm and ft", quote(text))),
        }
    }
}

impl TryFrom<String> for Unit {
    type Error = String;

    fn try_from(text: String) -> std::result::Result<Self, String> {
        text.parse()
    }
}

impl Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Metres => "m",
            Self::Centimetres => "cm",
            Self::Millimetres => "mm",
            Self::Feet => "ft",
        })
    }
}

/// What the user says about a file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Hints {
    fps: Option<f64>,
    unit: Option<Unit>,
}

impl Hints {
    pub fn new(fps: Option<f64>, unit: Option<Unit>) -> Result<Self> {
        Ok(Self { fps: fps.map(|fps| in_range("--fps", fps, FRAME_RATES)).transpose()?, unit })
    }

    /// The frame rate, given what the file has `stated`.
    pub(crate) fn fps(&self, stated: Option<f64>) -> Result<f64> {
        let fps = agreed("--fps", self.fps, stated)?.ok_or_else(|| {
            let remedy = "give the frames per second to `flaneur tracks ingest`, as in --fps 25";
            Error::new("the file counts frames, but gives no frame rate", remedy)
        })?;
        in_range("the frame rate", fps, FRAME_RATES)
    }

    /// The unit, given what the file has `stated`, if either tells.
    pub(crate) fn unit(&self, stated: Option<Unit>) -> Result<Option<Unit>> {
        agreed("--unit", self.unit, stated)
    }

    pub(crate) fn has_fps(&self) -> bool {
        self.fps.is_some()
    }
}

const FRAME_RATES: std::ops::RangeInclusive<f64> = 0.01..=10_000.0;

fn agreed<T: PartialEq + Display>(
    flag: &str,
    given: Option<T>,
    stated: Option<T>,
) -> Result<Option<T>> {
    match (given, stated) {
        (Some(given), Some(stated)) if given != stated => Err(Error::new(
            format!("{flag} says {given}, but the file says {stated}"),
            format!("leave out {flag}, or correct the file"),
        )),
        (given, stated) => Ok(given.or(stated)),
    }
}
