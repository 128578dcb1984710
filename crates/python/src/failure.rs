//! Errors as Python exceptions.

use flaneur::Error;
use flaneur_base::Spelling;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;

pyo3::create_exception!(
    flaneur._native,
    Failure,
    PyException,
    "Its arguments are a cause, a remedy, a file and a line."
);

/// Converts an error to a `Failure`. Its message names parameters as flags, and the Python code of
/// the package rewrites those as keywords.
pub fn to_exception(error: Error) -> PyErr {
    let error = error.spelled(Spelling::Flag);
    let file = error.file().map(|path| path.as_os_str().to_owned());
    Failure::new_err((error.cause().to_owned(), error.remedy().to_owned(), file, error.line()))
}
