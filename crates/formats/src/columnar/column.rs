//! Builds the columns of a table that is to be written.

use std::sync::Arc;

use arrow_array::{ArrayRef, Float32Array, Float64Array, Int64Array, RecordBatch, StringArray};
use arrow_schema::ArrowError;
use flaneur_tracks::Id;

/// The values of one column.
pub struct Column(ArrayRef);

impl Column {
    pub fn doubles(values: impl IntoIterator<Item = f64>) -> Self {
        Self(Arc::new(Float64Array::from_iter_values(values)))
    }

    pub fn floats(values: impl IntoIterator<Item = f32>) -> Self {
        Self(Arc::new(Float32Array::from_iter_values(values)))
    }

    pub fn integers(values: impl IntoIterator<Item = i64>) -> Self {
        Self(Arc::new(Int64Array::from_iter_values(values)))
    }

    pub fn texts(values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self(Arc::new(StringArray::from_iter_values(values)))
    }

    /// Ids as whole numbers, or as text if `has_names` says that any id of the table is text.
    pub fn ids<'a>(ids: impl Iterator<Item = &'a Id>, has_names: bool) -> Self {
        if has_names {
            Self::texts(ids.map(Id::to_string))
        } else {
            Self::integers(ids.filter_map(Id::as_number))
        }
    }
}

pub(super) fn record_batch(columns: Vec<(&str, Column)>) -> Result<RecordBatch, ArrowError> {
    RecordBatch::try_from_iter(columns.into_iter().map(|(name, column)| (name, column.0)))
}
