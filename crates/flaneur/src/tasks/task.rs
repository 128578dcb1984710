//! The tasks, and how the client sends one to a worker.

use flaneur_base::job::{Workers, fail_if_stopped};
use flaneur_base::{Error, Result};
use flaneur_studies::calibration::Candidate;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use toml::Table;

use crate::pipeline::RunRequest;

/// The version of flaneur. It is sent with each task, because the client and the worker must have
/// the same version.
pub(super) const RELEASE: &str = env!("CARGO_PKG_VERSION");

/// A part of a command that another machine can do. `command` holds the options of that command.
#[derive(Serialize, Deserialize)]
pub(crate) enum RemoteTask {
    /// One run of a pipeline's stage.
    Stage(RunRequest),
    /// The evaluation of one set of parameters, for `calibrate`.
    Calibrate { command: Table, candidate: Candidate },
    /// The evaluation of one set of parameters, for `learn tune`.
    Tune { command: Table, candidate: Candidate },
    /// One of the independent searches of `layout optimize`. `turn` is its index.
    Anneal { command: Table, turn: usize },
}

impl RemoteTask {
    /// Waits until a worker has done the task, and returns its result or its error.
    pub fn send<T: DeserializeOwned>(&self, workers: &dyn Workers) -> Result<T> {
        fail_if_stopped()?;
        let message = serde_json::to_string(&(RELEASE, self)).map_err(transfer_error)?;
        let answer = workers.perform(&message)?;
        serde_json::from_str::<Result<T>>(&answer).map_err(transfer_error)?
    }
}

/// The error for a task or an answer that cannot be encoded or decoded.
pub(crate) fn transfer_error(error: impl std::fmt::Display) -> Error {
    Error::new(
        format!("a task cannot be passed on: {error}"),
        "install one version on all machines, and use paths in Unicode",
    )
}
