//! A value in memory that stands for a file.

use std::path::Path;
use std::sync::Arc;

use flaneur_base::{Error, Result};
use flaneur_formats::{Table, WriteOptions, tracks_to_table, write_tracks};
use flaneur_learn::{Library, Samples};
use flaneur_samples::{samples_to_table, write_samples};
use flaneur_tracks::Tracks;

use super::rows::SimulatedRows;

/// An input or an output of a command that is not in a file. Clones share the data.
#[derive(Clone)]
pub struct InMemory(pub(super) Content);

#[derive(Clone)]
pub(super) enum Content {
    /// A caller's table of tracks, samples or arrivals.
    Table(Table),
    /// A caller's floor plan, as WKT or GeoJSON.
    Shapes(Arc<str>),
    Tracks(Arc<Tracks>),
    SimulatedRows(Arc<SimulatedRows>),
    Samples(Arc<Samples>),
    Library(Arc<Library>),
}

impl InMemory {
    /// A table of tracks, samples or arrivals.
    pub fn from_table(table: Table) -> Self {
        Self(Content::Table(table))
    }

    /// A floor plan as WKT or GeoJSON.
    pub fn from_shapes(text: &str) -> Self {
        Self(Content::Shapes(text.into()))
    }

    /// Tracks of the typed interface.
    pub fn from_tracks(tracks: &crate::api::Tracks) -> Self {
        Self(Content::Tracks(tracks.inner.clone()))
    }

    /// The table that the value's Parquet file would hold.
    pub fn to_table(&self) -> Result<Table> {
        match &self.0 {
            Content::Table(table) => Ok(table.clone()),
            Content::Tracks(tracks) => tracks_to_table(tracks),
            Content::SimulatedRows(rows) => rows.to_table(),
            Content::Samples(samples) => samples_to_table(samples),
            Content::Shapes(_) | Content::Library(_) => Err(self.mistaken_for("a table")),
        }
    }

    /// The library of the typed interface, if the value is a library.
    pub fn to_library(&self) -> Result<crate::api::Library> {
        match &self.0 {
            Content::Library(library) => {
                Ok(crate::api::Library::new(Library::clone(library), Vec::new()))
            }
            _ => Err(self.mistaken_for("a library")),
        }
    }

    /// Writes the file that the command would have written.
    pub fn save(&self, path: &Path) -> Result<()> {
        match &self.0 {
            Content::Tracks(tracks) => {
                write_tracks(path, tracks, WriteOptions::default()).map(drop)
            }
            Content::SimulatedRows(rows) => rows.save(path),
            Content::Samples(samples) => write_samples(path, samples),
            Content::Library(library) => library.save(path),
            Content::Table(_) | Content::Shapes(_) => Err(self.mistaken_for("a command's result")),
        }
    }

    /// The error for a value that is given where `wanted` is needed.
    pub(super) fn mistaken_for(&self, wanted: &str) -> Error {
        let found = match self.0 {
            Content::Table(_) => "a table",
            Content::Shapes(_) => "a shape",
            Content::Tracks(_) | Content::SimulatedRows(_) => "a table of tracks",
            Content::Samples(_) => "a table of samples",
            Content::Library(_) => "a library",
        };
        Error::new(format!("this is {found}, not {wanted}"), format!("give {wanted}"))
    }
}
