//! Tracks as delimited text with a header.

use flaneur_base::Result;
use flaneur_tracks::{Id, Row};

use super::Reading;
use super::columns::Columns;
use crate::Hints;
use crate::text::Delimited;

pub(super) fn read(mut table: Delimited, hints: Hints, reading: &mut Reading) -> Result<()> {
    let mut columns = Columns::find(&mut table.headings, hints, reading)
        .map_err(|e| e.at_line(table.header_line.into()))?;
    table.for_each_record(|record| {
        let id = Id::parse(record.text(columns.id));
        if reading.skips(&id) {
            return Ok(());
        }
        if let Some(column) = columns.camera {
            columns.see_camera(record.text(column))?;
        }
        if let Some(column) = columns.source {
            columns.see_source(record.text(column), reading);
        }
        reading.push(Row {
            id,
            time: columns.seconds(record.number(columns.time)?),
            point: columns.point(record.number(columns.x)?, record.number(columns.y)?),
            gait: columns.gait.map_or("", |column| record.text(column)),
            line: record.line,
        })
    })?;
    reading.notes.extend(columns.dropped_note(table.headings));
    Ok(())
}
