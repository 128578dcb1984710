mod dialects;
mod faults;
mod mutations;
mod rigs;
mod spellings;
mod tables;
mod writers;

use std::path::{Path, PathBuf};

use flaneur_base::{Result, Vec2};
use flaneur_formats::{Hints, Loaded, Mapping, WriteOptions, read_tracks, write_tracks};
use flaneur_tracks::{Id, Source, Track, Tracks};

const CLEAN: &str = "id,t,x,y\n1,0,0.5,2\n1,0.5,1,2.25\n2,0.5,-3,0\n";
/// 2024-03-25 14:00 UTC
const MONDAY: f64 = 1_711_375_200.0;

/// The tracks of [`CLEAN`], from `start` on.
fn clean_from(start: f64) -> Vec<Track> {
    vec![
        Track::new(
            Id::Number(1),
            [(start, Vec2::new(0.5, 2.0)), (start + 0.5, Vec2::new(1.0, 2.25))],
        ),
        Track::new(Id::Number(2), [(start + 0.5, Vec2::new(-3.0, 0.0))]),
    ]
}

fn clean() -> Tracks {
    Tracks { tracks: clean_from(0.0), labels: Vec::new(), source: Source::Recorded }
}

fn read_named(name: &str, content: impl AsRef<[u8]>, hints: &Hints) -> Result<Loaded> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    read_tracks(&[folder.path().join(name)], hints)
}

fn read_with(content: impl AsRef<[u8]>, hints: &Hints) -> Result<Loaded> {
    read_named("0", content, hints)
}

fn read(content: impl AsRef<[u8]>) -> Result<Loaded> {
    read_with(content, &Hints::default())
}

/// Makes hints from words of the form `key=value`.
fn hints(words: &str) -> Hints {
    let mut hints = Hints::default();
    for (key, value) in words.split_whitespace().map(|word| word.split_once('=').unwrap()) {
        match key {
            "fps" => hints.fps = value.parse().ok(),
            "unit" => hints.unit = value.parse().ok(),
            "time" => hints.time_unit = value.parse().ok(),
            "scale" => hints.scale = value.parse().ok(),
            "order" => hints.date_order = value.parse().ok(),
            "decimal" => hints.decimal = value.parse().ok(),
            "zone" => hints.timezone = Some(value.into()),
            "encoding" => hints.encoding = Some(value.into()),
            "sheet" => hints.sheet = Some(value.into()),
            "class" => hints.classes.push(value.into()),
            "columns" => hints.columns = Mapping::parse(value).unwrap(),
            "bad" => hints.skips_bad_rows = true,
            _ => panic!("{key}"),
        }
    }
    hints
}

fn table(loaded: Loaded) -> Tracks {
    let table = loaded.recording.into_tracks().0;
    let rows: usize = table.tracks.iter().map(|track| track.times.len()).sum();
    assert_eq!(loaded.ledger.rows_left(), rows);
    table
}

/// One of the files that other programs wrote; `files/README.md` lists them.
fn saved(name: &str) -> Vec<u8> {
    std::fs::read(PathBuf::from_iter([env!("CARGO_MANIFEST_DIR"), "tests/files", name])).unwrap()
}

fn written(table: &Tracks, name: impl AsRef<Path>) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    write_tracks(&folder.path().join(&name), table, WriteOptions::default()).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

fn gzipped(content: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    std::io::Write::write_all(&mut packer, content).unwrap();
    packer.finish().unwrap()
}
