//! Runs commands.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use flaneur::Error;
use flaneur::internal::{self, Memory};
use flaneur_base::job::Job;
use pyo3::prelude::*;

use crate::cluster::Cluster;
use crate::failure::to_exception;
use crate::interrupt::interruptible;
use crate::options::to_option_value;
use crate::value::NativeValue;

/// Runs a command. The paths in `inputs`, and the path `kept_output`, stand for values in memory.
/// Returns the summary's text, its JSON, and the output if that was kept in memory.
#[pyfunction]
pub fn call(
    py: Python,
    name: String,
    options: &Bound<PyAny>,
    inputs: HashMap<PathBuf, Py<NativeValue>>,
    kept_output: Option<PathBuf>,
    threads: usize,
    cluster: Option<Py<PyAny>>,
) -> PyResult<(String, String, Option<NativeValue>)> {
    let options = to_option_value(options)?;
    let mut job = Job::default();
    job.workers = cluster.as_ref().map(|cluster| Arc::new(Cluster(cluster.clone_ref(py))) as _);
    let inputs = inputs.into_iter().map(|(path, input)| (path, input.get().0.clone())).collect();
    let memory = Memory::attach(&mut job, inputs, kept_output);
    let running_job = job.clone();
    let work = move || internal::call(&name, options, &running_job, threads);
    let stop = || {
        job.stop();
        cluster.iter().try_for_each(|cluster| cluster.call_method0(py, "cancel").map(drop))
    };
    let summary = interruptible(py, work, stop)?.map_err(to_exception)?;
    Ok((summary.to_string(), summary.to_json(), memory.output().map(NativeValue)))
}

/// Runs the command line, and returns its exit status. `connect` makes a cluster from an address.
#[pyfunction]
pub fn command_line(py: Python, arguments: Vec<OsString>, connect: Py<PyAny>) -> u8 {
    let connect = |address: &str| {
        let remedy = "check the address, and that the package was installed with its `dask` extra";
        Python::attach(|py| match connect.call1(py, (address,)) {
            Ok(cluster) => Ok(Arc::new(Cluster(cluster)) as _),
            Err(e) => Err(Error::new(format!("the scheduler cannot be reached: {e}"), remedy)),
        })
    };
    py.detach(|| internal::main(arguments, Some(&connect)))
}

/// Does one task on a worker, and returns its result or its error as JSON.
#[pyfunction]
pub fn perform_task(py: Python, task: &str, threads: usize) -> String {
    py.detach(|| internal::perform_task(task, threads))
}

/// Describes the commands and their options, as JSON.
#[pyfunction]
pub fn describe() -> String {
    internal::describe()
}
