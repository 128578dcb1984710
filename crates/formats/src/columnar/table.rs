//! A table in memory, as Arrow holds it.

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::Arc;

use arrow_array::{RecordBatch, RecordBatchIterator, RecordBatchReader};
use arrow_schema::{Schema, SchemaRef};
use flaneur_base::{Error, Result};

use super::column::{Column, record_batch};
use super::kind::ParquetKind;

/// A schema with its metadata, and batches of rows that follow it. Clones share the rows.
#[derive(Debug, Clone, PartialEq)]
pub struct Table {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

impl Table {
    /// Makes a table from batches. Fails if a batch lacks the columns that `schema` describes.
    pub fn new(schema: SchemaRef, batches: Vec<RecordBatch>) -> Result<Self> {
        let with_schema = |batch: RecordBatch| {
            if batch.schema_ref() == &schema {
                return Ok(batch);
            }
            RecordBatch::try_new(schema.clone(), batch.columns().to_vec()).map_err(invalid_table)
        };
        let batches = batches.into_iter().map(with_schema).collect::<Result<_>>()?;
        Ok(Self { schema, batches })
    }

    /// Collects a stream of batches, such as one that came through Arrow's C interface.
    pub fn from_reader(reader: impl RecordBatchReader) -> Result<Self> {
        let schema = reader.schema();
        Self::new(schema, reader.map(|batch| batch.map_err(invalid_table)).collect::<Result<_>>()?)
    }

    /// One batch of columns, with the metadata that a Parquet file of this `kind` would have.
    pub fn of_kind(
        kind: ParquetKind,
        more_metadata: &[(&str, String)],
        columns: Vec<(&str, Column)>,
    ) -> Result<Self> {
        let batch = record_batch(columns).map_err(invalid_table)?;
        let metadata = HashMap::<String, String>::from_iter(kind.metadata(more_metadata));
        let schema = Schema::new(batch.schema_ref().fields().clone()).with_metadata(metadata);
        Self::new(Arc::new(schema), vec![batch])
    }

    pub fn schema(&self) -> &SchemaRef {
        &self.schema
    }

    pub fn batches(&self) -> &[RecordBatch] {
        &self.batches
    }

    pub fn row_count(&self) -> usize {
        self.batches.iter().map(RecordBatch::num_rows).sum()
    }

    /// The batches as a stream, which Arrow's C interface can export.
    pub fn into_reader(self) -> Box<dyn RecordBatchReader + Send> {
        Box::new(RecordBatchIterator::new(self.batches.into_iter().map(Ok), self.schema))
    }

    /// Leaves out the row numbers that pandas adds as columns once rows have been filtered.
    pub(super) fn without_pandas_index(&self) -> Result<Self> {
        let is_data =
            |&column: &usize| !self.schema.field(column).name().starts_with("__index_level_");
        let kept: Vec<_> = (0..self.schema.fields().len()).filter(is_data).collect();
        let batches = self.batches.iter().map(|batch| batch.project(&kept).map_err(invalid_table));
        Ok(Self {
            schema: Arc::new(self.schema.project(&kept).map_err(invalid_table)?),
            batches: batches.collect::<Result<_>>()?,
        })
    }

    /// Regroups the rows, without copying them, so that each group but the last has `size` rows.
    pub(super) fn groups_of(&self, size: usize) -> Vec<Vec<RecordBatch>> {
        let mut groups = Vec::new();
        let mut group = Vec::new();
        // This is the number of rows that still fit into `group`.
        let mut room = size;
        for batch in &self.batches {
            let mut start = 0;
            while start < batch.num_rows() {
                let length = room.min(batch.num_rows() - start);
                group.push(batch.slice(start, length));
                start += length;
                room -= length;
                if room == 0 {
                    groups.push(std::mem::take(&mut group));
                    room = size;
                }
            }
        }
        if !group.is_empty() {
            groups.push(group);
        }
        groups
    }
}

fn invalid_table(error: impl Display) -> Error {
    Error::new(format!("the table is not valid Arrow data: {error}"), "build the table again")
}
