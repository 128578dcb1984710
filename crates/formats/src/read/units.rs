//! What a file's times and positions are measured in, and how they become seconds and metres.

use flaneur_base::{Error, Result, Vec2, in_range, quote};
use flaneur_tracks::Projection;

use crate::hints::{Hints, agreed};
use crate::rig::RigCamera;
use crate::unit::{FRAME_RATES, Unit};

/// What a file's times count.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Time {
    Seconds,
    /// Frames at a rate that the user must give.
    Frames,
    /// Frames at a rate that the file gives.
    StatedFrames(f64),
    /// Frames at the rate that the format is known for, unless the user gives another.
    UsualFrames(f64),
}

/// What is known about the unit of a file's positions.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Length {
    /// The file states the unit.
    Stated(Unit),
    /// The unit that the format is known for, unless the user gives another.
    Usual(Unit),
    /// The file states no unit. Metres are assumed if the speeds are plausible.
    Unstated,
    /// The format is used with several units, so the user must give one.
    Unknown,
    /// Pixels, with the metres per pixel that the format is known for, if any.
    Pixels(Option<f64>),
    Degrees,
}

/// How the numbers of one stream (one camera in one file) become seconds and metres.
#[derive(Debug, Clone)]
pub(crate) struct UnitConversion {
    /// A file's times are divided by this to give seconds. It is `None` if times stay frame
    /// numbers.
    pub ticks_per_second: Option<f64>,
    /// Whether that rate is the format's usual one, because nothing else was given.
    pub is_rate_usual: bool,
    pub clock_offset: f64,
    pub ground: GroundMapping,
}

/// How a stream's positions become metres on the ground.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum GroundMapping {
    Lengths(Unit),
    AssumedMetres,
    Image {
        projection: Box<Projection>,
        /// Whether it is still unknown which side of the horizon is the ground. The positions in
        /// the file then decide it.
        needs_facing: bool,
    },
    Degrees,
    /// Positions stay as they are, in the unit of this name.
    Unknown(&'static str),
}

impl UnitConversion {
    /// Combines what the file, the user and the rig say. `name` is the camera's name, and
    /// `rig_camera` is its entry in the rig.
    pub fn find(
        (time, length): (Time, Length),
        hints: &Hints,
        (name, rig_camera): (&str, Option<&RigCamera>),
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if rig_camera.is_none() && hints.rig.as_ref().is_some_and(|rig| rig.has_projection()) {
            let cause = format!("the rig has no camera {}", quote(name));
            return Err(Error::new(cause, "add a [[camera]] of that name to the rig"));
        }
        let ticks_per_second =
            choose_rate(time, rig_camera.and_then(|camera| camera.fps), hints.fps, notes)?;
        let ground = choose_ground_mapping(length, hints, rig_camera, notes)?;
        // `shortcoming` says what the file leaves unknown, and `example` shows the options that
        // supply it. Both texts are empty if reading can go on.
        let (shortcoming, example) = match (ticks_per_second, &ground) {
            _ if hints.is_lenient => ("", ""),
            (None, GroundMapping::Unknown(PIXELS)) => (
                "no frame rate, and positions in pixels",
                "<<fps 25>> with <<scale 0.02>> or <<rig rig.toml>>",
            ),
            (None, GroundMapping::Unknown(_)) => {
                ("no frame rate and no unit", "<<fps 16>> <<unit cm>>")
            }
            (None, _) => ("frames, but no frame rate", "<<fps 25>>"),
            (_, GroundMapping::Unknown(PIXELS)) => {
                ("positions in pixels", "<<scale 0.02>> (metres per pixel) or <<rig rig.toml>>")
            }
            (_, GroundMapping::Unknown(_)) => ("no unit", "<<unit cm>>"),
            _ => ("", ""),
        };
        if !shortcoming.is_empty() {
            let remedy = format!("tell `flaneur tracks ingest`, as in {example}");
            return Err(Error::new(format!("the file gives {shortcoming}"), remedy));
        }
        let is_rate_usual =
            matches!(time, Time::UsualFrames(usual) if ticks_per_second == Some(usual));
        Ok(Self {
            ticks_per_second,
            is_rate_usual,
            clock_offset: rig_camera.map_or(0.0, |camera| camera.clock_offset),
            ground,
        })
    }
}

const PIXELS: &str = "px";

/// Returns the number by which a file's times are divided to give seconds. That is the frame rate,
/// or 1 if they are seconds already. Returns `None` if the frame rate is not known.
fn choose_rate(
    time: Time,
    rig_fps: Option<f64>,
    hinted_fps: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Option<f64>> {
    let given = rig_fps.or(hinted_fps);
    let fps = match time {
        Time::Seconds if hinted_fps.is_some() => {
            let remedy =
                "leave out <<fps>>, or map the column that counts frames: <<columns frame=NAME>>";
            return Err(Error::new("<<fps>> is given, but the file holds times", remedy));
        }
        Time::Seconds => return Ok(Some(1.0)),
        Time::Frames => given,
        Time::StatedFrames(stated) => agreed("<<fps>>", given, Some(stated))?,
        Time::UsualFrames(usual) => given.or_else(|| {
            notes.push(format!(
                "took this format's usual {usual} frames a second; <<fps>> sets another rate"
            ));
            Some(usual)
        }),
    };
    fps.map(|fps| in_range("the frame rate", fps, FRAME_RATES)).transpose()
}

/// Chooses how positions become metres, and refuses hints that contradict the file.
fn choose_ground_mapping(
    length: Length,
    hints: &Hints,
    rig_camera: Option<&RigCamera>,
    notes: &mut Vec<String>,
) -> Result<GroundMapping> {
    let image = |projection, needs_facing| GroundMapping::Image {
        projection: Box::new(projection),
        needs_facing,
    };
    let scaled = |scale| image(Projection::scale(Vec2::splat(scale)), false);
    let rig_mapping =
        rig_camera.and_then(|camera| Some(image(camera.projection.clone()?, camera.needs_facing)));
    let clash =
        |cause: &str, parameters: &str| Err(Error::new(cause, format!("leave out {parameters}")));
    // The rig's calibration has priority over the user's scale. The scale has priority over a usual
    // or assumed unit.
    Ok(match (length, rig_mapping, hints.scale, hints.unit) {
        (Length::Degrees, None, None, None) => GroundMapping::Degrees,
        (Length::Degrees, ..) => {
            return clash(
                "the file holds degrees",
                "<<unit>>, <<scale>> and the rig's calibration",
            );
        }
        (_, Some(projected), ..) => projected,
        (Length::Stated(unit), _, Some(_), _) => {
            return clash(&format!("the file says {unit}, not pixels"), "<<scale>>");
        }
        (_, _, Some(scale), _) => scaled(scale),
        (Length::Pixels(_), _, _, Some(_)) => {
            return clash("the file holds pixels", "<<unit>>, and give <<scale>> or <<rig>>");
        }
        (Length::Pixels(Some(usual)), ..) => {
            notes.push(format!(
                "took this format's usual {usual} m a pixel; <<scale>> sets another"
            ));
            scaled(usual)
        }
        (Length::Pixels(None), ..) => GroundMapping::Unknown(PIXELS),
        (Length::Stated(unit), _, _, given) => {
            GroundMapping::Lengths(agreed("<<unit>>", given, Some(unit))?.unwrap_or(unit))
        }
        (_, _, _, Some(unit)) | (Length::Usual(unit), ..) => GroundMapping::Lengths(unit),
        (Length::Unstated, ..) => GroundMapping::AssumedMetres,
        (Length::Unknown, ..) => GroundMapping::Unknown("units"),
    })
}
