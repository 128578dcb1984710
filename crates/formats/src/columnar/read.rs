//! Reads Parquet, batch by batch, and turns every way that can fail into an error.

use std::cell::Cell;
use std::fmt::Display;
use std::fs::File;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use arrow_array::cast::AsArray;
use arrow_array::types::{Float32Type, Float64Type};
use arrow_array::{Array, RecordBatch, downcast_integer_array};
use arrow_schema::DataType;
use flaneur_base::{Error, Result, open_input, quote};
use flaneur_tracks::Id;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};

use super::{KIND, Kind, VERSION};

const BATCH_ROWS: usize = 1 << 14;

pub(crate) struct ParquetFile(ParquetRecordBatchReaderBuilder<File>);

pub(crate) struct Batch {
    records: RecordBatch,
    /// The number of the batch's first row in the file, from 1.
    pub first_row: usize,
}

impl ParquetFile {
    /// Refuses another of the project's kinds, a later version, and more than `most_rows`.
    pub fn open(path: &Path, kind: Kind, most_rows: usize) -> Result<Self> {
        let (file, _) = open_input(path)?;
        // Without Arrow's own schema, every kind of string column reads as plain strings.
        let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
        let file =
            Self(guarded(|| ParquetRecordBatchReaderBuilder::try_new_with_options(file, options))?);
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

    pub fn for_each_batch(self, mut visit: impl FnMut(&Batch) -> Result<()>) -> Result<()> {
        let promised = self.0.metadata().file_metadata().num_rows();
        let mut reader = guarded(|| self.0.with_batch_size(BATCH_ROWS).build())?;
        let mut rows = 0;
        while let Some(records) = guarded(|| reader.next().transpose())? {
            let batch = Batch { records, first_row: rows + 1 };
            rows += batch.len();
            if rows as i64 > promised {
                break;
            }
            visit(&batch)?;
        }
        if rows as i64 == promised { Ok(()) } else { Err(damaged("its row counts disagree")) }
    }
}

impl Batch {
    pub fn len(&self) -> usize {
        self.records.num_rows()
    }

    /// Says which of this batch's rows an error is about.
    pub fn blame(&self, row: usize, error: Error) -> Error {
        error.about(format_args!("row {}", self.first_row + row))
    }

    /// A column of any numeric type, without a null or a value that is not finite.
    pub fn numbers(&self, column: usize) -> Result<Vec<f64>> {
        let array = self.filled(column)?;
        let values: Vec<f64> = downcast_integer_array!(
            array => array.values().iter().map(|&value| value as f64).collect(),
            DataType::Float64 => array.as_primitive::<Float64Type>().values().to_vec(),
            DataType::Float32 => {
                array.as_primitive::<Float32Type>().values().iter().map(|&v| v.into()).collect()
            }
            _ => return Err(self.wrong_type(column, "numbers")),
        );
        match values.iter().position(|value| !value.is_finite()) {
            Some(row) => Err(self.bad_value(row, column, values[row])),
            None => Ok(values),
        }
    }

    /// A null reads as empty.
    pub fn texts(&self, column: usize) -> Result<Vec<&str>> {
        let array = self.records.column(column).as_string_opt::<i32>();
        let array = array.ok_or_else(|| self.wrong_type(column, "text"))?;
        Ok(array.iter().map(Option::unwrap_or_default).collect())
    }

    pub fn ids(&self, column: usize) -> Result<Vec<Id>> {
        let array = self.filled(column)?;
        let of_integer = |value: i128| {
            i64::try_from(value).map_or_else(|_| Id::parse(&value.to_string()), Id::Number)
        };
        Ok(downcast_integer_array!(
            array => array.values().iter().map(|&value| of_integer(value.into())).collect(),
            DataType::Utf8 => self.texts(column)?.into_iter().map(Id::parse).collect(),
            _ => self.numbers(column)?.iter().map(|value| Id::parse(&value.to_string())).collect(),
        ))
    }

    fn filled(&self, column: usize) -> Result<&dyn Array> {
        let array = self.records.column(column);
        match array.nulls().and_then(|nulls| nulls.iter().position(|is_valid| !is_valid)) {
            Some(row) => Err(self.bad_value(row, column, "empty")),
            None => Ok(array),
        }
    }

    fn name(&self, column: usize) -> String {
        quote(self.records.schema_ref().field(column).name())
    }

    fn bad_value(&self, row: usize, column: usize, value: impl Display) -> Error {
        let cause = format!("{} is {value}", self.name(column));
        self.blame(row, Error::new(cause, "correct or remove the row"))
    }

    fn wrong_type(&self, column: usize, wanted: &str) -> Error {
        let cause = format!(
            "the column {} holds {}",
            self.name(column),
            self.records.column(column).data_type()
        );
        Error::new(cause, format!("convert it to {wanted}"))
    }
}

fn damaged(how: impl Display) -> Error {
    let cause = format!("the Parquet file is cut off, damaged or of an unknown make: {how}");
    Error::new(cause, "copy or write it again, with snappy, zstd or no compression")
}

/// The Parquet decoder panics on some damaged files. This makes that an error, and a quiet one.
fn guarded<T, E: Display>(read: impl FnOnce() -> std::result::Result<T, E>) -> Result<T> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_GUARDED.get() {
                report(info);
            }
        }));
    });
    IS_GUARDED.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(read));
    IS_GUARDED.set(false);
    outcome.map_err(|_| damaged("its data cannot be decoded"))?.map_err(damaged)
}
