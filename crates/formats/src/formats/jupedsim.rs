//! JuPedSim's SQLite: the table `trajectory_data`, with `metadata` beside it. Versions 1 to 3 are
//! read. Version 2 is written, which JuPedSim's visualiser and PedPy read.

use std::path::Path;

use flaneur_base::{Error, Output, Result, Vec2, damaged, quote};
use flaneur_geometry::Floor;
use flaneur_tracks::{Id, RawRow, Source, Tracks};
use rusqlite::{Connection, OpenFlags, OptionalExtension, params};

use crate::format::{Format, Reader, Writer};
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::text::as_number;
use crate::unit::Unit;
use crate::write::frames::{FrameRow, FramedTracks, Origin};
use crate::write::options::WriteOptions;

pub(super) const FORMAT: Format = Format {
    reader: Some(Reader::Binary { magic: b"SQLite format", read }),
    writer: Some(Writer { extension: "sqlite", counts_frames: true, write }),
};

/// Without a floor, the geometry is a box this many metres around the tracks.
const BORDER: f64 = 1.0;
/// This limits the file's size. The table `frame_data` gets a row for every frame, even for a frame
/// in which nobody is present.
const MAX_FRAMES: i64 = 50_000_000;

const SCHEMA: &str = "
    PRAGMA journal_mode = OFF;
    PRAGMA synchronous = OFF;
    BEGIN;
    CREATE TABLE trajectory_data (frame INTEGER NOT NULL, id INTEGER NOT NULL, pos_x REAL NOT NULL,
        pos_y REAL NOT NULL, ori_x REAL NOT NULL, ori_y REAL NOT NULL);
    CREATE TABLE metadata (key TEXT NOT NULL UNIQUE PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE geometry (hash INTEGER NOT NULL UNIQUE, wkt TEXT NOT NULL);
    CREATE TABLE frame_data (frame INTEGER NOT NULL, geometry_hash INTEGER NOT NULL);";

/// Reads the positions and the frame rate. The tracks count as simulated, unless the metadata says
/// that they were recorded.
fn read(path: &Path, reading: &mut Reading) -> Result<()> {
    let failed = |error: rusqlite::Error| damaged("SQLite", error);
    // The path is made absolute, so that SQLite cannot mistake it for a URI.
    let path = std::path::absolute(path).map_err(|e| Error::opening(path, &e))?;
    let database =
        Connection::open_with_flags(path, OpenFlags::SQLITE_OPEN_READ_ONLY).map_err(failed)?;
    // Only real tables are accepted, because a view with one of these names could compute for ever.
    let tables = "SELECT count(*) FROM pragma_table_list WHERE type = 'table' AND name IN ('trajectory_data', 'metadata')";
    let table_count = database.query_row(tables, [], |row| row.get::<_, i64>(0)).map_err(failed)?;
    if table_count != 2 {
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
        setting("version")?.filter(|version| !["1", "2", "3"].contains(&version.as_str()))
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
    let mut rows = query.query([]).map_err(failed)?;
    // A database has no lines, so messages give the number of the row.
    let mut line = 0;
    while let Some(found) = rows.next().map_err(failed)? {
        line += 1;
        match <(i64, f64, f64, f64)>::try_from(found) {
            Ok((id, time, x, y)) => reading.push(
                stream,
                Id::Number(id),
                RawRow { time, point: Vec2::new(x, y), label: 0, line },
            )?,
            Err(_) => reading.skip_or_fail(Err(Error::new(
                format!("row {line}: a value is not a number"),
                "correct the row",
            )))?,
        }
    }
    Ok(())
}

/// Writes the tracks with their floor, or with a rectangle around them if the floor has no bounds.
fn write(
    path: &Path,
    tracks: &Tracks,
    options: WriteOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    let frames = FramedTracks::of(tracks, options.fps, Origin::FirstRow, notes)?;
    let rows = frames.rows_by_frame();
    if rows.last().is_some_and(|row| row.frame > MAX_FRAMES) {
        let cause = format!("the tracks span over {MAX_FRAMES} frames");
        return Err(Error::new(cause, "split them by time, or give a lower <<output_fps>>"));
    }
    let rectangle;
    let floor = match options.floor.filter(|floor| floor.bounds().is_some()) {
        Some(floor) => floor,
        None => {
            let low = rows.iter().fold(Vec2::INFINITY, |low, row| low.min(row.point));
            let high = rows.iter().fold(low, |high, row| high.max(row.point));
            rectangle = Floor::rectangle(low - BORDER, high + BORDER);
            &rectangle
        }
    };
    let output = Output::create(path)?;
    fill_database(output.temporary_path(), &frames, &rows, floor)
        .map_err(|e| Error::writing(path, e))?;
    output.commit()
}

/// Creates JuPedSim's tables and fills them. `rows` must be in order of frame.
fn fill_database(
    path: &Path,
    frames: &FramedTracks,
    rows: &[FrameRow],
    floor: &Floor,
) -> rusqlite::Result<()> {
    let database = Connection::open(path)?;
    database.execute_batch(SCHEMA)?;
    let (low, high) = floor.bounds().unwrap_or_default();
    let wkt = floor.to_wkt();
    let numbers = [
        ("version", 2.0),
        ("fps", frames.fps),
        ("xmin", low.x),
        ("xmax", high.x),
        ("ymin", low.y),
        ("ymax", high.y),
    ];
    let settings = numbers.map(|(key, value)| (key, value.to_string()));
    for setting in settings.into_iter().chain([("source", frames.source.name().into())]) {
        database.execute("INSERT INTO metadata VALUES (?1, ?2)", setting)?;
    }
    // Each frame refers to its geometry by a hash. Here all frames share one geometry.
    let hash = xxhash_rust::xxh3::xxh3_64(wkt.as_bytes()) as i64;
    database.execute("INSERT INTO geometry VALUES (?1, ?2)", params![hash, wkt])?;
    let mut insert = database.prepare("INSERT INTO frame_data VALUES (?1, ?2)")?;
    for frame in 0..=rows.last().map_or(0, |row| row.frame) {
        insert.execute([frame, hash])?;
    }
    let mut insert =
        database.prepare("INSERT INTO trajectory_data VALUES (?1, ?2, ?3, ?4, ?5, ?6)")?;
    for FrameRow { frame, id, point, displacement } in rows {
        let facing = displacement.normalize_or(Vec2::X);
        insert.execute(params![frame, id, point.x, point.y, facing.x, facing.y])?;
    }
    database.execute_batch("CREATE INDEX frame_id_idx ON trajectory_data (frame, id); COMMIT;")
}
