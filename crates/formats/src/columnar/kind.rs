//! The metadata by which flaneur's tables say what they hold.

/// The key of the file's metadata that says what it holds: `tracks` or `samples`.
pub(super) const KIND: &str = "flaneur.kind";
pub(super) const VERSION: &str = "flaneur.version";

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

impl ParquetKind {
    /// The keys and values that mark a table as this kind, followed by `more`.
    pub(super) fn metadata(self, more: &[(&str, String)]) -> Vec<(String, String)> {
        let marks = [(KIND, self.name.to_owned()), (VERSION, self.version.to_string())];
        marks.iter().chain(more).map(|(key, value)| ((*key).to_owned(), value.clone())).collect()
    }
}
