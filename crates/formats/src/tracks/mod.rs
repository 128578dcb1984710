//! Tells a track file's format from its content, and hands it to that format's reader.

mod columns;
mod csv;
mod juelich;
mod obsmat;
mod parquet;
mod reading;
mod write;

use std::path::Path;

use flaneur_base::{Error, Result, quote, read_head, read_text};

pub use reading::Loaded;
pub use write::{Layout, TrackWriter, write_tracks};

use crate::Hints;
use crate::text::{Delimited, MAX_BYTES, check_ending, numeric_lines};
use reading::Reading;

const KNOWN: &str =
    "tracks as Parquet, CSV with the header id,t,x,y, Jülich text or ETH/UCY obsmat";

pub fn read_tracks(path: &Path, hints: Hints) -> Result<Loaded> {
    read(path, hints).map_err(|e| e.in_file(path))
}

fn read(path: &Path, hints: Hints) -> Result<Loaded> {
    let mut reading = Reading::default();
    if read_head(path)?.starts_with(b"PAR1") {
        parquet::read(path, hints, &mut reading)?;
        return reading.finish("Parquet");
    }
    let text = read_text(path, KNOWN, MAX_BYTES)?;
    reading.notes.extend(text.note);
    let format = read_text_format(&text.content, hints, &mut reading)?;
    check_ending(&text.content, &mut reading.notes)?;
    drop(text.content);
    reading.finish(format)
}

fn read_text_format(content: &str, hints: Hints, reading: &mut Reading) -> Result<&'static str> {
    let (line, first) = numeric_lines(content).next().unwrap_or((1, ""));
    let numbers: Option<Vec<f64>> =
        first.split_whitespace().map(|field| field.parse().ok()).collect();
    match (numbers, Delimited::find(content)) {
        (row, _) if juelich::fits(content, row.as_deref().unwrap_or(&[])) => {
            juelich::read(content, hints, reading).map(|()| "Jülich text")
        }
        (Some(row), _) if obsmat::fits(&row) => {
            obsmat::read(content, hints, reading).map(|()| "ETH/UCY obsmat")
        }
        (_, Some(table)) => csv::read(table, hints, reading).map(|()| "CSV"),
        _ => {
            let cause =
                format!("this is no known format of tracks; it starts {}", quote(first.trim()));
            Err(Error::new(cause, format!("give {KNOWN}")).at_line(line.into()))
        }
    }
}
