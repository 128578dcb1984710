//! What a reader is given: a path, or a table in memory.

use std::path::{Path, PathBuf};

use crate::columnar::Table;

/// Something to read rows from.
#[derive(Debug, Clone)]
pub enum Input {
    /// A file. Tracks may also come from a folder of files, or from `-` for standard input.
    Path(PathBuf),
    /// A table in memory. Errors and reports give its name in place of a file name.
    Table { name: String, table: Table },
}

impl Input {
    pub fn table(name: impl Into<String>, table: Table) -> Self {
        Self::Table { name: name.into(), table }
    }

    /// What errors and reports call this input: its path, or the name of the table.
    pub fn name(&self) -> &Path {
        match self {
            Self::Path(path) => path,
            Self::Table { name, .. } => Path::new(name),
        }
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self::Path(path)
    }
}

impl<P: AsRef<Path> + ?Sized> From<&P> for Input {
    fn from(path: &P) -> Self {
        Self::Path(path.as_ref().to_owned())
    }
}
