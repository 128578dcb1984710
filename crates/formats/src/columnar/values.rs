//! Reduces Arrow's many types of column to integers, numbers, texts and dates.

use arrow_array::cast::AsArray;
use arrow_array::types::{
    self, Date32Type, Date64Type, Decimal128Type, Float16Type, Float32Type, Float64Type,
};
use arrow_array::{Array, ArrowPrimitiveType, downcast_integer_array};
use arrow_schema::DataType;
use arrow_schema::TimeUnit::{Microsecond, Millisecond, Nanosecond, Second};

const MILLISECONDS_PER_DAY: i64 = 86_400_000;

pub(super) struct DecodedColumn<'a> {
    /// A row that is null has an arbitrary value here.
    pub values: ColumnValues<'a>,
    /// Whether each row has a value. It is `None` if no row is null.
    validity: Option<Vec<bool>>,
}

pub(super) enum ColumnValues<'a> {
    /// Timestamps, times of day and durations are integers too, in the unit of their column.
    Integers(Vec<i128>),
    Numbers(Vec<f64>),
    Texts(Vec<&'a str>),
    /// Days since 1970.
    Dates(Vec<i32>),
    Unknown,
}

impl<'a> DecodedColumn<'a> {
    pub fn new(array: &'a dyn Array) -> Self {
        let nulls = if array.data_type().is_null() { None } else { array.logical_nulls() };
        Self { values: decode(array), validity: nulls.map(|nulls| nulls.iter().collect()) }
    }

    #[inline]
    pub fn is_valid(&self, row: usize) -> bool {
        self.validity.as_ref().is_none_or(|validity| validity[row])
    }
}

/// Converts all values of a column. A type that is not supported gives `Unknown`.
fn decode(array: &dyn Array) -> ColumnValues<'_> {
    use ColumnValues::{Dates, Integers, Numbers, Unknown};
    match array.data_type() {
        DataType::Float64 => numbers::<Float64Type>(array),
        DataType::Float32 => numbers::<Float32Type>(array),
        DataType::Float16 => numbers::<Float16Type>(array),
        DataType::Decimal128(_, scale) => {
            let digits = array.as_primitive::<Decimal128Type>().values().iter();
            Numbers(digits.map(|&value| value as f64 / 10f64.powi((*scale).into())).collect())
        }
        DataType::Boolean => Integers(array.as_boolean().values().iter().map(i128::from).collect()),
        DataType::Utf8 => texts(array.as_string::<i32>().iter()),
        DataType::LargeUtf8 => texts(array.as_string::<i64>().iter()),
        DataType::Utf8View => texts(array.as_string_view().iter()),
        DataType::Dictionary(..) => look_up(array),
        DataType::Date32 => Dates(array.as_primitive::<Date32Type>().values().to_vec()),
        DataType::Date64 => {
            let times = array.as_primitive::<Date64Type>().values().iter();
            Dates(times.map(|time| (time / MILLISECONDS_PER_DAY) as i32).collect())
        }
        DataType::Timestamp(Second, _) => ticks::<types::TimestampSecondType>(array),
        DataType::Timestamp(Millisecond, _) => ticks::<types::TimestampMillisecondType>(array),
        DataType::Timestamp(Microsecond, _) => ticks::<types::TimestampMicrosecondType>(array),
        DataType::Timestamp(Nanosecond, _) => ticks::<types::TimestampNanosecondType>(array),
        DataType::Time32(Second) => ticks::<types::Time32SecondType>(array),
        DataType::Time32(Millisecond) => ticks::<types::Time32MillisecondType>(array),
        DataType::Time64(Microsecond) => ticks::<types::Time64MicrosecondType>(array),
        DataType::Time64(Nanosecond) => ticks::<types::Time64NanosecondType>(array),
        DataType::Duration(Second) => ticks::<types::DurationSecondType>(array),
        DataType::Duration(Millisecond) => ticks::<types::DurationMillisecondType>(array),
        DataType::Duration(Microsecond) => ticks::<types::DurationMicrosecondType>(array),
        DataType::Duration(Nanosecond) => ticks::<types::DurationNanosecondType>(array),
        _ => downcast_integer_array!(
            array => Integers(array.values().iter().map(|&value| value.into()).collect()),
            _ => Unknown,
        ),
    }
}

fn numbers<T: ArrowPrimitiveType<Native: Into<f64>>>(array: &dyn Array) -> ColumnValues<'static> {
    ColumnValues::Numbers(
        array.as_primitive::<T>().values().iter().map(|&value| value.into()).collect(),
    )
}

fn ticks<T: ArrowPrimitiveType<Native: Into<i128>>>(array: &dyn Array) -> ColumnValues<'static> {
    ColumnValues::Integers(
        array.as_primitive::<T>().values().iter().map(|&value| value.into()).collect(),
    )
}

fn texts<'a>(values: impl Iterator<Item = Option<&'a str>>) -> ColumnValues<'a> {
    ColumnValues::Texts(values.map(Option::unwrap_or_default).collect())
}

/// Replaces each key of a dictionary column, such as a data frame's categories, by its value.
fn look_up(array: &dyn Array) -> ColumnValues<'_> {
    fn pick<T: Copy>(values: &[T], keys: &[usize]) -> Vec<T> {
        keys.iter().map(|&key| values[key]).collect()
    }
    let dictionary = array.as_any_dictionary();
    if dictionary.values().is_empty() {
        // Every row is null, so no value will be asked for.
        return ColumnValues::Unknown;
    }
    let keys = dictionary.normalized_keys();
    match decode(dictionary.values()) {
        ColumnValues::Integers(values) => ColumnValues::Integers(pick(&values, &keys)),
        ColumnValues::Numbers(values) => ColumnValues::Numbers(pick(&values, &keys)),
        ColumnValues::Texts(values) => ColumnValues::Texts(pick(&values, &keys)),
        ColumnValues::Dates(values) => ColumnValues::Dates(pick(&values, &keys)),
        ColumnValues::Unknown => ColumnValues::Unknown,
    }
}
