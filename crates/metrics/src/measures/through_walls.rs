//! The share of tracks that leave the floor. Open ground has no such measure.

use flaneur_geometry::Floor;
use flaneur_tracks::Track;
use rayon::prelude::*;

use crate::compare::bootstrap::BlockSums;
use crate::compare::measure::{Definition, DisplayUnit, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Blocks, Observations, SetMean};

const KEY: &str = "through_walls";

pub(crate) struct WallCrossings;

impl MeasureMethod for WallCrossings {
    fn means(&self, set: &Observations) -> Vec<SetMean> {
        let is_open_ground = set.floor.bounds().is_none();
        if is_open_ground {
            return Vec::new();
        }
        let measure = Measure::Fault(Definition {
            unit: DisplayUnit::PERCENT,
            maximum: 1.0,
            reason: Some(Reason::direction(
                "Fewer tracks cross a wall",
                "More tracks cross a wall",
            )),
            ..Definition::new(KEY, "Wall crossings", "Tracks that leave the floor.")
        });
        let (tracks, floor) = (&set.tracks.tracks, set.floor);
        let faults: Vec<_> =
            tracks.par_iter().map(|track| f64::from(crosses_wall(track, floor))).collect();
        let sums = BlockSums::of_mean(tracks.len(), set.track_blocks().into_iter().zip(faults));
        vec![SetMean { measure, sums, blocks: Blocks::Independent }]
    }
}

/// Returns how many tracks of a set cross a wall. The number is read from the set's `means`.
pub(crate) fn track_count(means: &[SetMean]) -> Option<usize> {
    let mean = means.iter().find(|mean| mean.measure.key() == KEY)?;
    // The first column is the sum, to which each such track adds 1.
    mean.sums.total().first().map(|&faults| faults as usize)
}

/// Tells whether a track is ever off the floor. The way across a gap in the track is unknown, so it
/// does not count.
fn crosses_wall(track: &Track, floor: &Floor) -> bool {
    track.unbroken().into_iter().any(|(first, last)| {
        let points = &track.points[track.row_at(first)..=track.row_at(last)];
        !floor.contains(points[0]) || points.windows(2).any(|ends| !floor.sees(ends[0], ends[1]))
    })
}
