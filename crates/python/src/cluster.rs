//! Sends tasks to other machines through a Python object.

use flaneur::{Error, Result};
use flaneur_base::job::Workers;
use pyo3::prelude::*;

/// A Python object with the methods `perform` and `cancel`.
pub struct Cluster(pub Py<PyAny>);

impl Workers for Cluster {
    fn perform(&self, task: &str) -> Result<String> {
        let remedy = "see the workers' logs, and that the scheduler and each worker have flaneur; finished work is kept";
        Python::attach(|py| {
            let answer =
                self.0.call_method1(py, "perform", (task,)).and_then(|answer| answer.extract(py));
            answer.map_err(|e| Error::new(format!("the cluster failed: {e}"), remedy))
        })
    }
}
