//! Refuses an output that would replace an input, or be taken for one by the next run.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result};

pub(crate) fn keep_inputs<'a>(inputs: impl Iterator<Item = &'a Path>, output: &Path) -> Result<()> {
    Protected::new(inputs).allow(output)
}

/// For checking many outputs against the same inputs.
pub(crate) struct Protected {
    inputs: HashSet<PathBuf>,
    /// What those that are folders hold.
    held: HashSet<PathBuf>,
}

impl Protected {
    pub fn new<'a>(inputs: impl Iterator<Item = &'a Path>) -> Self {
        let inputs: HashSet<_> = inputs.filter_map(|own| own.canonicalize().ok()).collect();
        let entries = inputs.iter().flat_map(|own| own.read_dir()).flatten().flatten();
        Self { held: entries.map(|own| resolved(&own.path())).collect(), inputs }
    }

    pub fn allow(&self, output: &Path) -> Result<()> {
        let target = resolved(output);
        let (cause, remedy) = if self.inputs.contains(&target) {
            ("this is both an input and the output", "give the output another name")
        } else if self.held.contains(&target)
            || target.parent().is_some_and(|own| self.inputs.contains(own))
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

/// One spelling of a path, whether or not its file exists yet.
pub(super) fn resolved(path: &Path) -> PathBuf {
    let in_folder =
        || Some(Path::new(".").join(path).parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
