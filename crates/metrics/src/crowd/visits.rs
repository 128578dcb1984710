//! The visits to a zone, and their dwell times.

use flaneur_geometry::Zone;
use flaneur_tracks::to_microseconds;
use rayon::prelude::*;

use super::density::zone_contains;
use super::frames::CrowdFrames;

/// Being outside for up to this many seconds does not end a visit. Otherwise jitter at the edge of
/// a zone would make many visits.
pub(crate) const LONGEST_ABSENCE: f64 = 1.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Visit {
    /// The index of the track in its set.
    pub track: usize,
    /// The time of the first frame inside.
    pub start: f64,
    /// The seconds from the start until one step after the last frame inside.
    pub dwell: f64,
}

/// Returns the visits to each zone, in order of time.
pub(super) fn find_visits(
    frames: &CrowdFrames,
    zones: &[Zone],
    track_count: usize,
) -> Vec<Vec<Visit>> {
    let visits_to_zone = |zone: &Zone| {
        // For each track, `latest_visit` has the index in `visits` of its latest visit.
        let mut latest_visit = vec![None::<usize>; track_count];
        let mut visits = Vec::<Visit>::new();
        for (frame, &time) in frames.times.iter().enumerate() {
            for person in
                frames.get(frame).iter().filter(|person| zone_contains(zone, person.position))
            {
                // The latest visit continues if the person was outside only briefly. Otherwise a
                // new visit starts.
                let continues = |&index: &usize| {
                    let absence = time - visits[index].start - visits[index].dwell;
                    absence <= LONGEST_ABSENCE + 1e-6
                };
                let index = latest_visit[person.track].filter(continues).unwrap_or_else(|| {
                    visits.push(Visit { track: person.track, start: time, dwell: 0.0 });
                    visits.len() - 1
                });
                visits[index].dwell = to_microseconds(time - visits[index].start + frames.step);
                latest_visit[person.track] = Some(index);
            }
        }
        visits
    };
    zones.par_iter().map(visits_to_zone).collect()
}
