//! Tells a track file's format from its content, and hands it to that format's reader.

use std::path::Path;

use flaneur_base::{Error, LEGACY_NOTE, Result, describe_binary, quote};

use crate::columnar::TypedTable;
use crate::format::Reader;
use crate::formats::FORMATS;
use crate::hints::Hints;
use crate::input::{ByteStream, Input, TextStream, expand_and_name};
use crate::read::dialect::Dialect;
use crate::read::finish::Loaded;
use crate::read::gathering::Reading;
use crate::read::{delimited, typed};
use crate::text::{Head, TextTable};

const REMEDY: &str = "give tracks, such as CSV with the header id,t,x,y; the help of \
                      `flaneur tracks ingest` lists the formats";
/// A format in text is recognised by this many characters from its start.
const START_CHARS: usize = 4096;
/// The first bytes of a Parquet file.
const PARQUET_MAGIC: &[u8] = b"PAR1";

/// Reads paths or [`Input`]s as one recording: files, folders of files, `-` for standard input, and
/// tables in memory.
pub fn read_tracks(inputs: &[impl Clone + Into<Input>], hints: &Hints) -> Result<Loaded> {
    read_inputs(&Vec::from_iter(inputs.iter().cloned().map(Into::into)), hints)
}

fn read_inputs(inputs: &[Input], hints: &Hints) -> Result<Loaded> {
    hints.check()?;
    let mut notes = Vec::new();
    let files = expand_and_name(inputs.iter().cloned(), &mut notes)?;
    let mut reading = Reading::new(hints, files.len(), notes);
    for (input, camera) in files {
        reading.start_file(input.name(), camera);
        read_input(&input, &mut reading).map_err(|e| e.in_file(input.name()))?;
    }
    // An error about the whole recording can name a file only if there is just one input.
    reading.finish().map_err(|e| if let [only] = inputs { e.in_file(only.name()) } else { e })
}

fn read_input(input: &Input, reading: &mut Reading) -> Result<()> {
    match input {
        Input::Path(path) => read_file(path, reading),
        Input::Table { table, .. } => {
            typed::read(TypedTable::in_memory(table)?, dialect_of, reading)
        }
    }
}

/// Reads a file as the binary format that its first bytes show, or else as text.
fn read_file(path: &Path, reading: &mut Reading) -> Result<()> {
    let bytes = ByteStream::open(path)?;
    if bytes.head.starts_with(PARQUET_MAGIC) {
        let file = bytes.on_disk()?;
        return typed::read(TypedTable::open(file.path())?, dialect_of, reading);
    }
    for reader in readers() {
        match reader {
            Reader::Binary { magic, read } if bytes.head.starts_with(magic) => {
                return read(bytes.on_disk()?.path(), reading);
            }
            Reader::Container { magic, name, open } if bytes.head.starts_with(magic) => {
                let table = open(bytes.on_disk()?.path(), reading)?;
                return read_text_table(table, name, reading);
            }
            _ => {}
        }
    }
    if let Some(kind) = describe_binary(&bytes.head) {
        return Err(Error::new(format!("this is {kind}"), REMEDY));
    }
    read_text(TextStream::new(bytes, reading.hints.text_encoding()?)?, reading)
}

/// Reads text in the first document format that fits it, or else as a table.
fn read_text(mut text: TextStream, reading: &mut Reading) -> Result<()> {
    let start: String = text.ahead.text.trim_start().chars().take(START_CHARS).collect();
    for reader in readers() {
        if let Reader::Document { fits, read } = reader
            && fits(&start)
        {
            let whole = text.whole()?;
            reading.note_all(text.is_legacy.then_some(LEGACY_NOTE));
            return read(&whole, reading);
        }
    }
    // XML, JSON and WKT can look like rows of numbers, so they need a known header to be a table.
    let is_markup = start.starts_with(['<', '{', '[']) || start.to_uppercase().contains("POLYGON");
    let table = TextTable::find(text, &reading.hints.columns);
    let Some(mut table) = table.filter(|table| !is_markup || table.has_known_header()) else {
        let first = quote(start.lines().next().unwrap_or(""));
        let cause = format!("this is no known format of tracks; it starts {first}");
        return Err(Error::new(cause, REMEDY).at_line(1));
    };
    table.decimal = reading.hints.decimal;
    read_text_table(table, "CSV", reading)
}

/// Reads a table with a format's own reader if one fits, or else row by row. `plain_name` is
/// reported as the format if the table does not come from a known program.
fn read_text_table(
    table: TextTable,
    plain_name: &'static str,
    reading: &mut Reading,
) -> Result<()> {
    for reader in readers() {
        if let Reader::Rows { fits, read } = reader
            && reading.hints.columns.is_empty()
            && fits(&table.head)
        {
            return read(table, reading);
        }
    }
    let dialect = dialect_of(&table.head);
    delimited::read(table, dialect, plain_name, reading)
}

/// The first dialect that fits a table. A dialect says how to read one known program's tables.
fn dialect_of(head: &Head) -> Option<Dialect> {
    readers().find_map(|reader| match reader {
        Reader::Dialect(recognise) => recognise(head),
        _ => None,
    })
}

fn readers() -> impl Iterator<Item = Reader> {
    FORMATS.iter().filter_map(|format| format.reader)
}
