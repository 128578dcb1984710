//! The `obsmat.txt` of the ETH and UCY recordings: `frame id x z y vx vz vy`, in metres.

use flaneur_base::{Result, Vec2};
use flaneur_tracks::{Id, Row};

use super::Reading;
use crate::text::{for_each_numeric_row, whole_number};
use crate::{Hints, Unit};

pub(super) fn fits(first_row: &[f64]) -> bool {
    first_row.len() == 8
}

pub(super) fn read(content: &str, hints: Hints, reading: &mut Reading) -> Result<()> {
    let fps = hints.fps(None).map_err(|e| e.about("read as ETH/UCY obsmat"))?;
    let unit = hints.unit(None)?.unwrap_or(Unit::Metres);
    for_each_numeric_row(content, ["frame", "id", "x", "z", "y"], |line, [frame, id, x, _, y]| {
        let id = Id::Number(whole_number(id, "id")?);
        let time = whole_number(frame, "frame")? as f64 / fps;
        let point = Vec2::new(unit.in_metres(x), unit.in_metres(y));
        if reading.skips(&id) {
            Ok(())
        } else {
            reading.push(Row { id, time, point, gait: "", line })
        }
    })?;
    reading.notes.push("the velocity columns are not used, because they look ahead in time".into());
    Ok(())
}
