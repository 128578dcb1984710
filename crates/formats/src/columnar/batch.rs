//! A batch of rows from a Parquet file or from a table in memory.

use std::borrow::Cow;

use arrow_array::RecordBatch;
use arrow_schema::DataType;
use flaneur_base::{Error, Result, quote};
use flaneur_tracks::Id;

use super::values::{ColumnValues, DecodedColumn};
use crate::heading::Fields;
use crate::text::{not_a_number, number};

/// Consecutive rows of a table. They may come from several of Arrow's record batches.
pub struct Batch<'a> {
    pieces: Vec<DecodedRecords<'a>>,
}

struct DecodedRecords<'a> {
    records: &'a RecordBatch,
    columns: Vec<DecodedColumn<'a>>,
    /// The number of its first row in the whole table, from 1.
    first_row: usize,
}

/// One row of a [`Batch`].
pub struct BatchRow<'a> {
    batch: &'a DecodedRecords<'a>,
    index: usize,
}

impl<'a> Batch<'a> {
    pub(super) fn new(pieces: &'a [RecordBatch], first_row: usize) -> Self {
        let mut next_row = first_row;
        let decode = |records: &'a RecordBatch| {
            let first_row = next_row;
            next_row += records.num_rows();
            let columns = records.columns().iter().map(|array| DecodedColumn::new(array));
            DecodedRecords { records, columns: columns.collect(), first_row }
        };
        Self { pieces: pieces.iter().map(decode).collect() }
    }

    pub fn rows(&self) -> impl Iterator<Item = BatchRow<'_>> {
        self.pieces.iter().flat_map(|batch| {
            (0..batch.records.num_rows()).map(move |index| BatchRow { batch, index })
        })
    }
}

impl BatchRow<'_> {
    /// The row's number in the whole table, from 1.
    pub fn row_number(&self) -> usize {
        self.batch.first_row + self.index
    }

    /// Adds the row's number to an error.
    pub fn locate(&self, error: Error) -> Error {
        error.about(format_args!("row {}", self.row_number()))
    }

    /// The row as it would read after being saved as CSV.
    pub(crate) fn as_csv(&self) -> impl Fields {
        CsvView(self)
    }

    /// The values of a column, or `None` if this row's value is null.
    fn values(&self, column: usize) -> Option<&ColumnValues<'_>> {
        let column = &self.batch.columns[column];
        column.is_valid(self.index).then_some(&column.values)
    }

    fn data_type(&self, column: usize) -> &DataType {
        self.batch.records.schema_ref().field(column).data_type()
    }
}

impl Fields for BatchRow<'_> {
    fn text(&self, column: usize) -> Cow<'_, str> {
        match self.values(column) {
            Some(ColumnValues::Integers(values)) => values[self.index].to_string().into(),
            Some(ColumnValues::Numbers(values)) if !values[self.index].is_nan() => {
                values[self.index].to_string().into()
            }
            Some(ColumnValues::Texts(values)) => values[self.index].trim().into(),
            Some(ColumnValues::Dates(values)) => {
                const SECONDS_PER_DAY: i64 = 86_400;
                let days_since_1970 = i64::from(values[self.index]);
                let instant = jiff::Timestamp::from_second(days_since_1970 * SECONDS_PER_DAY);
                instant.map_or("".into(), |instant| instant.strftime("%F").to_string().into())
            }
            Some(ColumnValues::Unknown) => self.data_type(column).to_string().into(),
            _ => "".into(),
        }
    }

    fn number(&self, column: usize) -> Result<f64> {
        let name = || self.batch.records.schema_ref().field(column).name();
        match self.values(column) {
            Some(ColumnValues::Integers(values)) => Ok(values[self.index] as f64),
            Some(ColumnValues::Numbers(values)) if values[self.index].is_finite() => {
                Ok(values[self.index])
            }
            Some(ColumnValues::Numbers(values)) => {
                Err(not_a_number(&values[self.index].to_string(), name()))
            }
            Some(ColumnValues::Unknown) => {
                let cause = format!("the column {} holds {}", quote(name()), self.text(column));
                Err(Error::new(cause, "convert it to numbers"))
            }
            _ => number(&self.text(column), name()),
        }
    }

    fn id(&self, column: usize) -> Id {
        let integer = match self.values(column) {
            Some(ColumnValues::Integers(values)) => i64::try_from(values[self.index]).ok(),
            _ => None,
        };
        integer.map_or_else(|| Id::parse(&self.text(column)), Id::Number)
    }
}

/// A row, read as if it had been saved as CSV. There, a 32-bit float becomes its shortest decimal,
/// and a column without a type is empty.
struct CsvView<'a>(&'a BatchRow<'a>);

impl Fields for CsvView<'_> {
    fn text(&self, column: usize) -> Cow<'_, str> {
        if self.0.data_type(column).is_null() { "".into() } else { self.0.text(column) }
    }

    fn number(&self, column: usize) -> Result<f64> {
        let value = self.0.number(column)?;
        Ok(match self.0.data_type(column) {
            // Going through text gives 0.1, where a cast would give 0.10000000149.
            DataType::Float32 => (value as f32).to_string().parse().unwrap_or(value),
            _ => value,
        })
    }

    fn id(&self, column: usize) -> Id {
        self.0.id(column)
    }
}
