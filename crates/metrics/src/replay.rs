//! The four errors of a replay, in which each simulated person stands for a recorded one.

use flaneur_base::Vec2;
use flaneur_tracks::{Arrival, Track, Tracks, arrivals_of};
use rstar::RTree;
use serde::Serialize;

use crate::distribution::wasserstein;
use crate::span::Span;
use crate::{STEP, mean};

/// A neighbour further off than this many metres counts as this far.
const SPACING_CAP: f64 = 2.0;
/// Centres nearer than this many metres are in contact.
const CONTACT: f64 = 0.25;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Errors {
    /// The mean distance between a person and their simulated self, in metres.
    pub path: f64,
    /// The error of the time to arrive, as a share of the real time.
    pub travel: f64,
    /// The Wasserstein distance between the distributions of speed, in m/s.
    pub speed: Option<f64>,
    /// The same for the distance to the nearest neighbour, in metres.
    pub spacing: Option<f64>,
}

/// Whether a replay was sound, whatever its errors.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Safety {
    /// The people of the reference who go somewhere.
    pub people: usize,
    pub missing: usize,
    pub arrived: usize,
    /// The share of positions in contact with someone.
    pub contact: f64,
    pub real_contact: f64,
}

/// The errors of `simulated`, or nothing if it has nobody of `real`.
pub fn replay_errors(real: &Tracks, simulated: &Tracks) -> Option<(Errors, Safety)> {
    Some(Replay::new(real, simulated)?.score())
}

/// The people of a reference, each with their simulated self.
pub(crate) struct Replay<'a> {
    people: Vec<Person<'a>>,
}

struct Person<'a> {
    arrival: Arrival,
    real: Span<'a>,
    /// With whether they arrived.
    simulated: Option<(Span<'a>, bool)>,
}

impl<'a> Replay<'a> {
    pub fn new(real: &'a Tracks, simulated: &'a Tracks) -> Option<Self> {
        let person = |arrival: Arrival| {
            let cut = |track: &'a Track| Span::until_arrival(track, arrival.time, arrival.goal);
            let (real, _) = cut(real.get(&arrival.id)?);
            Some(Person { real, simulated: simulated.get(&arrival.id).map(cut), arrival })
        };
        let people: Vec<_> = arrivals_of(real).into_iter().filter_map(person).collect();
        // Equal ids alone prove nothing: two unrelated files both count from one.
        let starts_alike = |person: &Person| {
            let (span, _) = person.simulated?;
            let is_near = span.track.at(span.start).distance(person.arrival.position) < 1.5;
            Some(f64::from(is_near && span.track.end() >= span.start))
        };
        (mean(people.iter().filter_map(starts_alike))? >= 0.5).then_some(Self { people })
    }

    /// The real spans and the simulated ones.
    pub fn spans(&self) -> [Vec<Span<'a>>; 2] {
        let simulated = self.people.iter().filter_map(|person| person.simulated);
        [
            self.people.iter().map(|person| person.real).collect(),
            simulated.map(|(span, _)| span.once_entered()).collect(),
        ]
    }

    pub fn score(&self) -> (Errors, Safety) {
        let (mut paths, mut late, mut took) = (Vec::new(), 0.0, 0.0);
        for Person { arrival, real, simulated } in &self.people {
            // Who never entered stands at the door, and who has arrived stays there.
            let end = simulated.map_or(arrival.time, |(span, _)| span.end);
            let at =
                |time: f64| simulated.map_or(arrival.position, |(s, _)| s.track.at(time.min(end)));
            paths
                .extend(mean(real.fine_times().map(|time| real.track.at(time).distance(at(time)))));
            late += (end - real.end).abs();
            took += real.end - real.start;
        }
        let [(mut real_speeds, mut real_gaps), (mut speeds, mut gaps)] =
            self.spans().map(|spans| speeds_and_gaps(&spans));
        let contact =
            |gaps: &[f64]| mean(gaps.iter().map(|&gap| f64::from(gap < CONTACT))).unwrap_or(0.0);
        let simulated = || self.people.iter().filter_map(|person| person.simulated);
        let safety = Safety {
            people: self.people.len(),
            missing: self.people.len() - simulated().count(),
            arrived: simulated().filter(|&(_, arrived)| arrived).count(),
            contact: contact(&gaps),
            real_contact: contact(&real_gaps),
        };
        let errors = Errors {
            path: mean(paths).unwrap_or(0.0),
            travel: late / f64::max(took, 1e-9),
            speed: wasserstein(&mut real_speeds, &mut speeds),
            spacing: wasserstein(&mut real_gaps, &mut gaps),
        };
        (errors, safety)
    }
}

/// Everyone's speeds, and distances to the nearest neighbour, at every multiple of the step.
fn speeds_and_gaps(spans: &[Span]) -> (Vec<f64>, Vec<f64>) {
    let (mut speeds, mut points) = (Vec::new(), Vec::<(i64, Vec2)>::new());
    for span in spans {
        let ticks = (span.start / STEP).ceil() as i64..=(span.end / STEP).floor() as i64;
        let first = points.len();
        points.extend(ticks.map(|tick| (tick, span.track.at(tick as f64 * STEP))));
        speeds.extend(points[first..].windows(2).map(|p| p[0].1.distance(p[1].1) / STEP));
    }
    points.sort_by_key(|&(tick, _)| tick);
    let mut gaps = Vec::with_capacity(points.len());
    for moment in points.chunk_by(|a, b| a.0 == b.0) {
        let tree = RTree::bulk_load(moment.iter().map(|(_, point)| point.to_array()).collect());
        gaps.extend(moment.iter().map(|(_, point)| {
            let other = tree.nearest_neighbor_iter_with_distance_2(point.to_array()).nth(1);
            other.map_or(SPACING_CAP, |(_, squared)| squared.sqrt().min(SPACING_CAP))
        }));
    }
    (speeds, gaps)
}

#[cfg(test)]
mod tests {
    use flaneur_tracks::{Id, Source};

    use super::*;

    /// Two people walk 10.5 m along x, from 0.4 s on, `apart` metres from each other.
    fn pair(speed: f64, apart: f64) -> Tracks {
        let walk = |id: i32| {
            let at = |x| Vec2::new(x, (f64::from(id) - 0.5) * apart);
            let rows = [(0.0, at(-0.4 * speed)), (0.4 + 10.5 / speed, at(10.5))];
            Track::new(Id::Number(id.into()), rows)
        };
        Tracks { tracks: vec![walk(0), walk(1)], gaits: vec![], source: Source::Recorded }
    }

    #[test]
    fn tracks_have_no_error_against_themselves() {
        let (errors, safety) = replay_errors(&pair(1.0, 1.0), &pair(1.0, 1.0)).unwrap();
        assert_eq!(errors, Errors { path: 0.0, travel: 0.0, speed: Some(0.0), spacing: Some(0.0) });
        assert_eq!((safety.people, safety.arrived, safety.contact), (2, 2, 0.0));
    }

    #[test]
    fn half_the_speed() {
        let (errors, _) = replay_errors(&pair(1.0, 1.0), &pair(0.5, 1.0)).unwrap();
        assert!(
            (errors.path - 2.5).abs() < 0.02 && (errors.travel - 1.0).abs() < 0.02,
            "{errors:?}"
        );
        assert!((errors.speed.unwrap() - 0.5).abs() < 1e-9);
    }

    #[test]
    fn walking_too_close() {
        let (errors, safety) = replay_errors(&pair(1.0, 0.6), &pair(1.0, 0.2)).unwrap();
        assert!((errors.path - 0.2).abs() < 0.01 && (errors.spacing.unwrap() - 0.4).abs() < 1e-9);
        assert_eq!((safety.contact, safety.real_contact), (1.0, 0.0));
    }

    #[test]
    fn other_people_with_the_same_ids_are_no_replay() {
        assert_eq!(replay_errors(&pair(1.0, 1.0), &pair(1.0, 30.0)), None);
    }
}
