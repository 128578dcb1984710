//! The few numbers that tell whether a table was read right.

use flaneur_base::median;
use serde::Serialize;

use crate::{Label, Source, Track, Tracks};

/// Speeds are taken over at least this many seconds, so that jitter does not count as speed.
const SPEED_WINDOW: f64 = 0.4;
/// Medians are taken over about this many rows, spread evenly over the table.
const MEDIAN_ROWS: usize = 200_000;

/// A table of tracks at a glance, in metres and seconds.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct TrackStatistics {
    pub source: Source,
    pub tracks: usize,
    pub rows: usize,
    pub start: f64,
    pub end: f64,
    pub x: [f64; 2],
    pub y: [f64; 2],
    /// The median time between two rows of one track.
    pub median_step: Option<f64>,
    pub median_speed: Option<f64>,
    pub gaits: Vec<String>,
    pub states: Vec<String>,
    pub kinds: Vec<String>,
}

impl TrackStatistics {
    pub fn of(table: &Tracks) -> Self {
        let tracks = &table.tracks;
        let rows: usize = tracks.iter().map(|track| track.times.len()).sum();
        let StepsAndSpeeds { mut steps, mut speeds } = StepsAndSpeeds::sample(tracks, MEDIAN_ROWS);
        let (median_step, median_speed) = (median(&mut steps), median(&mut speeds));
        let ((low, high), (start, end)) = (table.bounds(), table.period());
        Self {
            source: table.source,
            tracks: tracks.len(),
            rows,
            start,
            end,
            x: [low.x, high.x],
            y: [low.y, high.y],
            median_step,
            median_speed,
            gaits: Label::distinct(&table.labels, 0),
            states: Label::distinct(&table.labels, 1),
            kinds: Label::distinct(&table.labels, 2),
        }
    }
}

/// The time steps in seconds and the speeds in m/s at some rows of a table.
#[derive(Debug, Clone)]
pub struct StepsAndSpeeds {
    pub steps: Vec<f64>,
    pub speeds: Vec<f64>,
}

impl StepsAndSpeeds {
    /// Takes about `most_rows` rows, spread evenly over the tracks.
    pub fn sample(tracks: &[Track], most_rows: usize) -> Self {
        let rows: usize = tracks.iter().map(|track| track.times.len()).sum();
        let (mut steps, mut speeds) = (Vec::new(), Vec::new());
        let rows_after_first =
            tracks.iter().flat_map(|track| (1..track.times.len()).map(move |i| (track, i)));
        let stride = rows.div_ceil(most_rows).max(1);
        for (track, row) in rows_after_first.step_by(stride) {
            let (times, points) = (&track.times, &track.points);
            steps.push(times[row] - times[row - 1]);
            // The window reaches back by `SPEED_WINDOW`, and by at least one row.
            let window_start = track.row_at(times[row] - SPEED_WINDOW + 1e-6).min(row - 1);
            let distance = points[row].distance(points[window_start]);
            speeds.push(distance / (times[row] - times[window_start]));
        }
        Self { steps, speeds }
    }
}

#[cfg(test)]
mod tests {
    use flaneur_base::Vec2;

    use super::*;
    use crate::Id;

    #[test]
    fn no_speed_is_taken_across_two_tracks() {
        let walk = |id: i32| {
            let start = Vec2::new(100.0 * f64::from(id), 0.0);
            let rows = [(0.0, start), (0.5, start + Vec2::Y)];
            Track::new(Id::Number(id.into()), rows)
        };
        let tracks = (0..3).map(walk).collect();
        let summary =
            TrackStatistics::of(&Tracks { tracks, labels: vec![], source: Source::Recorded });
        assert_eq!((summary.rows, summary.median_speed, summary.x), (6, Some(2.0), [0.0, 200.0]));
    }
}
