//! What the user says about a file that does not say it itself.

use std::fmt::Display;

use encoding_rs::Encoding;
use flaneur_base::{Error, Result, in_range, quote};
use jiff::tz::TimeZone;

use crate::rig::Rig;
use crate::role::Mapping;
use crate::unit::{DateOrder, DecimalMark, FRAME_RATES, SCALES, TimeUnit, Unit};

/// The options for reading tracks. `docs/tracks.md` says when each is needed.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    pub fps: Option<f64>,
    pub unit: Option<Unit>,
    pub time_unit: Option<TimeUnit>,
    /// Metres per pixel.
    pub scale: Option<f64>,
    pub rig: Option<Rig>,
    pub columns: Mapping,
    /// The classes to keep. A class is a tracker's word for what it saw, such as `person`. If the
    /// list is empty, all classes are kept.
    pub classes: Vec<String>,
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    pub timezone: Option<String>,
    pub encoding: Option<String>,
    pub sheet: Option<String>,
    pub skips_bad_rows: bool,
    /// Whether times and positions may stay in the file's units when those are unknown.
    pub is_lenient: bool,
}

impl Hints {
    /// Refuses values that are out of range, unknown, or in conflict with each other.
    pub fn check(&self) -> Result<()> {
        self.fps.map(|fps| in_range("<<fps>>", fps, FRAME_RATES)).transpose()?;
        self.scale.map(|scale| in_range("<<scale>>", scale, SCALES)).transpose()?;
        if self.scale.is_some() && self.unit.is_some() {
            let cause = "<<scale>> and <<unit>> both say how long a unit is";
            return Err(Error::new(cause, "give <<scale>> for pixels, and <<unit>> for lengths"));
        }
        self.zone().and(self.text_encoding()).map(drop)
    }

    pub(crate) fn zone(&self) -> Result<Option<TimeZone>> {
        let find = |name: &str| {
            let remedy = "give <<timezone>> a name such as Europe/Berlin or UTC";
            TimeZone::get(name)
                .map_err(|_| Error::new(format!("{} is no time zone", quote(name)), remedy))
        };
        self.timezone.as_deref().map(find).transpose()
    }

    pub(crate) fn text_encoding(&self) -> Result<Option<&'static Encoding>> {
        let find = |name: &str| {
            let remedy = "give <<encoding>> a name such as windows-1250, shift_jis or gbk";
            Encoding::for_label_no_replacement(name.as_bytes())
                .ok_or_else(|| Error::new(format!("{} is no known encoding", quote(name)), remedy))
        };
        self.encoding.as_deref().map(find).transpose()
    }

    /// Whether pixels can be turned into metres.
    pub(crate) fn has_projection(&self) -> bool {
        self.scale.is_some() || self.rig.as_ref().is_some_and(Rig::has_projection)
    }
}

/// The value that the user has `given` or the file has `stated`. It is an error if they differ.
pub(crate) fn agreed<T: PartialEq + Display>(
    parameter: &str,
    given: Option<T>,
    stated: Option<T>,
) -> Result<Option<T>> {
    match (given, stated) {
        (Some(given), Some(stated)) if given != stated => Err(Error::new(
            format!("{parameter} says {given}, but the file says {stated}"),
            format!("leave out {parameter}, or correct the file"),
        )),
        (given, stated) => Ok(given.or(stated)),
    }
}
