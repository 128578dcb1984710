//! Some rows of a Parquet file.

use std::borrow::Cow;

use arrow_array::cast::AsArray;
use arrow_array::types::{
    Date32Type, Decimal128Type, Float32Type, Float64Type, Time32MillisecondType,
    Time64MicrosecondType, Time64NanosecondType, TimestampMicrosecondType,
    TimestampMillisecondType, TimestampNanosecondType, TimestampSecondType,
};
use arrow_array::{Array, ArrowPrimitiveType, RecordBatch, StringArray, downcast_integer_array};
use arrow_schema::{DataType, TimeUnit};
use flaneur_base::{Error, Result, quote};
use flaneur_tracks::Id;

use crate::heading::Fields;
use crate::text::{not_a_number, number};

pub struct Batch<'a> {
    records: &'a RecordBatch,
    columns: Vec<Values<'a>>,
    /// The number of the batch's first row in the file, from 1.
    pub first_row: usize,
}

/// One row of a [`Batch`].
pub struct BatchRow<'a> {
    batch: &'a Batch<'a>,
    index: usize,
}

enum Values<'a> {
    /// Timestamps too, in their own unit.
    Integers(Vec<i128>),
    Numbers(Vec<f64>),
    Texts(&'a StringArray),
    Dates(&'a [i32]),
    Unknown,
}

impl<'a> Batch<'a> {
    pub(super) fn new(records: &'a RecordBatch, first_row: usize) -> Self {
        Self {
            records,
            columns: records.columns().iter().map(|array| values(array)).collect(),
            first_row,
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = BatchRow<'_>> {
        (0..self.records.num_rows()).map(|index| BatchRow { batch: self, index })
    }
}

impl BatchRow<'_> {
    /// Counted from 1.
    pub fn place(&self) -> usize {
        self.batch.first_row + self.index
    }

    /// Says which row an error is about.
    pub fn blame(&self, error: Error) -> Error {
        error.about(format_args!("row {}", self.place()))
    }

    fn values(&self, column: usize) -> Option<&Values<'_>> {
        self.batch.records.column(column).is_valid(self.index).then(|| &self.batch.columns[column])
    }
}

impl Fields for BatchRow<'_> {
    fn text(&self, column: usize) -> Cow<'_, str> {
        match self.values(column) {
            Some(Values::Integers(all)) => all[self.index].to_string().into(),
            Some(Values::Numbers(all)) if !all[self.index].is_nan() => {
                all[self.index].to_string().into()
            }
            Some(Values::Texts(all)) => all.value(self.index).trim().into(),
            Some(Values::Dates(all)) => {
                let instant = jiff::Timestamp::from_second(i64::from(all[self.index]) * 86_400);
                instant.map_or("".into(), |instant| instant.strftime("%F").to_string().into())
            }
            Some(Values::Unknown) => {
                self.batch.records.column(column).data_type().to_string().into()
            }
            _ => "".into(),
        }
    }

    fn number(&self, column: usize) -> Result<f64> {
        let name = || self.batch.records.schema_ref().field(column).name();
        match self.values(column) {
            Some(Values::Integers(all)) => Ok(all[self.index] as f64),
            Some(Values::Numbers(all)) if all[self.index].is_finite() => Ok(all[self.index]),
            Some(Values::Numbers(all)) => Err(not_a_number(&all[self.index].to_string(), name())),
            Some(Values::Unknown) => {
                let cause = format!("the column {} holds {}", quote(name()), self.text(column));
                Err(Error::new(cause, "convert it to numbers"))
            }
            _ => number(&self.text(column), name()),
        }
    }

    fn id(&self, column: usize) -> Id {
        let integer = match self.values(column) {
            Some(Values::Integers(all)) => i64::try_from(all[self.index]).ok(),
            _ => None,
        };
        integer.map_or_else(|| Id::parse(&self.text(column)), Id::Number)
    }
}

fn values(array: &dyn Array) -> Values<'_> {
    fn ticks<T: ArrowPrimitiveType<Native: Into<i128>>>(array: &dyn Array) -> Values<'static> {
        Values::Integers(array.as_primitive::<T>().values().iter().map(|&v| v.into()).collect())
    }
    downcast_integer_array!(
        array => Values::Integers(array.values().iter().map(|&value| value.into()).collect()),
        DataType::Float64 => Values::Numbers(array.as_primitive::<Float64Type>().values().to_vec()),
        DataType::Float32 => {
            Values::Numbers(array.as_primitive::<Float32Type>().values().iter().map(|&v| v.into()).collect())
        }
        DataType::Decimal128(_, scale) => {
            let all = array.as_primitive::<Decimal128Type>().values().iter();
            Values::Numbers(all.map(|&v| v as f64 / 10f64.powi((*scale).into())).collect())
        }
        DataType::Boolean => Values::Integers(array.as_boolean().values().iter().map(i128::from).collect()),
        DataType::Utf8 => Values::Texts(array.as_string()),
        DataType::Date32 => Values::Dates(array.as_primitive::<Date32Type>().values()),
        DataType::Timestamp(TimeUnit::Second, _) => ticks::<TimestampSecondType>(array),
        DataType::Timestamp(TimeUnit::Millisecond, _) => ticks::<TimestampMillisecondType>(array),
        DataType::Timestamp(TimeUnit::Microsecond, _) => ticks::<TimestampMicrosecondType>(array),
        DataType::Timestamp(TimeUnit::Nanosecond, _) => ticks::<TimestampNanosecondType>(array),
        DataType::Time32(TimeUnit::Millisecond) => ticks::<Time32MillisecondType>(array),
        DataType::Time64(TimeUnit::Microsecond) => ticks::<Time64MicrosecondType>(array),
        DataType::Time64(TimeUnit::Nanosecond) => ticks::<Time64NanosecondType>(array),
        _ => Values::Unknown,
    )
}
