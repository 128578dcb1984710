//! What the threads of one command share, so that no function has to pass it on: whether to stop,
//! which files were used, and other machines to hand work to.
//!
//! ```
//! use flaneur_base::job::{Job, fail_if_stopped};
//!
//! let job = Job::default();
//! assert!(job.run(2, fail_if_stopped).is_ok());
//! job.stop();
//! assert!(job.run(2, fail_if_stopped).is_err());
//! ```

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, Result};

/// The stack size of each thread. It equals the usual stack size of a program's main thread.
const STACK: usize = 8 << 20;

thread_local!(static CURRENT: RefCell<Job> = RefCell::default());

/// Processes on other machines that see the same files.
pub trait Workers: Send + Sync {
    /// Waits for one task's answer. Many threads may call it at once.
    fn perform(&self, task: &str) -> Result<String>;
}

/// The shared state of one command. Stopping a job also stops its clones.
#[derive(Clone, Default)]
pub struct Job {
    pub workers: Option<Arc<dyn Workers>>,
    /// Whether progress bars are hidden.
    pub is_quiet: bool,
    /// Data of the adapter, such as inputs that are in memory. Library crates do not look at it.
    pub attachment: Option<Arc<dyn Any + Send + Sync>>,
    is_stopped: Arc<AtomicBool>,
    used: Option<Arc<Mutex<Used>>>,
}

/// The files that a job has read and written.
#[derive(Debug, Default)]
pub struct Used {
    /// This includes files that were looked for and not found.
    pub inputs: BTreeSet<PathBuf>,
    pub outputs: BTreeSet<PathBuf>,
}

impl Job {
    /// The job that the calling thread belongs to.
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// Stops the job. After this call no output is committed, and long loops return an error.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// Runs `work` in a new pool of `threads` threads. Zero means one thread for each core.
    pub fn run<T: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        self.thread_pool(threads)?.install(work)
    }

    /// Runs `work` with the calling thread, and no other, as part of this job.
    pub fn run_on_this_thread<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer_job = CURRENT.replace(self.clone());
        let result = work();
        CURRENT.set(outer_job);
        result
    }

    /// A new pool whose threads belong to this job. Zero means one thread for each core.
    pub fn thread_pool(&self, threads: usize) -> Result<rayon::ThreadPool> {
        let job = self.clone();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK);
        pool.start_handler(move |_| CURRENT.set(job.clone())).build().map_err(|e| {
            Error::new(format!("threads cannot be started: {e}"), "give <<threads>> a lower number")
        })
    }

    /// Runs `work` as [`Self::run`] does, and also returns the files that it read and wrote.
    pub fn watch<T: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<(T, Used)> {
        let used = Arc::<Mutex<Used>>::default();
        let result = Self { used: Some(used.clone()), ..self.clone() }.run(threads, work)?;
        Ok((result, std::mem::take(&mut used.lock().unwrap_or_else(PoisonError::into_inner))))
    }
}

/// Returns an error if the current job has been stopped. Long loops call this regularly.
pub fn fail_if_stopped() -> Result<()> {
    match CURRENT.with_borrow(|job| job.is_stopped.load(Relaxed)) {
        true => Err(Error::new("the command was stopped", "run it again")),
        false => Ok(()),
    }
}

/// Records that the current job depends on this file.
pub fn note_input(path: &Path) {
    note(|used| used.inputs.insert(path.into()));
}

pub(crate) fn note_output(path: &Path) {
    note(|used| used.outputs.insert(path.into()));
}

fn note(change: impl FnOnce(&mut Used) -> bool) {
    CURRENT.with_borrow(|job| {
        job.used
            .as_ref()
            .map(|used| change(&mut used.lock().unwrap_or_else(PoisonError::into_inner)))
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{open_input, write_file};

    #[test]
    fn a_stopped_job_finishes_no_file_and_stops_no_other() {
        let (folder, job) = (tempfile::tempdir().unwrap(), Job::default());
        let write = || write_file(&folder.path().join("a"), b"a");
        job.stop();
        assert!(job.run(2, write).is_err() && folder.path().read_dir().unwrap().count() == 0);
        assert!(Job::default().run(2, write).is_ok());
    }

    #[test]
    fn files_are_noted_on_every_thread() {
        let folder = tempfile::tempdir().unwrap();
        let work = || {
            rayon::broadcast(|thread| {
                open_input(&folder.path().join(thread.index().to_string())).is_ok()
            });
            write_file(&folder.path().join("a"), b"a")
        };
        let ((), used) = Job::default().watch(3, work).unwrap();
        assert_eq!(
            Vec::from_iter(used.inputs),
            ["0", "1", "2"].map(|name| folder.path().join(name))
        );
        assert_eq!(Vec::from_iter(used.outputs), [folder.path().join("a")]);
    }
}
