//! Makes sure that the paths in a task mean the same files on every machine.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result};
use toml::Table;

use crate::commands::Stage;

/// Returns a command's options with absolute paths, so that they are valid in any working folder.
pub(crate) fn portable(command: &(impl Stage + Clone)) -> Result<Table> {
    let mut command = command.clone();
    let (inputs, output) = command.files();
    for path in inputs.into_iter().chain(output) {
        *path = absolute(path)?;
    }
    command.keys()
}

/// Makes a path absolute. An empty path stands for the working folder.
pub(crate) fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(Path::new(".").join(path)).map_err(|e| Error::reading(path, e))
}

/// Fails if this machine cannot see one of the command's inputs, or the folder of its output.
pub(crate) fn check_paths_are_shared(command: &mut dyn Stage) -> Result<()> {
    let (inputs, output) = command.files();
    let output_folder = output.as_ref().and_then(|path| path.parent());
    let mut needed = inputs.iter().map(|path| path.as_path()).chain(output_folder);
    if let Some(missing) = needed.find(|path| !path.exists()) {
        let remedy =
            "keep inputs and outputs on a file system that all machines share, under the same path";
        return Err(Error::new("a worker cannot see this", remedy).in_file(missing));
    }
    Ok(())
}
