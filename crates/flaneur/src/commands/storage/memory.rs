//! The paths of one call that stand for values in memory.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use flaneur_base::job::Job;

use super::value::InMemory;

/// The inputs that a caller gives in memory, and the output that it wants back in memory.
///
/// Each has a path, which the command's options hold, and which errors and reports show. No file
/// with such a path is read or written.
#[derive(Default)]
pub struct Memory {
    inputs: HashMap<PathBuf, InMemory>,
    output_path: Option<PathBuf>,
    output: OnceLock<InMemory>,
}

impl Memory {
    /// Attaches inputs to a job. What the job writes to `output_path` is kept in memory.
    pub fn attach(
        job: &mut Job,
        inputs: HashMap<PathBuf, InMemory>,
        output_path: Option<PathBuf>,
    ) -> Arc<Self> {
        let memory = Arc::new(Self { inputs, output_path, output: OnceLock::new() });
        job.attachment = Some(memory.clone());
        memory
    }

    /// The output, once the command has made it.
    pub fn output(&self) -> Option<InMemory> {
        self.output.get().cloned()
    }

    /// The value that `path` stands for in the current job, or `None` if `path` means a file.
    pub(super) fn input_at(path: &Path) -> Option<InMemory> {
        Self::current()?.inputs.get(path).cloned()
    }

    /// The current job's memory, if the output `path` is to be kept there.
    pub(super) fn keeping(path: &Path) -> Option<Arc<Self>> {
        Self::current().filter(|memory| memory.output_path.as_deref() == Some(path))
    }

    pub(super) fn keep(&self, output: InMemory) {
        self.output.get_or_init(|| output);
    }

    fn current() -> Option<Arc<Self>> {
        Job::current().attachment?.downcast().ok()
    }
}
