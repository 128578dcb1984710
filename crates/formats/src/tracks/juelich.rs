//! The text of the Jülich pedestrian data archive and of PeTrack: `id frame x y z`.
//!
//! Newer files give the frame rate and the unit in comments. Older ones give neither.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Id, Row};

use super::Reading;
use crate::Hints;
use crate::heading::{Headings, names};
use crate::text::{for_each_numeric_row, whole_number};

/// Four bare columns could as well be `frame id x y`, so they need the comment that names them.
pub(super) fn fits(content: &str, first_row: &[f64]) -> bool {
    first_row.len() == 5 || column_comment(content).is_some()
}

pub(super) fn read(content: &str, hints: Hints, reading: &mut Reading) -> Result<()> {
    let stated =
        column_comment(content).map(|headings| headings.length_unit(&[2, 3])).transpose()?;
    let (fps, unit) = match (hints.fps(frame_rate(content)), hints.unit(stated.flatten())?) {
        (Ok(fps), Some(unit)) => (fps, unit),
        (Err(error), Some(_)) => return Err(error),
        (fps, None) => {
            let (lacks, flags) = match fps {
                Ok(_) => ("no unit", "--unit cm"),
                Err(_) => ("no frame rate and no unit", "--fps 16 --unit cm"),
            };
            let cause =
                format!("this looks like Jülich text (id frame x y z), which gives {lacks}");
            return Err(Error::new(cause, format!("tell `flaneur tracks ingest`, as in {flags}")));
        }
    };
    for_each_numeric_row(content, ["id", "frame", "x", "y"], |line, [id, frame, x, y]| {
        let id = Id::Number(whole_number(id, "id")?);
        let time = whole_number(frame, "frame")? as f64 / fps;
        let point = Vec2::new(unit.in_metres(x), unit.in_metres(y));
        if reading.skips(&id) {
            Ok(())
        } else {
            reading.push(Row { id, time, point, gait: "", line })
        }
    })?;
    reading.notes.push("columns after `y`, such as the height, are not used".into());
    Ok(())
}

fn comments(content: &str) -> impl Iterator<Item = &str> {
    let lines = content.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.map_while(|line| line.strip_prefix('#')).map(str::trim)
}

/// `# id frame x/cm y/cm z/cm`. No other comment can set the unit.
fn column_comment(content: &str) -> Option<Headings> {
    comments(content).map(|comment| Headings::new(comment.split_whitespace())).find(|headings| {
        let mut headings = headings.clone();
        let expected = [names::ID, &["frame", "fr"], names::X, names::Y];
        expected
            .iter()
            .enumerate()
            .all(|(column, names)| headings.optional(names) == Ok(Some(column)))
    })
}

/// `# framerate: 25 fps`
fn frame_rate(content: &str) -> Option<f64> {
    comments(content).find_map(|comment| {
        let comment = comment.to_lowercase();
        let (name, value) = comment.split_once([':', '='])?;
        let is_rate = matches!(name.trim(), "framerate" | "frame rate" | "fps");
        value.trim().trim_end_matches("fps").trim().parse().ok().filter(|_| is_rate)
    })
}
