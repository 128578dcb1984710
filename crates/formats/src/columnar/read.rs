//! Reads a Parquet file or a table in memory, batch by batch, and turns every failure into an error.

use std::fs::File;
use std::path::Path;

use arrow_schema::{DataType, SchemaRef, TimeUnit};
use flaneur_base::job::fail_if_stopped;
use flaneur_base::{Error, Result, damaged, guarded, open_input, quote};
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::arrow::parquet_to_arrow_schema;

use super::batch::Batch;
use super::kind::{KIND, ParquetKind, VERSION};
use super::table::Table;
use crate::heading::Headings;

const BATCH_ROWS: usize = 1 << 14;
const PARQUET: &str = "Parquet";

/// A table with typed columns that is ready to be read, wherever it is stored.
pub struct TypedTable(Storage);

enum Storage {
    File(Box<ParquetRecordBatchReaderBuilder<File>>),
    Memory(Table),
}

impl TypedTable {
    /// Opens a Parquet file.
    pub fn open(path: &Path) -> Result<Self> {
        let (file, _) = open_input(path)?;
        // Without the stored Arrow schema, every kind of string column reads as plain strings.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let reader = guarded(PARQUET, || {
            ParquetRecordBatchReaderBuilder::try_new_with_options(file, options)
        })?;
        Ok(Self(Storage::File(Box::new(reader))))
    }

    pub fn in_memory(table: &Table) -> Result<Self> {
        Ok(Self(Storage::Memory(table.without_pandas_index()?)))
    }

    /// Refuses a table that is marked as another kind or version, or has over `most_rows` rows.
    pub fn check(&self, kind: ParquetKind, most_rows: usize) -> Result<()> {
        if let Some(found) = self.metadata(KIND).filter(|&found| found != kind.name) {
            let cause = format!("this file holds {}, not {}", quote(found), kind.name);
            return Err(Error::new(cause, kind.made_by));
        }
        if let Some(found) =
            self.metadata(VERSION).filter(|&found| found != kind.version.to_string())
        {
            let cause =
                format!("its format is {}, and this flaneur reads {}", quote(found), kind.version);
            return Err(Error::new(cause, "update flaneur"));
        }
        let rows = match &self.0 {
            Storage::File(file) => file.metadata().file_metadata().num_rows(),
            Storage::Memory(table) => table.row_count() as i64,
        };
        if rows > most_rows as i64 {
            let cause = format!("it has {rows} rows, and the limit is {most_rows}");
            return Err(Error::new(cause, "split it by time"));
        }
        Ok(())
    }

    /// What the table says it holds, such as `tracks`. It is `None` unless flaneur made the table.
    pub fn kind(&self) -> Option<&str> {
        self.metadata(KIND)
    }

    pub fn metadata(&self, key: &str) -> Option<&str> {
        match &self.0 {
            Storage::File(file) => {
                let pairs = file.metadata().file_metadata().key_value_metadata()?;
                pairs.iter().find(|pair| pair.key == key)?.value.as_deref()
            }
            Storage::Memory(table) => table.schema().metadata().get(key).map(String::as_str),
        }
    }

    /// The names of the columns.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.schema().fields().iter().map(|field| field.name().as_str())
    }

    fn schema(&self) -> &SchemaRef {
        match &self.0 {
            Storage::File(file) => file.schema(),
            Storage::Memory(table) => table.schema(),
        }
    }

    /// The headings, with the unit of each column that holds times. Also returns the columns whose
    /// timestamps have no time zone.
    pub(crate) fn headings(&self) -> Result<(Headings, Vec<usize>)> {
        // In a file, only the stored Arrow schema tells a duration from a plain integer.
        let original_schema = match &self.0 {
            Storage::File(file) => {
                let metadata = file.metadata().file_metadata();
                guarded(PARQUET, || {
                    parquet_to_arrow_schema(metadata.schema_descr(), metadata.key_value_metadata())
                })?
                .into()
            }
            Storage::Memory(table) => table.schema().clone(),
        };
        let mut headings = Headings::new(self.names());
        let mut local_time_columns = Vec::new();
        for (column, (stored, original)) in
            self.schema().fields().iter().zip(original_schema.fields()).enumerate()
        {
            let unit = match (value_type(stored.data_type()), value_type(original.data_type())) {
                (DataType::Timestamp(unit, zone), _) => {
                    if zone.is_none() {
                        local_time_columns.push(column);
                    }
                    unit
                }
                (DataType::Time32(unit) | DataType::Time64(unit), _)
                | (_, DataType::Duration(unit)) => unit,
                _ => continue,
            };
            let unit = match unit {
                TimeUnit::Second => "s",
                TimeUnit::Millisecond => "ms",
                TimeUnit::Microsecond => "us",
                TimeUnit::Nanosecond => "ns",
            };
            headings.set_unit(column, unit);
        }
        Ok((headings, local_time_columns))
    }

    /// Calls `visit` for each batch. Batches have the same sizes in a file and in memory.
    pub fn for_each_batch(self, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        match self.0 {
            Storage::File(file) => for_each_batch_of_file(*file, visit),
            Storage::Memory(table) => {
                for (index, group) in table.groups_of(BATCH_ROWS).iter().enumerate() {
                    fail_if_stopped()?;
                    visit(&Batch::new(group, index * BATCH_ROWS + 1))?;
                }
                Ok(())
            }
        }
    }
}

/// Calls `visit` for each batch. Fails if the file has more or fewer rows than its metadata says.
fn for_each_batch_of_file(
    file: ParquetRecordBatchReaderBuilder<File>,
    mut visit: impl FnMut(&Batch) -> Result<()>,
) -> Result<()> {
    let promised = file.metadata().file_metadata().num_rows();
    let mut reader = guarded(PARQUET, || file.with_batch_size(BATCH_ROWS).build())?;
    let mut rows = 0;
    while let Some(records) = guarded(PARQUET, || reader.next().transpose())? {
        fail_if_stopped()?;
        let batch = Batch::new(std::slice::from_ref(&records), rows + 1);
        rows += records.num_rows();
        if rows as i64 > promised {
            break;
        }
        visit(&batch)?;
    }
    if rows as i64 == promised { Ok(()) } else { Err(damaged(PARQUET, "its row counts disagree")) }
}

/// The type of a column's values, also if they are kept in a dictionary.
fn value_type(data_type: &DataType) -> &DataType {
    match data_type {
        DataType::Dictionary(_, values) => values,
        plain => plain,
    }
}
