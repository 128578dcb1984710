//! Tells a track file's format from its content, and hands it to that format's reader.

mod chunk;
mod dialect;
mod finish;
mod formats;
mod place;
mod plan;
mod reading;
mod timing;
mod units;

use std::path::{Path, PathBuf};

use flaneur_base::{Error, LEGACY_NOTE, Result, describe_binary, quote};

pub use finish::Loaded;

use crate::Hints;
use crate::input::{Input, TextStream, files_of};
use crate::text::Table;
use formats::{
    delimited, edinburgh, geojson, gpx, hdf5, jupedsim, parquet, splines, trajnetpp, wildtrack,
    xlsx,
};
use reading::Reading;

const KNOWN: &str = "give tracks, such as CSV with the header id,t,x,y; `flaneur tracks ingest \
                     --help` lists the formats";

type Reader<T> = fn(&T, &mut Reading) -> Result<()>;
type Recogniser = fn(&str) -> bool;

/// By their first bytes.
const BINARY: [(&[u8], Reader<Path>); 4] = [
    (b"PAR1", parquet::read),
    (b"PK\x03\x04", xlsx::read),
    (b"\x89HDF", hdf5::read),
    (b"SQLite format", jupedsim::read),
];

/// Text that is no table, by how it starts.
const DOCUMENTS: [(Recogniser, Reader<str>); 6] = [
    (gpx::fits, gpx::read),
    (trajnetpp::fits, trajnetpp::read),
    (wildtrack::fits, wildtrack::read),
    (geojson::fits, geojson::read),
    (edinburgh::fits, edinburgh::read),
    (splines::fits, splines::read),
];

/// Reads files, folders of files, and `-` for standard input, as one recording.
pub fn read_tracks(paths: &[PathBuf], hints: &Hints) -> Result<Loaded> {
    hints.check()?;
    let mut notes = Vec::new();
    let files = files_of(paths, &mut notes)?;
    let mut reading = Reading::new(hints, files.len(), notes);
    for (path, name) in files {
        reading.open(&path, name);
        read_file(&path, &mut reading).map_err(|e| e.in_file(&path))?;
    }
    reading.finish().map_err(|e| if let [path] = paths { e.in_file(path) } else { e })
}

fn read_file(path: &Path, reading: &mut Reading) -> Result<()> {
    let input = Input::open(path)?;
    if let Some((_, read)) = BINARY.iter().find(|(magic, _)| input.head.starts_with(magic)) {
        return read(input.on_disk()?.path(), reading);
    }
    if let Some(kind) = describe_binary(&input.head) {
        return Err(Error::new(format!("this is {kind}"), KNOWN));
    }
    let mut text = TextStream::new(input, reading.hints.text_encoding()?)?;
    let start: String = text.ahead.text.trim_start().chars().take(4096).collect();
    if let Some((_, read)) = DOCUMENTS.iter().find(|(fits, _)| fits(&start)) {
        let whole = text.whole()?;
        reading.note_all(text.is_legacy.then_some(LEGACY_NOTE));
        return read(&whole, reading);
    }
    let is_markup = start.starts_with(['<', '{', '[']) || start.to_uppercase().contains("POLYGON");
    let table = Table::find(text, &reading.hints.columns);
    match table.filter(|table| !is_markup || table.has_known_header()) {
        Some(mut table) => {
            table.decimal = reading.hints.decimal;
            delimited::read(table, None, reading)
        }
        None => {
            let first = quote(start.lines().next().unwrap_or(""));
            Err(Error::new(format!("this is no known format of tracks; it starts {first}"), KNOWN)
                .at_line(1))
        }
    }
}
