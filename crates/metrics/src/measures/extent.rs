//! The duration and the length of a path, and its number of steps.

use crate::compare::method::MeasureMethod;
use crate::path::options::PathOptions;
use crate::path::row::RowBuilder;
use crate::path::series::Series;

pub(crate) struct DurationAndLength;

impl MeasureMethod for DurationAndLength {
    fn path_columns(&self, series: &Series, _: &PathOptions, row: &mut RowBuilder) {
        let length = series.path.windows(2).fold(0.0, |sum, ends| sum + ends[0].distance(ends[1]));
        row.add("duration", series.duration);
        row.add("length", length);
        row.add("moves", series.speed.len() as f64);
    }
}
