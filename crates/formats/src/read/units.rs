//! What a file's times and positions are measured in, and how they become seconds and metres.

use flaneur_base::{Error, Result, Vec2, in_range, quote};
use flaneur_tracks::Projection;

use crate::hints::{FRAME_RATES, agreed};
use crate::rig::RigCamera;
use crate::{Hints, Unit};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Time {
    Seconds,
    Frames,
    /// At a rate that the file gives.
    StatedFrames(f64),
    /// At the rate that the format is known for, unless the user gives another.
    UsualFrames(f64),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Length {
    Stated(Unit),
    /// The unit that the format is known for, unless the user gives another.
    Usual(Unit),
    /// Taken for metres if the speeds agree.
    Unstated,
    /// The format has several, so the user must tell.
    Unknown,
    /// With the metres per pixel that the format is known for.
    Pixels(Option<f64>),
    Degrees,
}

/// From one stream's numbers to seconds and metres.
#[derive(Debug, Clone)]
pub(super) struct Scale {
    /// Nothing if times stay frames.
    pub ticks_per_second: Option<f64>,
    /// Whether that is the format's usual rate, for want of another.
    pub is_rate_usual: bool,
    pub clock_offset: f64,
    pub ground: Ground,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Ground {
    Lengths(Unit),
    AssumedMetres,
    Image {
        projection: Box<Projection>,
        needs_facing: bool,
    },
    Degrees,
    /// Positions stay as they are, in the unit of this name.
    Unknown(&'static str),
}

impl Scale {
    /// `own` is the camera's entry in the rig.
    pub fn find(
        (time, length): (Time, Length),
        hints: &Hints,
        (name, own): (&str, Option<&RigCamera>),
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if own.is_none() && hints.rig.as_ref().is_some_and(|rig| rig.has_projection()) {
            let cause = format!("the rig has no camera {}", quote(name));
            return Err(Error::new(cause, "add a [[camera]] of that name to the rig"));
        }
        let ticks_per_second = rate(time, own.and_then(|own| own.fps), hints.fps, notes)?;
        let ground = ground(length, hints, own, notes)?;
        let (lacks, flags) = match (ticks_per_second, &ground) {
            _ if hints.is_lenient => ("", ""),
            (None, Ground::Unknown(PIXELS)) => (
                "no frame rate, and positions in pixels",
                "--fps 25 with --scale 0.02 or --rig rig.toml",
            ),
            (None, Ground::Unknown(_)) => ("no frame rate and no unit", "--fps 16 --unit cm"),
            (None, _) => ("frames, but no frame rate", "--fps 25"),
            (_, Ground::Unknown(PIXELS)) => {
                ("positions in pixels", "--scale 0.02 (metres per pixel) or --rig rig.toml")
            }
            (_, Ground::Unknown(_)) => ("no unit", "--unit cm"),
            _ => ("", ""),
        };
        if !lacks.is_empty() {
            let remedy = format!("tell `flaneur tracks ingest`, as in {flags}");
            return Err(Error::new(format!("the file gives {lacks}"), remedy));
        }
        let is_rate_usual =
            matches!(time, Time::UsualFrames(usual) if ticks_per_second == Some(usual));
        Ok(Self {
            ticks_per_second,
            is_rate_usual,
            clock_offset: own.map_or(0.0, |own| own.clock_offset),
            ground,
        })
    }
}

const PIXELS: &str = "px";

fn rate(
    time: Time,
    of_rig: Option<f64>,
    of_flag: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Option<f64>> {
    let given = of_rig.or(of_flag);
    let fps = match time {
        Time::Seconds if of_flag.is_some() => {
            let remedy =
                "leave out --fps, or map the column that counts frames: --columns frame=NAME";
            return Err(Error::new("--fps is given, but the file holds times", remedy));
        }
        Time::Seconds => return Ok(Some(1.0)),
        Time::Frames => given,
        Time::StatedFrames(stated) => agreed("--fps", given, Some(stated))?,
        Time::UsualFrames(usual) => given.or_else(|| {
            notes.push(format!(
                "took this format's usual {usual} frames a second; --fps sets another rate"
            ));
            Some(usual)
        }),
    };
    fps.map(|fps| in_range("the frame rate", fps, FRAME_RATES)).transpose()
}

fn ground(
    length: Length,
    hints: &Hints,
    own: Option<&RigCamera>,
    notes: &mut Vec<String>,
) -> Result<Ground> {
    let image =
        |projection, needs_facing| Ground::Image { projection: Box::new(projection), needs_facing };
    let scaled = |scale| image(Projection::scale(Vec2::splat(scale)), false);
    let of_rig = own.and_then(|own| Some(image(own.projection.clone()?, own.needs_facing)));
    let clash = |cause: &str, flag: &str| Err(Error::new(cause, format!("leave out {flag}")));
    Ok(match (length, of_rig, hints.scale, hints.unit) {
        (Length::Degrees, None, None, None) => Ground::Degrees,
        (Length::Degrees, ..) => {
            return clash("the file holds degrees", "--unit, --scale and the rig's calibration");
        }
        (_, Some(projected), ..) => projected,
        (Length::Stated(unit), _, Some(_), _) => {
            return clash(&format!("the file says {unit}, not pixels"), "--scale");
        }
        (_, _, Some(scale), _) => scaled(scale),
        (Length::Pixels(_), _, _, Some(_)) => {
            return clash("the file holds pixels", "--unit, and give --scale or --rig");
        }
        (Length::Pixels(Some(usual)), ..) => {
            notes.push(format!("took this format's usual {usual} m a pixel; --scale sets another"));
            scaled(usual)
        }
        (Length::Pixels(None), ..) => Ground::Unknown(PIXELS),
        (Length::Stated(unit), _, _, given) => {
            Ground::Lengths(agreed("--unit", given, Some(unit))?.unwrap_or(unit))
        }
        (_, _, _, Some(unit)) | (Length::Usual(unit), ..) => Ground::Lengths(unit),
        (Length::Unstated, ..) => Ground::AssumedMetres,
        (Length::Unknown, ..) => Ground::Unknown("units"),
    })
}
