//! Reads Parquet, batch by batch, and turns every way that can fail into an error.

use std::fs::File;
use std::path::Path;

use arrow_schema::{DataType, TimeUnit};
use flaneur_base::{Error, Result, open_input, quote};
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::arrow::parquet_to_arrow_schema;

use super::{Batch, KIND, ParquetKind, VERSION};
use crate::heading::Headings;
use flaneur_base::{damaged, guarded};

const BATCH_ROWS: usize = 1 << 14;
const PARQUET: &str = "Parquet";

pub struct ParquetFile(ParquetRecordBatchReaderBuilder<File>);

impl ParquetFile {
    /// Refuses another of the project's kinds, a later version, and more than `most_rows`.
    pub fn open(path: &Path, kind: ParquetKind, most_rows: usize) -> Result<Self> {
        let file = Self::unchecked(path)?;
        if let Some(found) = file.metadata(KIND).filter(|&found| found != kind.name) {
            let cause = format!("this file holds {}, not {}", quote(found), kind.name);
            return Err(Error::new(cause, kind.made_by));
        }
        if let Some(found) = file.metadata(VERSION).filter(|&v| v != kind.version.to_string()) {
            let cause =
                format!("its format is {}, and this flaneur reads {}", quote(found), kind.version);
            return Err(Error::new(cause, "update flaneur"));
        }
        let rows = file.0.metadata().file_metadata().num_rows();
        if rows > most_rows as i64 {
            let cause = format!("it has {rows} rows, and the limit is {most_rows}");
            return Err(Error::new(cause, "split it by time"));
        }
        Ok(file)
    }

    pub fn holds(path: &Path, kind: ParquetKind) -> bool {
        Self::unchecked(path).is_ok_and(|file| file.metadata(KIND) == Some(kind.name))
    }

    fn unchecked(path: &Path) -> Result<Self> {
        let (file, _) = open_input(path)?;
        // Without Arrow's own schema, every kind of string column reads as plain strings.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        guarded(PARQUET, || ParquetRecordBatchReaderBuilder::try_new_with_options(file, options))
            .map(Self)
    }

    pub fn is_ours(&self) -> bool {
        self.metadata(KIND).is_some()
    }

    pub fn metadata(&self, key: &str) -> Option<&str> {
        let pairs = self.0.metadata().file_metadata().key_value_metadata()?;
        pairs.iter().find(|pair| pair.key == key)?.value.as_deref()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.schema().fields().iter().map(|field| field.name().as_str())
    }

    /// With the units of the columns that hold times. Also gives those whose times have no zone.
    pub(crate) fn headings(&self) -> Result<(Headings, Vec<usize>)> {
        // Only Arrow's own schema tells a duration from a plain integer.
        let metadata = self.0.metadata().file_metadata();
        let schema = guarded(PARQUET, || {
            parquet_to_arrow_schema(metadata.schema_descr(), metadata.key_value_metadata())
        })?;
        let (mut headings, mut local) = (Headings::new(self.names()), Vec::new());
        for (column, (stored, meant)) in
            self.0.schema().fields().iter().zip(schema.fields()).enumerate()
        {
            let unit = match (stored.data_type(), meant.data_type()) {
                (DataType::Timestamp(unit, zone), _) => {
                    local.extend(zone.is_none().then_some(column));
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
        Ok((headings, local))
    }

    pub fn for_each_batch(self, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        let promised = self.0.metadata().file_metadata().num_rows();
        let mut reader = guarded(PARQUET, || self.0.with_batch_size(BATCH_ROWS).build())?;
        let mut rows = 0;
        while let Some(records) = guarded(PARQUET, || reader.next().transpose())? {
            flaneur_base::job::go_on()?;
            let batch = Batch::new(&records, rows + 1);
            rows += records.num_rows();
            if rows as i64 > promised {
                break;
            }
            visit(&batch)?;
        }
        if rows as i64 == promised {
            Ok(())
        } else {
            Err(damaged(PARQUET, "its row counts disagree"))
        }
    }
}
