//! Who stays in a zone, and for how long.

use flaneur_geometry::Zone;
use flaneur_tracks::to_microseconds;
use rayon::prelude::*;

use super::density::holds;
use super::frames::Frames;

/// Being outside for up to this many seconds does not end a visit, or jitter would make many.
pub(crate) const GRACE: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Visit {
    /// The track's place in its table.
    pub track: usize,
    /// The first frame inside.
    pub start: f64,
    /// Until one step after the last frame inside, in seconds.
    pub dwell: f64,
}

/// For each zone, in order of time.
pub(super) fn in_zones(frames: &Frames, zones: &[Zone], tracks: usize) -> Vec<Vec<Visit>> {
    let in_zone = |zone: &Zone| {
        let (mut visits, mut latest) = (Vec::<Visit>::new(), vec![None::<usize>; tracks]);
        for (frame, &time) in frames.times.iter().enumerate() {
            for spot in frames.get(frame).iter().filter(|spot| holds(zone, spot.position)) {
                let goes_on =
                    |&own: &usize| time - visits[own].start - visits[own].dwell <= GRACE + 1e-6;
                let own = latest[spot.track].filter(goes_on).unwrap_or_else(|| {
                    visits.push(Visit { track: spot.track, start: time, dwell: 0.0 });
                    visits.len() - 1
                });
                visits[own].dwell = to_microseconds(time - visits[own].start + frames.step);
                latest[spot.track] = Some(own);
            }
        }
        visits
    };
    zones.par_iter().map(in_zone).collect()
}
