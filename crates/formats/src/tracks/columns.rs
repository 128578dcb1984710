//! What the named columns of a track table mean, in CSV and Parquet alike.

use flaneur_base::{Error, Result, Vec2, quote};
use flaneur_tracks::Source;

use super::Reading;
use crate::heading::{Headings, names};
use crate::{Hints, Unit};

const LAYOUT: &str = "id,t,x,y (seconds and metres), or id,frame,x,y and give --fps";

pub(super) struct Columns {
    pub id: usize,
    pub time: usize,
    pub x: usize,
    pub y: usize,
    pub gait: Option<usize>,
    pub source: Option<usize>,
    pub camera: Option<usize>,
    ticks_per_second: f64,
    unit: Unit,
    first_camera: Option<String>,
    has_foreign_source: bool,
}

impl Columns {
    pub fn find(headings: &mut Headings, hints: Hints, reading: &mut Reading) -> Result<Self> {
        let id = headings.required("id", names::ID, LAYOUT)?;
        let counts_frames = headings.has(names::FRAME) && !headings.has(names::TIME);
        let time = headings.required(
            "t",
            if counts_frames { names::FRAME } else { names::TIME },
            LAYOUT,
        )?;
        let x = headings.required("x", names::X, LAYOUT)?;
        let y = headings.required("y", names::Y, LAYOUT)?;
        if hints.has_fps() && !counts_frames {
            let cause = format!(
                "--fps is given, but the column {} holds times",
                quote(headings.text(time))
            );
            return Err(Error::new(cause, "leave out --fps, or name that column `frame`"));
        }
        let unit = hints.unit(headings.length_unit(&[x, y])?)?;
        reading.assumes_metres = unit.is_none();
        Ok(Self {
            id,
            time,
            x,
            y,
            gait: headings.optional(&["gait"])?,
            source: headings.optional(&["source"])?,
            camera: headings.optional(&["camera", "cam", "cameraid"])?,
            ticks_per_second: if counts_frames {
                hints.fps(None)
            } else {
                headings.ticks_per_second(time)
            }?,
            unit: unit.unwrap_or(Unit::Metres),
            first_camera: None,
            has_foreign_source: false,
        })
    }

    pub fn seconds(&self, time: f64) -> f64 {
        time / self.ticks_per_second
    }

    pub fn point(&self, x: f64, y: f64) -> Vec2 {
        Vec2::new(self.unit.in_metres(x), self.unit.in_metres(y))
    }

    /// One simulated row makes the whole table simulated.
    pub fn see_source(&mut self, text: &str, reading: &mut Reading) {
        if text.eq_ignore_ascii_case(Source::Simulated.name()) {
            reading.source = Source::Simulated;
        } else {
            self.has_foreign_source |= !text.eq_ignore_ascii_case(Source::Recorded.name());
        }
    }

    /// Each camera has its own ids, so reading two as one would join strangers.
    pub fn see_camera(&mut self, name: &str) -> Result<()> {
        let first = self.first_camera.get_or_insert_with(|| name.to_owned());
        if first == name {
            return Ok(());
        }
        let cause = format!(
            "the file holds the cameras {} and {}, and flaneur cannot merge cameras",
            quote(first),
            quote(name)
        );
        Err(Error::new(
            cause,
            "give one camera's rows; if ids hold across cameras, remove that column",
        ))
    }

    pub fn dropped_note(&self, mut headings: Headings) -> Option<String> {
        for column in self.source.filter(|_| self.has_foreign_source).into_iter().chain(self.camera)
        {
            headings.release(column);
        }
        headings.dropped_note()
    }
}
