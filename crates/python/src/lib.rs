//! `flaneur._native`: the compiled part of the Python package, whose other part is in `python/`.

mod cluster;
mod commands;
mod failure;
mod interrupt;
mod options;
mod simulation;
mod value;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<failure::Failure>())?;
    module.add_class::<simulation::NativeSimulation>()?;
    module.add_class::<value::NativeValue>()?;
    module.add_function(wrap_pyfunction!(commands::call, module)?)?;
    module.add_function(wrap_pyfunction!(commands::command_line, module)?)?;
    module.add_function(wrap_pyfunction!(commands::perform_task, module)?)?;
    module.add_function(wrap_pyfunction!(commands::describe, module)?)
}
