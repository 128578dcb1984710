//! What the Parquet formats share. This is the only place that knows Arrow and Parquet.

mod batch;
mod read;
mod write;

pub use batch::{Batch, BatchRow};
pub use read::ParquetFile;
pub use write::{Column, ParquetWriter};

/// The key of the file's metadata that says what it holds: `tracks` or `samples`.
const KIND: &str = "flaneur.kind";
const VERSION: &str = "flaneur.version";

pub(crate) const TRACKS: ParquetKind = ParquetKind {
    name: "tracks",
    version: 1,
    made_by: "give a file from `flaneur tracks ingest` or `flaneur sim run`",
};

/// One of the project's Parquet formats.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ParquetKind {
    pub name: &'static str,
    pub version: u32,
    /// The remedy for a file of another kind.
    pub made_by: &'static str,
}
