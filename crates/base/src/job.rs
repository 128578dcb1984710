//! What the threads of one command share, so that no function has to pass it on: whether to stop,
//! which files were used, and other machines to hand work to.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::{Error, Result};

/// As much as a program's first thread has.
const STACK: usize = 8 << 20;

thread_local!(static CURRENT: RefCell<Job> = RefCell::default());

/// Processes elsewhere that see the same files.
pub trait Workers: Send + Sync {
    /// Waits for one task's answer. Many threads may call it at once.
    fn perform(&self, task: &str) -> Result<String>;
}

/// Copies share one wish to stop.
#[derive(Clone, Default)]
pub struct Job {
    pub workers: Option<Arc<dyn Workers>>,
    /// Whether progress bars are hidden.
    pub is_quiet: bool,
    is_stopped: Arc<AtomicBool>,
    used: Option<Arc<Mutex<Used>>>,
}

#[derive(Debug, Default)]
pub struct Used {
    /// Also those that were looked for in vain.
    pub inputs: BTreeSet<PathBuf>,
    pub outputs: BTreeSet<PathBuf>,
}

impl Job {
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    /// From now on, no file is finished, and long loops fail.
    pub fn stop(&self) {
        self.is_stopped.store(true, Relaxed);
    }

    /// Runs `work` on so many threads of its own, or on one for each core if that is 0.
    pub fn run<T: Send>(
        &self,
        threads: usize,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        let job = self.clone();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).stack_size(STACK);
        let pool = pool.start_handler(move |_| CURRENT.set(job.clone())).build().map_err(|e| {
            Error::new(format!("threads cannot be started: {e}"), "give <<threads>> a lower number")
        })?;
        pool.install(work)
    }

    /// The same, and tells which files it read and wrote.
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

/// Fails once the job has been stopped.
pub fn go_on() -> Result<()> {
    match CURRENT.with_borrow(|own| own.is_stopped.load(Relaxed)) {
        true => Err(Error::new("the command was stopped", "run it again")),
        false => Ok(()),
    }
}

pub fn note_input(path: &Path) {
    note(|used| used.inputs.insert(path.into()));
}

pub(crate) fn note_output(path: &Path) {
    note(|used| used.outputs.insert(path.into()));
}

fn note(change: impl FnOnce(&mut Used) -> bool) {
    CURRENT.with_borrow(|job| {
        job.used.as_ref().map(|own| change(&mut own.lock().unwrap_or_else(PoisonError::into_inner)))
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
            rayon::broadcast(|own| {
                open_input(&folder.path().join(own.index().to_string())).is_ok()
            });
            write_file(&folder.path().join("a"), b"a")
        };
        let ((), used) = Job::default().watch(3, work).unwrap();
        assert_eq!(Vec::from_iter(used.inputs), ["0", "1", "2"].map(|own| folder.path().join(own)));
        assert_eq!(Vec::from_iter(used.outputs), [folder.path().join("a")]);
    }
}
