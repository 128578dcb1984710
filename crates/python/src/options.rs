//! Turns Python's plain values into options.

use flaneur::internal::OptionValue;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList};

/// Converts a bool, a number, a text, or a list or dictionary of those.
pub fn to_option_value(object: &Bound<PyAny>) -> PyResult<OptionValue> {
    Ok(if let Ok(options) = object.cast::<PyDict>() {
        let mut converted = Vec::new();
        for (key, option) in options.iter() {
            converted.push((key.extract::<String>()?, to_option_value(&option)?));
        }
        OptionValue::Map(converted)
    } else if let Ok(list) = object.cast::<PyList>() {
        let elements = list.iter().map(|element| to_option_value(&element));
        OptionValue::List(elements.collect::<PyResult<_>>()?)
    } else if object.is_instance_of::<PyBool>() {
        // In Python a bool is also an int, so this test comes before the test for an int.
        OptionValue::Bool(object.extract()?)
    } else if object.is_instance_of::<PyInt>() {
        OptionValue::Whole(object.extract()?)
    } else if object.is_instance_of::<PyFloat>() {
        OptionValue::Number(object.extract()?)
    } else {
        OptionValue::Text(object.extract()?)
    })
}
