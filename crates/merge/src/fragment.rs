//! One camera's track, with how noisy it is.

use flaneur_base::{Error, Result, Vec2, median};
use flaneur_tracks::{Camera, MAX_ROWS, Track};
use rayon::prelude::*;

/// Every tracker is assumed to have at least this much noise, in metres. Smoothed output hides its
/// errors.
const LEAST_NOISE: f64 = 0.03;
/// A fragment's own noise counts for more than its camera's noise once the fragment has more rows
/// than this.
const NOISE_ROWS: f64 = 10.0;
/// The median of a squared two-dimensional normal error, in variances of one axis.
pub(crate) const MEDIAN_SQUARE: f64 = 1.386;
/// Fragments are compared this often, in seconds.
pub(crate) const TICK: f64 = 0.25;

#[derive(Debug, Clone)]
pub(crate) struct Fragment {
    pub camera: usize,
    pub track: Track,
    /// The variance of a position along one axis.
    pub noise: f64,
    /// The camera's usual time between rows.
    pub step: f64,
    /// Whether this was one track with the fragment before it in the list.
    pub follows: bool,
}

impl Fragment {
    /// Returns the position at `time`. Returns `None` outside the fragment, or in a long gap of it.
    pub fn seen_at(&self, time: f64) -> Option<Vec2> {
        const ROUNDING: f64 = 1e-6;
        let Track { times, points, .. } = &self.track;
        let row = times.partition_point(|&row_time| row_time <= time + ROUNDING).checked_sub(1)?;
        if time <= times[row] + ROUNDING {
            return Some(points[row]);
        }
        let pause = times.get(row + 1)? - times[row];
        // A gap is short if it lacks at most one row, or lasts at most 0.6 s.
        let is_short = pause <= (2.5 * self.step).max(0.6);
        is_short.then(|| points[row].lerp(points[row + 1], (time - times[row]) / pause))
    }

    /// Returns the mean velocity over the second around `time`, or over as much of it as the
    /// fragment covers.
    pub fn velocity_at(&self, time: f64) -> Vec2 {
        let reach = self.step.max(0.5);
        let from = (time - reach).max(self.track.start());
        let to = (time + reach).min(self.track.end());
        if to - from < 0.1 {
            Vec2::ZERO
        } else {
            (self.track.at(to) - self.track.at(from)) / (to - from)
        }
    }
}

/// Makes one fragment from each track of each camera, and estimates its noise. Refuses input that
/// is not tracks, or is too long.
pub(crate) fn fragments_of(cameras: Vec<Camera>) -> Result<Vec<Fragment>> {
    let mut fragments = Vec::new();
    for (camera, Camera { tracks, .. }) in cameras.into_iter().enumerate() {
        let noises: Vec<_> = tracks.par_iter().map(noise_of).collect();
        let camera_noise =
            median(&mut noises.iter().flatten().copied().collect::<Vec<_>>()).unwrap_or(0.0);
        let step = median(&mut tracks.par_iter().filter_map(Track::usual_step).collect::<Vec<_>>());
        fragments.extend(tracks.into_iter().zip(noises).map(|(track, measured)| {
            // The noise is a mix of the camera's median noise and the track's own noise. The longer
            // the track, the more its own noise counts.
            let own_share = 1.0 / (1.0 + NOISE_ROWS / track.times.len() as f64);
            let own_noise = measured.unwrap_or(camera_noise);
            let blended_noise = camera_noise + own_share * (own_noise - camera_noise);
            let noise = blended_noise.max(LEAST_NOISE.powi(2));
            Fragment { camera, track, noise, step: step.unwrap_or(TICK), follows: false }
        }));
    }
    let one_row_count = fragments.iter().filter(|fragment| fragment.track.times.len() == 1).count();
    let is_mostly_single_rows = one_row_count > fragments.len() * 9 / 10;
    if one_row_count > 1000 && is_mostly_single_rows {
        let cause = format!(
            "{one_row_count} of {} tracks have one row, so the ids are not a tracker's",
            fragments.len()
        );
        return Err(Error::new(
            cause,
            "name the column of track ids with <<columns id=NAME>>, or run a tracker first",
        ));
    }
    let total_seconds: f64 =
        fragments.iter().map(|fragment| fragment.track.end() - fragment.track.start()).sum();
    if total_seconds / TICK > MAX_ROWS as f64 {
        let cause = format!(
            "the tracks last {:.0} hours in all, too long to merge",
            total_seconds / 3600.0
        );
        return Err(Error::new(cause, "check <<time_unit>>, or merge one day at a time"));
    }
    Ok(fragments)
}

/// Estimates the variance of a position from how far each row lies off the line between its
/// neighbours.
fn noise_of(track: &Track) -> Option<f64> {
    let squares = track.times.windows(3).zip(track.points.windows(3)).map(|(times, points)| {
        let share = (times[1] - times[0]) / (times[2] - times[0]);
        // The neighbours are noisy too. The divisor takes out what they add to the variance.
        points[1].distance_squared(points[0].lerp(points[2], share))
            / (1.0 + share.powi(2) + (1.0 - share).powi(2))
    });
    Some(median(&mut squares.collect::<Vec<_>>())? / MEDIAN_SQUARE)
}
