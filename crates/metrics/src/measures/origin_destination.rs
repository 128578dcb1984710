//! The difference between the origin-destination tables of two sets.

use crate::compare::bootstrap::SparseSums;
use crate::compare::distribution::total_variation;
use crate::compare::measure::{Definition, DisplayUnit, Measure};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Blocks, Observations};
use crate::compare::pair::SetPair;
use crate::compare::score::MeasureScore;
use crate::crowd::TripEnds;

pub(crate) struct TripDistance;

impl MeasureMethod for TripDistance {
    fn scores(&self, pair: &SetPair) -> Vec<MeasureScore> {
        let meaning = "The share of trips that would have to change.";
        let measure = Measure::Distance(Definition {
            unit: DisplayUnit::PERCENT,
            if_missing: "no visit",
            maximum: 1.0,
            ..Definition::new("origin_destination", "Origins and destinations", meaning)
        });
        let (_, counts) = trip_counts(pair.reference).align_columns(&trip_counts(pair.other));
        vec![pair.score(measure, Blocks::Independent, counts.each_ref(), total_variation)]
    }
}

/// Counts the people of each block who go from each origin to each destination.
fn trip_counts(set: &Observations) -> SparseSums<TripEnds> {
    let tracks = set.track_blocks().into_iter().zip(&set.crowd.origins.ends);
    let trips = tracks.filter_map(|(block, &ends)| Some((block, ends?)));
    SparseSums::count(set.tracks.tracks.len(), trips)
}
