//! The progress bar of a long command.

use flaneur_base::job::Job;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A progress bar. It is hidden if the job is quiet, or if standard error is not a terminal.
pub(crate) fn progress_bar(length: u64, template: &str) -> ProgressBar {
    if Job::current().is_quiet {
        return ProgressBar::hidden();
    }
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}
