//! Gives a search its journal, its progress bar, and the workers of the command's job.

use std::path::Path;

use flaneur_base::Result;
use flaneur_base::job::Job;
use flaneur_studies::calibration::{Candidate, Progress, SearchContext, TryElsewhere};

use crate::commands::{journal_of, progress_bar};
use crate::tasks::RemoteTask;

/// The progress bar divides the budget into this many steps.
const BAR_STEPS: f64 = 1e12;

/// Calls `search` with a context whose journal lies beside `output`. If there are workers, each
/// candidate (a set of parameter values to try) goes to them as the task that `task_for` makes.
pub(super) fn with_search_context<T>(
    output: &Path,
    task_for: &(dyn Fn(Candidate) -> Result<RemoteTask> + Sync),
    search: impl FnOnce(&SearchContext) -> Result<T>,
) -> Result<T> {
    let bar = progress_bar(BAR_STEPS as u64, "{bar:30} {percent}% of the budget, {eta} left {msg}");
    let show_progress = |progress: Progress| match progress {
        Progress::Evaluated { budget_share } => bar.inc((budget_share * BAR_STEPS) as u64),
        Progress::Checking => bar.set_message("checking on fresh seeds"),
    };
    let send_to_workers = Job::current().workers.map(|workers| {
        move |candidate: Candidate| -> Result<f64> { task_for(candidate)?.send(&*workers) }
    });
    search(&SearchContext {
        journal: Some(&journal_of(output)),
        try_elsewhere: send_to_workers.as_ref().map(|send| send as TryElsewhere),
        on_progress: Some(&show_progress),
    })
}
