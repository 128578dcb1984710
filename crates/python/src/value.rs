//! Values in memory. Tables cross to and from Python through Arrow's C stream interface.

use std::ffi::CStr;
use std::path::PathBuf;

use arrow_array::ffi_stream::{FFI_ArrowArrayStream, RecordBatchStreamReader};
use flaneur::Error;
use flaneur::internal::InMemory;
use flaneur_formats::Table;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use crate::failure::to_exception;

/// Arrow's PyCapsule interface gives this name to a capsule that holds an `ArrowArrayStream`.
const STREAM_CAPSULE: &CStr = c"arrow_array_stream";

/// A table, a floor plan or the result of a command.
#[pyclass(frozen, name = "Value")]
pub struct NativeValue(pub InMemory);

#[pymethods]
impl NativeValue {
    /// Takes the rows of an object that has `__arrow_c_stream__`, without copying them.
    #[staticmethod]
    fn from_table(table: &Bound<PyAny>) -> PyResult<Self> {
        let capsule = table.call_method0("__arrow_c_stream__")?;
        let stream = capsule.cast::<PyCapsule>()?.pointer_checked(Some(STREAM_CAPSULE))?;
        // SAFETY: a capsule of this name points to a valid stream, and it outlives this call.
        // `from_raw` leaves a released stream behind, so the capsule does not release it again.
        #[allow(unsafe_code)]
        let reader = unsafe { RecordBatchStreamReader::from_raw(stream.as_ptr().cast()) };
        let unreadable =
            |e| Error::new(format!("the table cannot be read: {e}"), "leave out unusual columns");
        let table = reader.map_err(unreadable).and_then(Table::from_reader);
        table.map(InMemory::from_table).map(Self).map_err(to_exception)
    }

    /// Takes a floor plan as WKT or GeoJSON.
    #[staticmethod]
    fn from_shapes(text: &str) -> Self {
        Self(InMemory::from_shapes(text))
    }

    /// Gives the table to Python as an Arrow stream. Arrow's interface allows the requested schema
    /// to be ignored.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let table = py.detach(|| self.0.to_table()).map_err(to_exception)?;
        let stream = FFI_ArrowArrayStream::new(table.into_reader());
        PyCapsule::new_with_value(py, stream, STREAM_CAPSULE)
    }

    /// Writes the file that the command would have written.
    fn save(&self, py: Python, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(&path)).map_err(to_exception)
    }
}
