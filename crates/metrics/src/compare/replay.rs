//! The errors of a replay, in which each simulated person stands for a recorded one.

use flaneur_tracks::{Arrival, Track, Tracks, arrivals_of};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::Serialize;

use super::bootstrap::{LEAST_BLOCKS, Tallies};
use super::distribution::wasserstein;
use super::sample::{CONTACT, Sample, blocks_by_time};
use crate::span::Span;
use crate::{STEP, mean, sorted};

/// A track that starts more seconds than this after its arrival is on another clock.
const LONGEST_WAIT: f64 = 3600.0;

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
    Some(Replay::new(real, simulated)?.score(STEP))
}

/// The people of a reference, each with their simulated self.
pub(super) struct Replay<'a> {
    people: Vec<Person<'a>>,
}

struct Person<'a> {
    arrival: Arrival,
    block: usize,
    real: Span<'a>,
    /// With whether they arrived.
    simulated: Option<(Span<'a>, bool)>,
}

/// For the path, the final and the travel error: a sum, and what it is divided by.
pub(super) type Misses = [Tallies; 3];

impl<'a> Replay<'a> {
    pub fn new(real: &'a Tracks, simulated: &'a Tracks) -> Option<Self> {
        // The people of a scenario choose their own goals, whatever their ids.
        if simulated.labels.iter().any(|own| !own.state.is_empty()) {
            return None;
        }
        Self::of(real, simulated)
    }

    /// The same for tracks that are known to be meant as a replay.
    pub fn of(real: &'a Tracks, simulated: &'a Tracks) -> Option<Self> {
        let arrivals = arrivals_of(real);
        let blocks = blocks_by_time(arrivals.iter().map(|arrival| arrival.time));
        let person = |(arrival, block): (Arrival, usize)| {
            let cut = |track: &'a Track| Span::until_arrival(track, arrival.time, arrival.goal);
            let (real, _) = cut(real.get(&arrival.id)?);
            Some(Person { real, simulated: simulated.get(&arrival.id).map(cut), arrival, block })
        };
        let people: Vec<_> = arrivals.into_par_iter().zip(blocks).filter_map(person).collect();
        // Equal ids alone prove nothing: two unrelated files both count from one.
        let starts_alike = |person: &Person| {
            let (span, _) = person.simulated?;
            let is_near = span.track.at(span.start).distance(person.arrival.position) < 1.5;
            let is_in_time =
                span.track.end() >= span.start && span.track.start() < span.start + LONGEST_WAIT;
            Some(f64::from(is_near && is_in_time))
        };
        (mean(people.iter().filter_map(starts_alike))? >= 0.5).then_some(Self { people })
    }

    /// The real spans and the simulated ones.
    pub fn samples(&self) -> [Sample<'a>; 2] {
        let simulated =
            |person: &Person<'a>| Some((person.block, person.simulated?.0.once_entered()));
        [
            self.people.iter().map(|person| (person.block, person.real)).collect(),
            self.people.iter().filter_map(simulated).collect(),
        ]
        .map(|spans| Sample { people: self.people.len(), spans, is_replay: true })
    }

    pub fn score(&self, step: f64) -> (Errors, Safety) {
        let [path, _, travel] =
            self.misses().map(|own| own.total()).map(|own| own[0] / own[1].max(1e-9));
        let values = |all: Vec<(usize, f64)>| sorted(all.into_iter().map(|own| own.1));
        let [[real_speeds, real_gaps], [speeds, gaps]] = self
            .samples()
            .map(|own| own.on_one_clock(step))
            .map(|own| [own.speeds, own.spacings].map(values));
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
        let (speed, spacing) = (wasserstein(&real_speeds, &speeds), wasserstein(&real_gaps, &gaps));
        (Errors { path, travel, speed, spacing }, safety)
    }

    pub fn misses(&self) -> Misses {
        self.tally(|person| person.miss(person.simulated.map(|own| own.0)))
    }

    /// The same errors if each person were played by their look-alike in the reference's other
    /// half: whoever entered, left and set off most like them.
    pub fn misses_of_look_alikes(&self) -> Option<Misses> {
        let looks = |person: &Person| {
            let Arrival { position, goal, velocity, .. } = person.arrival;
            [position.x, position.y, goal.x, goal.y, 2.0 * velocity.x, 2.0 * velocity.y]
        };
        let half = |parity: usize| {
            let people = self.people.iter().enumerate().filter(|(_, own)| own.block % 2 == parity);
            RTree::bulk_load(
                people.map(|(index, own)| GeomWithData::new(looks(own), index)).collect(),
            )
        };
        let halves = (self.people.len() >= LEAST_BLOCKS).then(|| [half(0), half(1)])?;
        Some(self.tally(|person| {
            let other = halves[1 - person.block % 2].nearest_neighbor(looks(person));
            let track = other.map(|other| self.people[other.data].moved_to(&person.arrival));
            let cut =
                |track| Span::until_arrival(track, person.arrival.time, person.arrival.goal).0;
            person.miss(track.as_ref().map(cut))
        }))
    }

    fn tally(&self, miss: impl Fn(&Person) -> [[f64; 2]; 3] + Sync) -> Misses {
        let mut all = [(); 3].map(|()| Tallies::new(self.people.len(), 2));
        let misses: Vec<_> =
            self.people.par_iter().map(|person| (person.block, miss(person))).collect();
        for (block, miss) in misses {
            for (tallies, [sum, weight]) in all.iter_mut().zip(miss) {
                tallies.columns[0][block] += sum;
                tallies.columns[1][block] += weight;
            }
        }
        all
    }
}

impl Person<'_> {
    fn miss(&self, played: Option<Span>) -> [[f64; 2]; 3] {
        let Self { arrival, real, .. } = self;
        // Who never entered stands at the door, and who has arrived stays there.
        let end = played.map_or(arrival.time, |span| span.end);
        let at = |time: f64| played.map_or(arrival.position, |span| span.track.at(time.min(end)));
        let apart = |time: f64| real.track.at(time).distance(at(time));
        [
            [mean(real.fine_times().map(apart)).unwrap_or(0.0), 1.0],
            [apart(real.end), 1.0],
            [(end - real.end).abs(), real.end - real.start],
        ]
    }

    /// Their recorded track, shifted and sheared to another's entry and goal.
    fn moved_to(&self, other: &Arrival) -> Track {
        let (track, own) = (self.real.track, &self.arrival);
        let rows = track.times.iter().copied().zip(track.points.iter().copied());
        let rows = [(own.time, own.position)]
            .into_iter()
            .chain(rows.filter(|row| row.0 > own.time + 1e-3));
        let moved = rows.map(|(time, point)| {
            let progress = (time - own.time) / (track.end() - own.time);
            let shift = (other.position - own.position).lerp(other.goal - own.goal, progress);
            (time - own.time + other.time, point + shift)
        });
        Track::new(other.id.clone(), moved)
    }
}

#[cfg(test)]
mod tests {
    use flaneur_base::Vec2;
    use flaneur_tracks::{Id, Source};

    use super::*;

    /// Two people walk 10.5 m along x, from 0.4 s on, `apart` metres from each other.
    fn pair(speed: f64, apart: f64) -> Tracks {
        let walk = |id: i32| {
            let at = |x| Vec2::new(x, (f64::from(id) - 0.5) * apart);
            let rows = [(0.0, at(-0.4 * speed)), (0.4 + 10.5 / speed, at(10.5))];
            Track::new(Id::Number(id.into()), rows)
        };
        Tracks { tracks: vec![walk(0), walk(1)], labels: vec![], source: Source::Recorded }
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
