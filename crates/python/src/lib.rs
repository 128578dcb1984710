//! `flaneur._native`: runs commands for the Python package, which is in `python/`.

mod stepping;

use std::ffi::OsString;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use flaneur::{Error, Result, internal};
use flaneur_base::job::{Job, Workers};
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;

/// How often a long call looks for Ctrl-C.
const GLANCE: Duration = Duration::from_millis(50);
/// How long it then waits for the command to end. One that takes longer can finish no file.
const PATIENCE: Duration = Duration::from_secs(1);

pyo3::create_exception!(
    flaneur._native,
    Failure,
    PyException,
    "A cause, a remedy, a file and a line."
);

fn raised(error: Error) -> PyErr {
    let file = error.file().map(|own| own.as_os_str().to_owned());
    Failure::new_err((error.cause().to_owned(), error.remedy().to_owned(), file, error.line()))
}

/// An object with the methods `perform` and `cancel`.
struct Cluster(Py<PyAny>);

impl Workers for Cluster {
    fn perform(&self, task: &str) -> Result<String> {
        let remedy = "see the workers' logs, and that the scheduler and each worker have flaneur; finished work is kept";
        Python::attach(|py| {
            let answer =
                self.0.call_method1(py, "perform", (task,)).and_then(|own| own.extract(py));
            answer.map_err(|e| Error::new(format!("the cluster failed: {e}"), remedy))
        })
    }
}

/// Gives the summary's text and its JSON. The command has a thread of its own, since only the
/// first thread of Python is told of Ctrl-C.
#[pyfunction]
fn call(
    py: Python,
    words: Vec<OsString>,
    cluster: Option<Py<PyAny>>,
) -> PyResult<(String, String)> {
    let (mut job, (done, mut outcome)) = (Job::default(), channel());
    job.workers = cluster.as_ref().map(|own| Arc::new(Cluster(own.clone_ref(py))) as _);
    let own = job.clone();
    std::thread::spawn(move || done.send(internal::call(words, &own)).is_ok());
    let mut wait = |time| {
        let outcome = &mut outcome;
        py.detach(move || outcome.recv_timeout(time))
    };
    loop {
        match wait(GLANCE) {
            Ok(result) => {
                return result.map(|own| (own.to_string(), own.to_json())).map_err(raised);
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("flaneur broke down; please report this"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        if let Err(interruption) = py.check_signals() {
            job.stop();
            cluster.iter().try_for_each(|own| own.call_method0(py, "cancel").map(drop))?;
            let _ = wait(PATIENCE);
            return Err(interruption);
        }
    }
}

/// The command line. `connect` makes a cluster of an address.
#[pyfunction]
fn command_line(py: Python, words: Vec<OsString>, connect: Py<PyAny>) -> u8 {
    let connect = |address: &str| {
        let remedy = "check the address, and that the package was installed with its `dask` extra";
        Python::attach(|py| match connect.call1(py, (address,)) {
            Ok(own) => Ok(Arc::new(Cluster(own)) as _),
            Err(e) => Err(Error::new(format!("the scheduler cannot be reached: {e}"), remedy)),
        })
    };
    py.detach(|| internal::main(words, Some(&connect)))
}

#[pyfunction]
fn perform_task(py: Python, task: &str, threads: usize) -> String {
    py.detach(|| internal::perform_task(task, threads))
}

#[pyfunction]
fn describe() -> String {
    internal::describe()
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<Failure>())?;
    module.add_class::<stepping::Stepping>()?;
    module.add_function(wrap_pyfunction!(call, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_function(wrap_pyfunction!(perform_task, module)?)?;
    module.add_function(wrap_pyfunction!(describe, module)?)
}
