//! Builds files of the repository into the program, and writes them out again.

use std::path::PathBuf;

use flaneur_base::{Error, Result, write_file};

use crate::commands::create_folder;

#[derive(Debug, Clone, Copy)]
pub(super) struct BundledFile {
    /// The file's path in the repository.
    pub path: &'static str,
    pub content: &'static str,
}

/// Makes an array with a [`BundledFile`] for each path.
macro_rules! bundled {
    ($($path:literal),*) => {
        [$(BundledFile { path: $path, content: include_str!(concat!("../../../../", $path)) }),*]
    };
}

/// Writes each content to its path. If any path already has other content, nothing is written.
pub(super) fn write_without_replacing(files: &[(PathBuf, &str)], remedy: &str) -> Result<()> {
    let is_changed = |(path, content): &&(PathBuf, &str)| {
        std::fs::read(path).is_ok_and(|on_disk| on_disk != content.as_bytes())
    };
    if let Some((path, _)) = files.iter().find(is_changed) {
        return Err(Error::new("this differs from flaneur's own file, and would be lost", remedy)
            .in_file(path));
    }
    for (path, content) in files {
        if let Some(folder) = path.parent() {
            create_folder(folder)?;
        }
        write_file(path, content.as_bytes())?;
    }
    Ok(())
}
