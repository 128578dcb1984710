//! One camera's track, with how noisy it is.

use flaneur_base::{Error, Result, Vec2, median};
use flaneur_tracks::{Camera, MAX_ROWS, Track};
use rayon::prelude::*;

/// No tracker is trusted to less than this, in metres. Smoothed output hides its errors.
const LEAST_NOISE: f64 = 0.03;
/// A fragment's own noise outweighs its camera's once it has this many rows.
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
    /// Nothing outside the fragment, or in a long gap of it.
    pub fn seen_at(&self, time: f64) -> Option<Vec2> {
        const ROUNDING: f64 = 1e-6;
        let Track { times, points, .. } = &self.track;
        let row = times.partition_point(|&own| own <= time + ROUNDING).checked_sub(1)?;
        if time <= times[row] + ROUNDING {
            return Some(points[row]);
        }
        let pause = times.get(row + 1)? - times[row];
        let is_short = pause <= (2.5 * self.step).max(0.6);
        is_short.then(|| points[row].lerp(points[row + 1], (time - times[row]) / pause))
    }

    /// Over the second around `time`, or as much of it as there is.
    pub fn velocity_at(&self, time: f64) -> Vec2 {
        let reach = self.step.max(0.5);
        let (from, to) =
            ((time - reach).max(self.track.start()), (time + reach).min(self.track.end()));
        if to - from < 0.1 {
            Vec2::ZERO
        } else {
            (self.track.at(to) - self.track.at(from)) / (to - from)
        }
    }
}

pub(crate) fn fragments_of(cameras: Vec<Camera>) -> Result<Vec<Fragment>> {
    let mut fragments = Vec::new();
    for (camera, Camera { tracks, .. }) in cameras.into_iter().enumerate() {
        let noises: Vec<_> = tracks.par_iter().map(noise_of).collect();
        let usual =
            median(&mut noises.iter().flatten().copied().collect::<Vec<_>>()).unwrap_or(0.0);
        let step = median(&mut tracks.par_iter().filter_map(Track::usual_step).collect::<Vec<_>>());
        fragments.extend(tracks.into_iter().zip(noises).map(|(track, own)| {
            let share = 1.0 / (1.0 + NOISE_ROWS / track.times.len() as f64);
            let noise = (usual + share * (own.unwrap_or(usual) - usual)).max(LEAST_NOISE.powi(2));
            Fragment { camera, track, noise, step: step.unwrap_or(TICK), follows: false }
        }));
    }
    let single = fragments.iter().filter(|own| own.track.times.len() == 1).count();
    if single > 1000.max(fragments.len() * 9 / 10) {
        let cause = format!(
            "{single} of {} tracks have one row, so the ids are not a tracker's",
            fragments.len()
        );
        return Err(Error::new(
            cause,
            "name the column of track ids with --columns id=NAME, or run a tracker first",
        ));
    }
    let seconds: f64 = fragments.iter().map(|own| own.track.end() - own.track.start()).sum();
    if seconds / TICK > MAX_ROWS as f64 {
        let cause =
            format!("the tracks last {:.0} hours in all, too long to merge", seconds / 3600.0);
        return Err(Error::new(cause, "check --time-unit, or merge one day at a time"));
    }
    Ok(fragments)
}

/// From how far each row lies off the line between its neighbours.
fn noise_of(track: &Track) -> Option<f64> {
    let squares = track.times.windows(3).zip(track.points.windows(3)).map(|(t, p)| {
        let share = (t[1] - t[0]) / (t[2] - t[0]);
        p[1].distance_squared(p[0].lerp(p[2], share))
            / (1.0 + share.powi(2) + (1.0 - share).powi(2))
    });
    Some(median(&mut squares.collect::<Vec<_>>())? / MEDIAN_SQUARE)
}
