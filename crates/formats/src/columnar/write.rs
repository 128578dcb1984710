//! Writes Parquet, batch by batch.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::{ArrayRef, Float32Array, Float64Array, Int64Array, RecordBatch, StringArray};
use flaneur_base::{Error, Output, Result};
use flaneur_tracks::Id;
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;

use super::{KIND, ParquetKind, VERSION};

/// Bounds the memory that a writer holds.
const ROW_GROUP: usize = 1 << 18;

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

    /// Whole numbers, unless some id of the file is a name.
    pub fn ids<'a>(ids: impl Iterator<Item = &'a Id>, has_names: bool) -> Self {
        if has_names {
            Self::texts(ids.map(Id::to_string))
        } else {
            Self::integers(ids.filter_map(Id::as_number))
        }
    }
}

pub struct ParquetWriter {
    writer: ArrowWriter<Output>,
    path: PathBuf,
}

impl ParquetWriter {
    /// `empty` is a batch without rows, which gives the columns' names and types.
    pub fn create(
        path: &Path,
        kind: ParquetKind,
        more: &[(&str, String)],
        empty: Vec<(&str, Column)>,
    ) -> Result<Self> {
        let schema = batch(empty, path)?.schema();
        let own = [(KIND, kind.name.to_owned()), (VERSION, kind.version.to_string())];
        let metadata = own.iter().chain(more).map(|(k, v)| KeyValue::new((*k).into(), v.clone()));
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_max_row_group_row_count(Some(ROW_GROUP))
            .set_key_value_metadata(Some(metadata.collect()));
        // Measured numbers hardly repeat, so a dictionary of them only costs time.
        for field in schema.fields().iter().filter(|field| field.data_type().is_floating()) {
            properties =
                properties.set_column_dictionary_enabled(field.name().as_str().into(), false);
        }
        // Beside a stored Arrow schema, PyArrow drops the metadata when it saves the table again.
        let options = ArrowWriterOptions::new()
            .with_properties(properties.build())
            .with_skip_arrow_metadata(true);
        let writer = ArrowWriter::try_new_with_options(Output::create(path)?, schema, options);
        Ok(Self { writer: writer.map_err(|e| Error::writing(path, e))?, path: path.to_owned() })
    }

    pub fn write(&mut self, columns: Vec<(&str, Column)>) -> Result<()> {
        self.writer.write(&batch(columns, &self.path)?).map_err(|e| Error::writing(&self.path, e))
    }

    pub fn finish(self) -> Result<()> {
        self.writer.into_inner().map_err(|e| Error::writing(&self.path, e))?.commit()
    }
}

fn batch(columns: Vec<(&str, Column)>, path: &Path) -> Result<RecordBatch> {
    RecordBatch::try_from_iter(columns.into_iter().map(|(name, column)| (name, column.0)))
        .map_err(|e| Error::writing(path, e))
}
