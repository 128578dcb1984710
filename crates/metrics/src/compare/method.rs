//! The trait that each file of `measures/` implements.

use super::observations::{Observations, SetMean};
use super::pair::SetPair;
use super::score::MeasureScore;
use crate::path::options::PathOptions;
use crate::path::row::{PathMeasures, RowBuilder};
use crate::path::series::Series;

/// Computes one measure, or a few that belong together. Implement only the functions that apply.
pub(crate) trait MeasureMethod: Sync {
    /// Adds columns to the row of one track. It must add the same columns for every track.
    fn path_columns(&self, _series: &Series, _options: &PathOptions, _row: &mut RowBuilder) {}

    /// Returns a warning about the columns of `path_columns`, if a problem affects the whole set.
    fn path_note(&self, _rows: &[PathMeasures], _options: &PathOptions) -> Option<String> {
        None
    }

    /// Returns means over one set. Each mean is reported for the set, and its difference from the
    /// reference's mean becomes a score. The function must return the same measures for every set.
    fn means(&self, _set: &Observations) -> Vec<SetMean> {
        Vec::new()
    }

    /// Returns scores that need both sets at once, such as a distance between two distributions.
    fn scores(&self, _pair: &SetPair) -> Vec<MeasureScore> {
        Vec::new()
    }
}
