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
        DataType::Float64 => decode_floats::<Float64Type>(array),
        DataType::Float32 => decode_floats::<Float32Type>(array),
        DataType::Float16 => decode_floats::<Float16Type>(array),
        DataType::Decimal128(_, scale) => {
            // A decimal is stored as an integer, whose last `scale` digits are the fraction.
            let digits = array.as_primitive::<Decimal128Type>().values().iter();
            Numbers(digits.map(|&value| value as f64 / 10f64.powi((*scale).into())).collect())
        }
        DataType::Boolean => Integers(array.as_boolean().values().iter().map(i128::from).collect()),
        DataType::Utf8 => collect_texts(array.as_string::<i32>().iter()),
        DataType::LargeUtf8 => collect_texts(array.as_string::<i64>().iter()),
        DataType::Utf8View => collect_texts(array.as_string_view().iter()),
        DataType::Dictionary(..) => decode_dictionary(array),
        DataType::Date32 => Dates(array.as_primitive::<Date32Type>().values().to_vec()),
        DataType::Date64 => {
            let times = array.as_primitive::<Date64Type>().values().iter();
            Dates(times.map(|time| (time / MILLISECONDS_PER_DAY) as i32).collect())
        }
        DataType::Timestamp(Second, _) => decode_times::<types::TimestampSecondType>(array),
        DataType::Timestamp(Millisecond, _) => {
            decode_times::<types::TimestampMillisecondType>(array)
        }
        DataType::Timestamp(Microsecond, _) => {
            decode_times::<types::TimestampMicrosecondType>(array)
        }
        DataType::Timestamp(Nanosecond, _) => decode_times::<types::TimestampNanosecondType>(array),
        DataType::Time32(Second) => decode_times::<types::Time32SecondType>(array),
        DataType::Time32(Millisecond) => decode_times::<types::Time32MillisecondType>(array),
        DataType::Time64(Microsecond) => decode_times::<types::Time64MicrosecondType>(array),
        DataType::Time64(Nanosecond) => decode_times::<types::Time64NanosecondType>(array),
        DataType::Duration(Second) => decode_times::<types::DurationSecondType>(array),
        DataType::Duration(Millisecond) => decode_times::<types::DurationMillisecondType>(array),
        DataType::Duration(Microsecond) => decode_times::<types::DurationMicrosecondType>(array),
        DataType::Duration(Nanosecond) => decode_times::<types::DurationNanosecondType>(array),
        _ => downcast_integer_array!(
            array => Integers(array.values().iter().map(|&value| value.into()).collect()),
            _ => Unknown,
        ),
    }
}

/// Converts a column of floats of any width to `f64`.
fn decode_floats<T: ArrowPrimitiveType<Native: Into<f64>>>(
    array: &dyn Array,
) -> ColumnValues<'static> {
    ColumnValues::Numbers(
        array.as_primitive::<T>().values().iter().map(|&value| value.into()).collect(),
    )
}

/// Converts timestamps, times of day or durations to integers, in the time unit of their column.
fn decode_times<T: ArrowPrimitiveType<Native: Into<i128>>>(
    array: &dyn Array,
) -> ColumnValues<'static> {
    ColumnValues::Integers(
        array.as_primitive::<T>().values().iter().map(|&value| value.into()).collect(),
    )
}

/// Collects the values of a text column. A null becomes an empty text.
fn collect_texts<'a>(values: impl Iterator<Item = Option<&'a str>>) -> ColumnValues<'a> {
    ColumnValues::Texts(values.map(Option::unwrap_or_default).collect())
}

/// Converts a dictionary column, such as a data frame's categories. Such a column stores a list of
/// values, and for each row a key, which is an index into that list.
fn decode_dictionary(array: &dyn Array) -> ColumnValues<'_> {
    fn values_at_keys<T: Copy>(values: &[T], keys: &[usize]) -> Vec<T> {
        keys.iter().map(|&key| values[key]).collect()
    }
    let dictionary = array.as_any_dictionary();
    if dictionary.values().is_empty() {
        // Every row is null, so no value will be asked for.
        return ColumnValues::Unknown;
    }
    let keys = dictionary.normalized_keys();
    match decode(dictionary.values()) {
        ColumnValues::Integers(values) => ColumnValues::Integers(values_at_keys(&values, &keys)),
        ColumnValues::Numbers(values) => ColumnValues::Numbers(values_at_keys(&values, &keys)),
        ColumnValues::Texts(values) => ColumnValues::Texts(values_at_keys(&values, &keys)),
        ColumnValues::Dates(values) => ColumnValues::Dates(values_at_keys(&values, &keys)),
        ColumnValues::Unknown => ColumnValues::Unknown,
    }
}
