//! Tracks on numbered frames and with whole-number ids, as other programs want them.

use flaneur_base::{Error, Result, Vec2, counted, median};
use flaneur_tracks::{Clock, Segment, Source, Tracks};

use crate::unit::FRAME_RATES;

/// If the first frame number would reach this value, the times are taken to be calendar times.
/// Frames are then counted from the first row.
const LATEST_FIRST_FRAME: i64 = 10_000_000;

/// Which moment is frame 0.
#[derive(PartialEq)]
pub(crate) enum Origin {
    FirstRow,
    /// Time 0 is frame 0, unless that gives very large or negative frame numbers.
    Clock,
}

/// Tracks that have been resampled to a frame rate.
pub(crate) struct FramedTracks {
    pub fps: f64,
    pub source: Source,
    /// The id and the segment of each stretch without a gap, in order of id and frame.
    pub segments: Vec<(i64, Segment)>,
}

/// One person's position in one frame.
#[derive(Clone, Copy)]
pub(crate) struct FrameRow {
    pub frame: i64,
    pub id: i64,
    pub point: Vec2,
    /// The move that led here. At the start of a segment, it is the move that follows.
    pub displacement: Vec2,
}

impl FramedTracks {
    /// Resamples the tracks to `fps`, or to their own rate, and notes what changed.
    pub fn of(
        table: &Tracks,
        fps: Option<f64>,
        origin: Origin,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let fps = fps.unwrap_or_else(|| estimate_rate(table));
        let clock = Clock::fitted_to(&table.tracks, fps.recip());
        let mut segments = clock.resample(&table.tracks)?;
        // The clock has one tick for each frame.
        let earliest_tick =
            segments.iter().map(|segment| segment.first_tick).min().ok_or_else(|| {
                Error::new(
                    format!("at {fps} frames a second, no track meets a frame"),
                    "give a higher <<output_fps>>",
                )
            })?;
        let keeps_clock =
            origin == Origin::Clock && (0..LATEST_FIRST_FRAME).contains(&earliest_tick);
        let tick_of_frame_zero = if keeps_clock { 0 } else { earliest_tick };
        segments.iter_mut().for_each(|segment| segment.first_tick -= tick_of_frame_zero);
        let rows = counted(segments.iter().map(|segment| segment.points.len()).sum(), "row");
        notes.push(format!(
            "wrote {rows} at {fps} frames a second, with frame 0 at {} s",
            clock.time(tick_of_frame_zero)
        ));
        let has_text_ids = table.tracks.iter().any(|track| track.id.as_number().is_none());
        if has_text_ids {
            notes.push(
                "this format has no text ids, so tracks are numbered from 1 in order of id".into(),
            );
        }
        let id_of = |segment: &Segment| match table.tracks[segment.track].id.as_number() {
            Some(number) if !has_text_ids => number,
            _ => segment.track as i64 + 1,
        };
        Ok(Self {
            fps,
            source: table.source,
            segments: segments.into_iter().map(|segment| (id_of(&segment), segment)).collect(),
        })
    }

    /// Returns all rows, in order of id and then of frame.
    pub fn rows_by_id(&self) -> impl Iterator<Item = FrameRow> {
        self.segments.iter().flat_map(|&(id, Segment { first_tick, ref points, .. })| {
            (0..points.len()).map(move |row| {
                let displacement = if points.len() == 1 {
                    Vec2::ZERO
                } else if row == 0 {
                    // No move leads to the first row, so it takes the move that follows.
                    points[1] - points[0]
                } else {
                    points[row] - points[row - 1]
                };
                FrameRow { frame: first_tick + row as i64, id, point: points[row], displacement }
            })
        })
    }

    /// Returns all rows, in order of frame and then of id.
    pub fn rows_by_frame(&self) -> Vec<FrameRow> {
        let mut rows: Vec<_> = self.rows_by_id().collect();
        rows.sort_by_key(|row| row.frame);
        rows
    }
}

/// Estimates the tracks' frame rate to four digits. It averages the usual steps, because times
/// rounded to milliseconds make a 30th of a second 0.033 or 0.034.
fn estimate_rate(table: &Tracks) -> f64 {
    const MOST_STEPS: usize = 1_000_000;
    /// A step is usual if it differs from the median by less than this share.
    const TOLERANCE: f64 = 0.2;
    const HIGHEST_RATE: f64 = 1000.0;
    let pairs = table.tracks.iter().flat_map(|track| track.times.windows(2));
    let mut steps: Vec<_> = pairs.take(MOST_STEPS).map(|pair| pair[1] - pair[0]).collect();
    let Some(median_step) = median(&mut steps) else { return 1.0 };
    steps.retain(|step| (step / median_step - 1.0).abs() < TOLERANCE);
    let rate = steps.len() as f64 / steps.iter().sum::<f64>();
    // Printing the rate and parsing it again rounds it to four significant digits.
    let rounded_rate: f64 = format!("{rate:.3e}").parse().unwrap_or(rate);
    rounded_rate.clamp(*FRAME_RATES.start(), HIGHEST_RATE)
}
