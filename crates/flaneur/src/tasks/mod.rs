//! Tasks are parts of a command that do not depend on each other. They can run on other machines.
//!
//! A task names files by absolute paths, and is safe to do twice, so a lost one can be sent again.

mod parallel;
mod paths;
mod task;
mod worker;

pub(crate) use parallel::side_by_side;
pub(crate) use paths::{absolute, check_paths_are_shared, portable};
pub(crate) use task::{RemoteTask, transfer_error};
pub use worker::perform_task;
