//! The mean, the standard deviation and the skew of a path's speed, acceleration and turning.

use crate::compare::method::MeasureMethod;
use crate::path::moments::Moments;
use crate::path::options::PathOptions;
use crate::path::row::RowBuilder;
use crate::path::series::{Series, Signal};

pub(crate) struct SignalMoments;

impl MeasureMethod for SignalMoments {
    fn path_columns(&self, series: &Series, _: &PathOptions, row: &mut RowBuilder) {
        for (signal, [mean, sd, skew]) in [
            (Signal::Speed, ["speed_mean", "speed_sd", "speed_skew"]),
            (Signal::Acceleration, ["acceleration_mean", "acceleration_sd", "acceleration_skew"]),
            (Signal::Turning, ["turning_mean", "turning_sd", "turning_skew"]),
        ] {
            let moments = Moments::of(series.values(signal));
            row.add_for(signal, mean, moments.mean);
            row.add_for(signal, sd, moments.sd);
            row.add_for(signal, skew, moments.skew);
        }
    }
}
