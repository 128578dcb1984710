//! Reads and writes each kind of value, in memory or as a file.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::{Error, Result, Spelling};
use flaneur_continuous::Row;
use flaneur_formats::columnar::TypedTable;
use flaneur_formats::{Hints, Input, Loaded, TrackSchema, TrackWriter, WriteOptions};
use flaneur_learn::{Library, Method, Samples};
use flaneur_site::Site;
use flaneur_tracks::{Arrival, Tracks};

use super::memory::Memory;
use super::rows::{SimulatedRows, write_rows};
use super::value::{Content, InMemory};

/// Reads the site of a floor plan or a scenario. Without a path, it gives open ground.
pub(crate) fn read_site(path: Option<&Path>, notes: &mut Vec<String>) -> Result<Site> {
    match path {
        None => Ok(Site::default()),
        Some(path) if Memory::input_at(path).is_some() => read_floor_plan(path, None, notes),
        Some(path) => flaneur_scenario::read_any_site(path, notes),
    }
}

/// Reads a floor plan. `scale` is the metres for one of its units.
pub(crate) fn read_floor_plan(
    path: &Path,
    scale: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Site> {
    match Memory::input_at(path) {
        None => flaneur_site::read_site(path, scale, notes),
        Some(InMemory(Content::Shapes(text))) => {
            flaneur_site::site_from_text(&path.to_string_lossy(), &text, scale, notes)
        }
        Some(other) => Err(other.mistaken_for("a floor plan").in_file(path)),
    }
}

/// Reads tracks of any format, and from any number of cameras.
pub(crate) fn read_recording(paths: &[PathBuf], hints: &Hints) -> Result<Loaded> {
    let inputs = paths.iter().map(|path| table_or_file(path)).collect::<Result<Vec<_>>>()?;
    flaneur_formats::read_tracks(&inputs, hints)
}

/// Reads tracks that state their own columns and units. The notes may be shown on a page, so each
/// `<<name>>` in them is rewritten as a flag here.
pub(crate) fn load_tracks(path: &Path, notes: &mut Vec<String>) -> Result<Tracks> {
    let mut marked = Vec::new();
    let tracks = flaneur_formats::read_plain_tracks(table_or_file(path)?, &mut marked)?;
    notes.extend(marked.iter().map(|note| Spelling::Flag.apply(note)));
    Ok(tracks)
}

pub(crate) fn read_arrivals(path: &Path, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
    flaneur_formats::read_arrivals(table_or_file(path)?, notes)
}

/// Whether the input says that it holds samples.
pub(crate) fn holds_samples(path: &Path) -> bool {
    match Memory::input_at(path) {
        None => flaneur_samples::holds_samples(path),
        Some(InMemory(Content::Table(table))) => {
            TypedTable::in_memory(&table).is_ok_and(|table| table.kind() == Some("samples"))
        }
        Some(InMemory(content)) => matches!(content, Content::Samples(_)),
    }
}

pub(crate) fn read_samples(path: &Path) -> Result<Samples> {
    match table_or_file(path)? {
        Input::Path(path) => flaneur_samples::read_samples(&path),
        Input::Table { name, table } => flaneur_samples::samples_from_table(&name, &table),
    }
}

pub(crate) fn open_library(path: &Path) -> Result<Library> {
    match Memory::input_at(path) {
        None => Library::open(path),
        Some(InMemory(Content::Library(library))) => Ok(Library::clone(&library)),
        Some(other) => Err(other.mistaken_for("a library").in_file(path)),
    }
}

/// Writes tracks, and returns notes about whatever the format cannot hold.
pub(crate) fn write_tracks(
    path: &Path,
    tracks: &Arc<Tracks>,
    options: WriteOptions,
) -> Result<Vec<String>> {
    let Some(memory) = Memory::keeping(path) else {
        return flaneur_formats::write_tracks(path, tracks, options);
    };
    memory.keep(InMemory(Content::Tracks(tracks.clone())));
    Ok(Vec::new())
}

pub(crate) fn write_samples(path: &Path, samples: &Arc<Samples>) -> Result<()> {
    let Some(memory) = Memory::keeping(path) else {
        return flaneur_samples::write_samples(path, samples);
    };
    memory.keep(InMemory(Content::Samples(samples.clone())));
    Ok(())
}

/// Builds a library, and writes it to `path` or keeps it in memory. Each set of samples comes with
/// the path that it was read from.
pub(crate) fn create_library(
    path: &Path,
    sets: &[(&Path, &Samples)],
    method: Method,
) -> Result<Library> {
    let Some(memory) = Memory::keeping(path) else { return Library::create(path, sets, method) };
    let library = Library::build(sets.iter().map(|&(_, samples)| samples), method)?;
    memory.keep(InMemory(Content::Library(Arc::new(library.clone()))));
    Ok(library)
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|e| Error::writing(path, e))
}

/// Takes the rows of a simulation as they are made. Nothing is kept unless `finish` is called.
pub(crate) enum TrackOutput {
    File(Box<TrackWriter>),
    Memory(Arc<Memory>, SimulatedRows),
}

impl TrackOutput {
    pub fn create(path: &Path, schema: TrackSchema) -> Result<Self> {
        Ok(match Memory::keeping(path) {
            Some(memory) => Self::Memory(memory, SimulatedRows { schema, rows: Vec::new() }),
            None => Self::File(Box::new(TrackWriter::create(path, schema)?)),
        })
    }

    pub fn write(&mut self, rows: &[Row]) -> Result<()> {
        match self {
            Self::File(writer) => write_rows(writer, rows)?,
            Self::Memory(_, kept) => kept.rows.extend_from_slice(rows),
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::File(writer) => writer.finish()?,
            Self::Memory(memory, kept) => {
                memory.keep(InMemory(Content::SimulatedRows(Arc::new(kept))));
            }
        }
        Ok(())
    }
}

/// Tracks and samples in memory are read as tables, by the code that reads their Parquet files.
/// So a command gets exactly what it would get from the file.
fn table_or_file(path: &Path) -> Result<Input> {
    let Some(input) = Memory::input_at(path) else { return Ok(path.into()) };
    Ok(Input::table(path.to_string_lossy(), input.to_table().map_err(|e| e.in_file(path))?))
}
