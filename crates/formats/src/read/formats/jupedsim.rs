//! JuPedSim's SQLite, versions 1 to 3: the table `trajectory_data`, with `metadata` beside it.

use std::path::Path;

use flaneur_base::{Error, Result, Vec2, quote};
use flaneur_tracks::{Id, Row, Source};
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use crate::Unit;
use crate::read::reading::Reading;
use crate::read::units::{Length, Time};
use crate::text::as_number;
use flaneur_base::damaged;

pub(in crate::read) fn read(path: &Path, reading: &mut Reading) -> Result<()> {
    let failed = |error: rusqlite::Error| damaged("SQLite", error);
    // An absolute path is never taken for a URI.
    let path = std::path::absolute(path).map_err(|e| Error::opening(path, &e))?;
    let database =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(failed)?;
    // A view of these names could compute for ever.
    let tables = "SELECT count(*) FROM pragma_table_list WHERE type = 'table' AND name IN ('trajectory_data', 'metadata')";
    if database.query_row(tables, [], |row| row.get::<_, i64>(0)).map_err(failed)? != 2 {
        let remedy = "give JuPedSim's output, or export the table as CSV";
        return Err(Error::new(
            "this SQLite database has no tables `trajectory_data` and `metadata`",
            remedy,
        ));
    }
    let setting = |key: &str| {
        let query = "SELECT CAST(value AS TEXT) FROM metadata WHERE key = ?1";
        database.query_row(query, [key], |row| row.get::<_, String>(0)).optional().map_err(failed)
    };
    if let Some(version) =
        setting("version")?.filter(|own| !["1", "2", "3"].contains(&own.as_str()))
    {
        let cause = format!("its version is {}, and this flaneur reads 1 to 3", quote(&version));
        return Err(Error::new(cause, "update flaneur"));
    }
    let time =
        setting("fps")?.as_deref().and_then(as_number).map_or(Time::Frames, Time::StatedFrames);
    if setting("source")?.is_none_or(|source| source != Source::Recorded.name()) {
        reading.source = Source::Simulated;
    }
    reading.describe("JuPedSim SQLite", time, Length::Stated(Unit::Metres)).has_lines = false;
    let stream = reading.stream(None)?;
    let mut query =
        database.prepare("SELECT id, frame, pos_x, pos_y FROM trajectory_data").map_err(failed)?;
    let (mut rows, mut line) = (query.query([]).map_err(failed)?, 0);
    while let Some(found) = rows.next().map_err(failed)? {
        line += 1;
        match <(i64, f64, f64, f64)>::try_from(found) {
            Ok((id, time, x, y)) => reading.push(
                stream,
                Id::Number(id),
                Row { time, point: Vec2::new(x, y), label: 0, line },
            )?,
            Err(_) => reading.forgive(Err(Error::new(
                format!("row {line}: a value is not a number"),
                "correct the row",
            )))?,
        }
    }
    Ok(())
}
