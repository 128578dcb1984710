//! Puts tracks on one evenly spaced clock.

use std::collections::BTreeMap;

use flaneur_base::{Error, Result, Vec2};

use crate::{MAX_ROWS, Track};

/// Times this close, in seconds, are one moment. It allows for rounding in files.
const SLACK: f64 = 1e-3;
/// A clock is fitted to at most this many rows of each track.
const FITTED_ROWS: usize = 1000;

/// Rounds a computed time, so that 3.2 + 0.4 is the 3.6 that a file would hold.
pub fn to_microseconds(time: f64) -> f64 {
    (time * 1e6).round() / 1e6
}

/// Evenly spaced moments: tick `n` is at `phase + n * step`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Clock {
    pub step: f64,
    pub phase: f64,
}

/// A stretch of a track without a gap, with one position at every tick, starting at `first_tick`.
#[derive(Debug, Clone, PartialEq)]
pub struct Segment {
    /// The index of the track in its table.
    pub track: usize,
    pub first_tick: i64,
    pub points: Vec<Vec2>,
}

impl Clock {
    /// The clock whose ticks coincide with the most rows. Interpolation smooths a coarse recording
    /// and mixes the future into each position, so the clock is chosen to need as little
    /// interpolation as possible.
    pub fn fitted_to(tracks: &[Track], step: f64) -> Self {
        // One step is divided into slots of `SLACK` seconds, and each row counts for its slot.
        let slots = (step / SLACK).round() as i64;
        let mut counts = BTreeMap::new();
        for time in tracks.iter().flat_map(|track| track.times.iter().take(FITTED_ROWS)) {
            let time_in_step = time.rem_euclid(step);
            // A time that rounds up to a whole step belongs to slot 0.
            let slot = (time_in_step / SLACK).round() as i64 % slots;
            *counts.entry(slot).or_insert(0) += 1;
        }
        // `max_by_key` takes the last of equals, so reversing lets the earliest slot win a tie.
        let best = counts.into_iter().rev().max_by_key(|&(_, count)| count);
        Self { step, phase: best.map_or(0.0, |(slot, _)| slot as f64 * SLACK) }
    }

    pub fn time(&self, tick: i64) -> f64 {
        to_microseconds(self.phase + tick as f64 * self.step)
    }

    /// Resamples every track by linear interpolation, but not across its gaps.
    pub fn resample(&self, tracks: &[Track]) -> Result<Vec<Segment>> {
        let (mut segments, mut position_count) = (Vec::new(), 0);
        for (index, track) in tracks.iter().enumerate() {
            for (start, end) in track.unbroken() {
                let first_tick = ((start - SLACK - self.phase) / self.step).ceil() as i64;
                let last_tick = ((end + SLACK - self.phase) / self.step).floor() as i64;
                position_count += last_tick + 1 - first_tick;
                if position_count > MAX_ROWS as i64 {
                    return Err(Error::new(
                        format!("at {} s a step, there are over {MAX_ROWS} positions", self.step),
                        "check that times are in seconds, or split the file by time",
                    ));
                }
                if first_tick <= last_tick {
                    let points =
                        (first_tick..=last_tick).map(|tick| track.at(self.time(tick))).collect();
                    segments.push(Segment { track: index, first_tick, points });
                }
            }
        }
        Ok(segments)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Id;

    fn walk(times: impl IntoIterator<Item = f64>) -> Vec<Track> {
        vec![Track::new(Id::Number(1), times.into_iter().map(|t| (t, Vec2::new(t * t, 0.0))))]
    }

    #[test]
    fn a_coarse_recording_keeps_its_own_rows() {
        let tracks = walk((0..6).map(|i| 0.04 + 0.4 * f64::from(i)));
        let segments = Clock::fitted_to(&tracks, 0.4).resample(&tracks).unwrap();
        assert_eq!(segments[0].points.len(), 6);
        assert!(
            segments[0].points.iter().zip(&tracks[0].points).all(|(a, b)| a.distance(*b) < 1e-9)
        );
    }

    #[test]
    fn nothing_is_made_up_in_a_gap() {
        let segments =
            Clock { step: 0.5, phase: 0.0 }.resample(&walk([0.0, 1.0, 2.0, 9.0, 10.0])).unwrap();
        let spans: Vec<_> =
            segments.iter().map(|segment| (segment.first_tick, segment.points.len())).collect();
        assert_eq!(spans, [(0, 5), (18, 3)]);
        assert_eq!(segments[0].points[3].x, 2.5);
    }

    #[test]
    fn an_endless_track_is_refused() {
        assert!(Clock { step: 0.4, phase: 0.0 }.resample(&walk([0.0, 1e10])).is_err());
    }
}
