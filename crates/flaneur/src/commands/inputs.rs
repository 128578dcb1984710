//! Refuses an output that would replace an input, or that the next run would read as an input.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result};

/// Fails if writing `output` would change one of the inputs.
pub(crate) fn keep_inputs<'a>(inputs: impl Iterator<Item = &'a Path>, output: &Path) -> Result<()> {
    Protected::new(inputs).allow(output)
}

/// The inputs of a command, resolved once so that many outputs can be checked against them.
pub(crate) struct Protected {
    inputs: HashSet<PathBuf>,
    /// The files and folders inside each input that is a folder.
    folder_entries: HashSet<PathBuf>,
}

impl Protected {
    pub fn new<'a>(inputs: impl Iterator<Item = &'a Path>) -> Self {
        let inputs: HashSet<_> = inputs.filter_map(|path| path.canonicalize().ok()).collect();
        // `read_dir` fails for an input that is not a folder, so such an input adds no entries.
        let entries = inputs.iter().flat_map(|path| path.read_dir()).flatten().flatten();
        Self { folder_entries: entries.map(|entry| resolved(&entry.path())).collect(), inputs }
    }

    /// Fails if `output` is an input, or lies in a folder that is an input.
    pub fn allow(&self, output: &Path) -> Result<()> {
        let target = resolved(output);
        let (cause, remedy) = if self.inputs.contains(&target) {
            ("this is both an input and the output", "give the output another name")
        } else if self.folder_entries.contains(&target)
            || target.parent().is_some_and(|folder| self.inputs.contains(folder))
        {
            (
                "the output is in a folder that is read",
                "write it elsewhere, or name the folder's files",
            )
        } else {
            return Ok(());
        };
        Err(Error::new(cause, remedy).in_file(output))
    }
}

/// The canonical form of a path, whether or not its file exists yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let in_folder =
        || Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
