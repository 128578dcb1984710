//! Writes Parquet, batch by batch.

use flaneur_base::{Error, Output, Result};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::ArrowWriterOptions;
use parquet::basic::Compression;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use std::path::{Path, PathBuf};

use super::column::{Column, record_batch};
use super::kind::ParquetKind;

/// The most rows in one Parquet row group. This limits the memory that a writer uses.
const ROW_GROUP: usize = 1 << 18;

pub struct ParquetWriter {
    writer: ArrowWriter<Output>,
    path: PathBuf,
}

impl ParquetWriter {
    /// Starts a file that is marked as this `kind`. `empty` is a batch without rows, which gives
    /// the columns' names and types.
    pub fn create(
        path: &Path,
        kind: ParquetKind,
        more_metadata: &[(&str, String)],
        empty: Vec<(&str, Column)>,
    ) -> Result<Self> {
        let schema = record_batch(empty).map_err(|e| Error::writing(path, e))?.schema();
        let metadata =
            kind.metadata(more_metadata).into_iter().map(|(key, value)| KeyValue::new(key, value));
        let mut properties = WriterProperties::builder()
            .set_compression(Compression::SNAPPY)
            .set_max_row_group_row_count(Some(ROW_GROUP))
            .set_key_value_metadata(Some(metadata.collect()));
        // Measured numbers hardly repeat, so a dictionary of them only costs time.
        for field in schema.fields().iter().filter(|field| field.data_type().is_floating()) {
            properties =
                properties.set_column_dictionary_enabled(field.name().as_str().into(), false);
        }
        // No Arrow schema is stored. With such a schema, PyArrow would drop the metadata when it
        // saves the table again.
        let options = ArrowWriterOptions::new()
            .with_properties(properties.build())
            .with_skip_arrow_metadata(true);
        let writer = ArrowWriter::try_new_with_options(Output::create(path)?, schema, options);
        Ok(Self { writer: writer.map_err(|e| Error::writing(path, e))?, path: path.to_owned() })
    }

    pub fn write(&mut self, columns: Vec<(&str, Column)>) -> Result<()> {
        let batch = record_batch(columns).map_err(|e| Error::writing(&self.path, e))?;
        self.writer.write(&batch).map_err(|e| Error::writing(&self.path, e))
    }

    pub fn finish(self) -> Result<()> {
        self.writer.into_inner().map_err(|e| Error::writing(&self.path, e))?.commit()
    }
}
