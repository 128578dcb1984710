//! JuPedSim's SQLite, version 2, which its visualiser and PedPy read.

use std::path::Path;

use flaneur_base::{Error, Output, Result, Vec2};
use flaneur_geometry::Floor;
use rusqlite::{Connection, params};

use super::frames::{Frames, Placed};

/// Without a floor, the geometry is a box this many metres around the tracks.
const BORDER: f64 = 1.0;
/// Bounds a file in which long pauses are frames like any other.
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

pub(super) fn write(path: &Path, frames: &Frames, floor: Option<&Floor>) -> Result<()> {
    let rows = frames.by_frame();
    if rows.last().is_some_and(|row| row.frame > MAX_FRAMES) {
        let cause = format!("the tracks span over {MAX_FRAMES} frames");
        return Err(Error::new(cause, "split them by time, or give a lower --output-fps"));
    }
    let boxed;
    let floor = match floor.filter(|floor| floor.bounds().is_some()) {
        Some(floor) => floor,
        None => {
            let low = rows.iter().fold(Vec2::INFINITY, |low, row| low.min(row.point));
            let high = rows.iter().fold(low, |high, row| high.max(row.point));
            boxed = Floor::rectangle(low - BORDER, high + BORDER);
            &boxed
        }
    };
    let output = Output::create(path)?;
    fill(output.temporary_path(), frames, &rows, floor).map_err(|e| Error::writing(path, e))?;
    output.commit()
}

fn fill(path: &Path, frames: &Frames, rows: &[Placed], floor: &Floor) -> rusqlite::Result<()> {
    let database = Connection::open(path)?;
    database.execute_batch(SCHEMA)?;
    let ((low, high), wkt) = (floor.bounds().unwrap_or_default(), floor.to_wkt());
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
    let hash = xxhash_rust::xxh3::xxh3_64(wkt.as_bytes()) as i64;
    database.execute("INSERT INTO geometry VALUES (?1, ?2)", params![hash, wkt])?;
    let mut insert = database.prepare("INSERT INTO frame_data VALUES (?1, ?2)")?;
    for frame in 0..=rows.last().map_or(0, |row| row.frame) {
        insert.execute([frame, hash])?;
    }
    let mut insert =
        database.prepare("INSERT INTO trajectory_data VALUES (?1, ?2, ?3, ?4, ?5, ?6)")?;
    for Placed { frame, id, point, step } in rows {
        let facing = step.normalize_or(Vec2::X);
        insert.execute(params![frame, id, point.x, point.y, facing.x, facing.y])?;
    }
    database.execute_batch("CREATE INDEX frame_id_idx ON trajectory_data (frame, id); COMMIT;")
}
