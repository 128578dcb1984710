//! WILDTRACK's annotations: one JSON file for each frame, named by its number.
//!
//! With a rig, the boxes in each camera's view are read. Without a rig, the positions on the ground
//! grid are read.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Id, RawRow};
use serde::Deserialize;

use crate::format::{Format, Reader};
use crate::json::bad_json;
use crate::read::gathering::{FileContent, Reading};
use crate::read::units::{Length, Time};
use crate::unit::Unit;

pub(super) const FORMAT: Format = Format::read_only(Reader::Document { fits, read });

const NAME: &str = "WILDTRACK";
const GRID_WIDTH: u32 = 480;
const GRID_ORIGIN_CM: Vec2 = Vec2::new(-300.0, -900.0);
const GRID_CELL_CM: f64 = 2.5;

#[derive(Deserialize)]
struct Annotation {
    #[serde(rename = "personID")]
    id: i64,
    #[serde(rename = "positionID")]
    cell: u32,
    views: Vec<BoxInView>,
}

#[derive(Deserialize)]
struct BoxInView {
    #[serde(rename = "viewNum")]
    number: u8,
    xmin: f64,
    xmax: f64,
    ymax: f64,
}

/// Whether the text is a JSON list that is empty or has a `positionID`.
fn fits(start: &str) -> bool {
    let rest = start.strip_prefix('[').map(str::trim);
    rest.is_some_and(|rest| rest == "]" || rest.starts_with('{') && rest.contains("\"positionID\""))
}

/// Reads the people in one frame. The file's name gives the frame's number.
fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let people: Vec<Annotation> = serde_json::from_str(text).map_err(|e| bad_json(&e, NAME, 0))?;
    let name = reading.file().path.file_name().unwrap_or_default().to_string_lossy();
    let frame: u32 =
        name.split('.').next().and_then(|stem| stem.parse().ok()).ok_or_else(|| {
            Error::new(
                "WILDTRACK gives the frame in the file's name alone",
                "keep names such as 00000005.json",
            )
        })?;
    let has_rig = reading.hints.has_projection();
    let length = if has_rig { Length::Pixels(None) } else { Length::Stated(Unit::Centimetres) };
    reading.describe(NAME, Time::UsualFrames(10.0), length).kind = FileContent::Frame;
    // A row's `line` holds the index of its file here, so that an error can name that file.
    let line = reading.files.len() as u32 - 1;
    let row = |point| RawRow { time: frame.into(), point, label: 0, line };
    for Annotation { id, cell, views } in people {
        if !has_rig {
            // The cells of the ground grid are numbered row by row.
            let (grid_column, grid_row) = (cell % GRID_WIDTH, cell / GRID_WIDTH);
            let column_and_row = Vec2::new(grid_column.into(), grid_row.into());
            let stream = reading.stream(None)?;
            reading.push(
                stream,
                Id::Number(id),
                row(GRID_ORIGIN_CM + GRID_CELL_CM * column_and_row),
            )?;
            continue;
        }
        // If a view does not show the person, the coordinates of its box are -1.
        for view in views.iter().filter(|view| [view.xmin, view.xmax, view.ymax] != [-1.0; 3]) {
            let stream = reading.stream(Some(&view.number.to_string()))?;
            // A person stands at the middle of the lower edge of the box.
            let foot = Vec2::new(view.xmin.midpoint(view.xmax), view.ymax);
            reading.push(stream, Id::Number(id), row(foot))?;
        }
    }
    Ok(())
}
