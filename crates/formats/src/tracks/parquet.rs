//! Tracks as Parquet, ours or anyone's with the same columns.

use std::path::Path;

use flaneur_base::Result;
use flaneur_tracks::{MAX_ROWS, Row};

use super::Reading;
use super::columns::Columns;
use crate::Hints;
use crate::columnar::{Kind, ParquetFile};
use crate::heading::Headings;

pub(super) const TRACKS: Kind = Kind {
    name: "tracks",
    version: 1,
    made_by: "give a file from `flaneur tracks ingest` or `flaneur sim run`",
};

pub(super) fn read(path: &Path, hints: Hints, reading: &mut Reading) -> Result<()> {
    let file = ParquetFile::open(path, TRACKS, MAX_ROWS)?;
    let mut headings = Headings::new(file.names());
    let mut columns = Columns::find(&mut headings, hints, reading)?;
    // We write nothing but metres.
    reading.assumes_metres &= !file.is_ours();
    file.for_each_batch(|batch| {
        let times = batch.numbers(columns.time)?;
        let (xs, ys) = (batch.numbers(columns.x)?, batch.numbers(columns.y)?);
        let gaits = columns.gait.map(|column| batch.texts(column)).transpose()?;
        if let Some(column) = columns.camera {
            batch.ids(column)?.iter().try_for_each(|name| columns.see_camera(&name.to_string()))?;
        }
        if let Some(column) = columns.source {
            for text in batch.texts(column).unwrap_or_else(|_| vec![""]) {
                columns.see_source(text, reading);
            }
        }
        for (row, id) in batch.ids(columns.id)?.into_iter().enumerate() {
            if !reading.skips(&id) {
                let (time, point) = (columns.seconds(times[row]), columns.point(xs[row], ys[row]));
                let (gait, line) =
                    (gaits.as_ref().map_or("", |all| all[row]), (batch.first_row + row) as u32);
                reading
                    .push(Row { id, time, point, gait, line })
                    .map_err(|e| batch.blame(row, e))?;
            }
        }
        Ok(())
    })?;
    reading.notes.extend(columns.dropped_note(headings));
    Ok(())
}
