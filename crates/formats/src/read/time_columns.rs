//! The columns of a table that give the time.

use flaneur_base::{Error, Result, quote};
use jiff::tz::TimeZone;

use super::column_finder::ColumnFinder;
use super::units::Time;
use crate::heading::Fields;
use crate::hints::agreed;
use crate::role::ColumnRole;
use crate::text::as_number;
use crate::unit::{DateOrder, TimeUnit};
use crate::written_time::{WrittenTime, from_local};

const LOCAL_NOTE: &str = "the times name no zone and were taken as UTC; <<timezone>> names one";

pub(crate) enum TimeColumns {
    /// Frame numbers, in this column.
    Frames(usize),
    /// Numbers of seconds or of a smaller unit. With a zone, they count from 1970 in local time.
    Numbers { column: usize, per_second: f64, zone: Option<TimeZone> },
    /// Times as text. `date` is the column of the date, if that is separate.
    Written {
        column: usize,
        date: Option<usize>,
        has_date: bool,
        order: Option<DateOrder>,
        zone: Option<TimeZone>,
    },
}

impl TimeColumns {
    /// Chooses the columns, and decides from the sampled rows whether they have frames, numbers or
    /// written times. The numbers in `local_time_columns` are times without a time zone.
    pub fn find(
        finder: &mut ColumnFinder,
        local_time_columns: &[usize],
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (hints, head) = (finder.hints, finder.head);
        let has_time = finder.has(ColumnRole::Time)
            || finder.has(ColumnRole::Date) && !finder.has(ColumnRole::Frame);
        let wants_frames = hints.fps.is_some() && !finder.is_mapped(ColumnRole::Time)
            || finder.is_mapped(ColumnRole::Frame);
        if finder.has(ColumnRole::Frame) && (wants_frames || !has_time) {
            return finder.required(ColumnRole::Frame).map(Self::Frames);
        }
        let has_only_date = has_time && !finder.has(ColumnRole::Time);
        let role = if has_only_date { ColumnRole::Date } else { ColumnRole::Time };
        let column = finder.required(role)?;
        let filled_texts = || head.texts(column).filter(|text| !text.is_empty());
        let written_times: Vec<_> = filled_texts()
            .filter(|text| as_number(text).is_none())
            .filter_map(|text| WrittenTime::parse(text).ok())
            .collect();
        // The column counts as numbers if it has more numbers than written times, or if it is
        // empty.
        if written_times.len() < head.numbers(column).count() || filled_texts().next().is_none() {
            let stated =
                agreed("<<time_unit>>", hints.time_unit, finder.headings.time_unit(column)?)?;
            let unit = stated.or_else(|| {
                let unit = unix_unit(head.numbers(column).next()?)?;
                notes.push(format!("the times were taken for Unix {unit}, by their size; <<time_unit>> sets another unit"));
                Some(unit)
            });
            let is_local = local_time_columns.contains(&column);
            if is_local && hints.timezone.is_none() {
                notes.push(LOCAL_NOTE.into());
            }
            let per_second = unit.map_or(1.0, TimeUnit::per_second);
            return Ok(Self::Numbers {
                column,
                per_second,
                zone: hints.zone()?.filter(|_| is_local),
            });
        }
        let includes_date = written_times.first().is_none_or(WrittenTime::has_date);
        let date = if includes_date { None } else { finder.optional(ColumnRole::Date)? };
        let dates = date
            .iter()
            .flat_map(|&date| head.texts(date))
            .filter_map(|text| WrittenTime::parse(text).ok());
        let dated: Vec<_> = dates.chain(written_times).filter(WrittenTime::has_date).collect();
        if dated.is_empty() {
            notes.push("the times have no date, and count from midnight".into());
        } else if hints.timezone.is_none() && dated.iter().any(WrittenTime::is_local) {
            notes.push(LOCAL_NOTE.into());
        }
        let order = hints.date_order.or_else(|| dated.iter().find_map(WrittenTime::order));
        if let Some(unclear) = dated.iter().find(|moment| order.is_none() && moment.needs_order()) {
            // This fails, with the error that asks for the order of the day and the month.
            unclear.seconds(None, None)?;
        }
        Ok(Self::Written {
            column,
            date,
            has_date: includes_date || date.is_some(),
            order,
            zone: hints.zone()?,
        })
    }

    /// What the values of [`Self::read`] count. For a column of frames, this returns `frames`.
    pub fn unit(&self, frames: Time) -> Time {
        if matches!(self, Self::Frames(_)) { frames } else { Time::Seconds }
    }

    /// The time of one row, as a frame number or in seconds.
    #[inline]
    pub fn read(&self, fields: &impl Fields) -> Result<f64> {
        match self {
            Self::Frames(column) => fields.number(*column),
            Self::Numbers { column, per_second, zone } => {
                let seconds = fields.number(*column)? / per_second;
                zone.as_ref().map_or(Ok(seconds), |zone| from_local(seconds, zone))
            }
            Self::Written { column, date, has_date, order, zone } => {
                let mut text = fields.text(*column);
                if let Some(date) = date {
                    text = format!("{} {text}", fields.text(*date)).into();
                }
                let moment = WrittenTime::parse(&text)?;
                if moment.has_date() != *has_date {
                    let cause =
                        format!("the time {} is not written as those above it", quote(&text));
                    return Err(Error::new(cause, "give every time a date"));
                }
                moment.seconds(*order, zone.as_ref())
            }
        }
    }
}

/// The unit, other than seconds, in which a number would be a Unix time between 1973 and 2096.
fn unix_unit(time: f64) -> Option<TimeUnit> {
    let units = [TimeUnit::Milliseconds, TimeUnit::Microseconds, TimeUnit::Nanoseconds];
    units.into_iter().find(|unit| (1e8..4e9).contains(&(time / unit.per_second())))
}
