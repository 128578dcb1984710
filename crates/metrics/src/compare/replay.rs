//! The errors of a replay, in which each simulated person stands for a recorded one.

use flaneur_tracks::{Arrival, Track, Tracks, arrivals_of};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;
use serde::Serialize;

use super::bootstrap::{BlockSums, LEAST_BLOCKS};
use super::distribution::wasserstein;
use super::sample::{BlockValue, CONTACT, ScoredSpans, blocks_by_time};
use crate::limits::STEP;
use crate::span::Span;
use crate::statistics::{mean, sorted};

/// A track that starts more seconds than this after its arrival is on another clock.
const LONGEST_WAIT: f64 = 3600.0;
/// A replayed person starts within this many metres of the recorded one.
const SAME_ENTRY_DISTANCE: f64 = 1.5;
/// In the search for the most similar recorded person, a difference of 1 m/s in velocity counts as
/// this many metres.
const VELOCITY_WEIGHT: f64 = 2.0;
/// Times that differ by no more than this many seconds count as equal.
const TIME_TOLERANCE: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct ReplayErrors {
    /// The mean distance between a person and their simulated self, in metres.
    pub path: f64,
    /// The error of the time to arrive, as a share of the real time.
    pub travel: f64,
    /// The Wasserstein distance between the distributions of speed, in m/s.
    pub speed: Option<f64>,
    /// The same for the distance to the nearest neighbour, in metres.
    pub spacing: Option<f64>,
}

/// How many people of a replay entered, arrived and touched someone.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct ReplayOutcome {
    /// The people of the reference who go somewhere.
    pub people: usize,
    /// How many of these people have no simulated track.
    pub missing: usize,
    pub arrived: usize,
    /// The share of simulated positions that are in contact with someone.
    pub contact: f64,
    /// The same share in the reference.
    pub real_contact: f64,
}

/// Returns the errors of `simulated`, or `None` if it does not replay `real`.
pub fn replay_errors(real: &Tracks, simulated: &Tracks) -> Option<(ReplayErrors, ReplayOutcome)> {
    Some(Replay::detect(real, simulated)?.score(STEP))
}

/// The people of a reference, each paired with their simulated track.
pub(crate) struct Replay<'a> {
    people: Vec<ReplayedPerson<'a>>,
}

struct ReplayedPerson<'a> {
    /// When and where the person entered, and their goal.
    arrival: Arrival,
    block: usize,
    real: Span<'a>,
    simulated: Option<Span<'a>>,
    /// Whether the simulated person reached the goal.
    has_arrived: bool,
}

/// Each error as a ratio of two sums.
#[derive(Debug)]
pub(crate) struct ErrorSums {
    pub path: BlockSums,
    pub final_position: BlockSums,
    pub travel: BlockSums,
}

/// The errors of one person, in metres and seconds.
struct PersonErrors {
    mean_distance: f64,
    final_distance: f64,
    travel_time_error: f64,
}

impl<'a> Replay<'a> {
    /// Pairs the people of two sets, if the second looks like a replay of the first.
    pub fn detect(real: &'a Tracks, simulated: &'a Tracks) -> Option<Self> {
        // Tracks with states come from a scenario, whose people choose their own goals.
        if simulated.labels.iter().any(|label| !label.state.is_empty()) {
            return None;
        }
        Self::pair(real, simulated)
    }

    /// Pairs people by id. Returns `None` unless at least half of the simulated tracks start near
    /// the place and time at which their recorded person entered.
    pub fn pair(real: &'a Tracks, simulated: &'a Tracks) -> Option<Self> {
        let arrivals = arrivals_of(real);
        let blocks = blocks_by_time(arrivals.iter().map(|arrival| arrival.time));
        let pair_person = |(arrival, block): (Arrival, usize)| {
            let until_arrival =
                |track: &'a Track| Span::until_arrival(track, arrival.time, arrival.goal);
            let (real, _) = until_arrival(real.get(&arrival.id)?);
            let (simulated, has_arrived) = simulated.get(&arrival.id).map(until_arrival).unzip();
            let has_arrived = has_arrived.unwrap_or(false);
            Some(ReplayedPerson { arrival, block, real, simulated, has_arrived })
        };
        let people: Vec<_> = arrivals.into_par_iter().zip(blocks).filter_map(pair_person).collect();
        // Equal ids alone prove nothing: two unrelated files both count from one.
        let starts_alike = |person: &ReplayedPerson| {
            let span = person.simulated?;
            let is_near =
                span.track.at(span.start).distance(person.arrival.position) < SAME_ENTRY_DISTANCE;
            let is_in_time =
                span.track.end() >= span.start && span.track.start() < span.start + LONGEST_WAIT;
            Some(f64::from(is_near && is_in_time))
        };
        let share_alike = mean(people.iter().filter_map(starts_alike))?;
        (share_alike >= 0.5).then_some(Self { people })
    }

    /// Returns each recorded person's span, which is the scored part of their track. It lasts from
    /// their entry until they reach their goal.
    pub fn real_spans(&self) -> ScoredSpans<'a> {
        let spans = self.people.iter().map(|person| (person.block, person.real)).collect();
        ScoredSpans { people: self.people.len(), spans, is_replay: true }
    }

    /// Returns the span of each person who has a simulated track. The time that they waited to
    /// enter is left out.
    pub fn simulated_spans(&self) -> ScoredSpans<'a> {
        let span =
            |person: &ReplayedPerson<'a>| Some((person.block, person.simulated?.once_entered()));
        let spans = self.people.iter().filter_map(span).collect();
        ScoredSpans { people: self.people.len(), spans, is_replay: true }
    }

    /// The seconds in which the middle three fifths of the simulated people end their walk.
    pub fn busy_seconds(&self) -> Option<f64> {
        let ends = sorted(self.people.iter().filter_map(|person| Some(person.simulated?.end)));
        Some(ends.get(4 * ends.len() / 5)? - ends[ends.len() / 5])
    }

    /// Returns the errors and the outcome, without intervals.
    pub fn score(&self, step: f64) -> (ReplayErrors, ReplayOutcome) {
        let sums = self.error_sums();
        let [path, travel] = [sums.path, sums.travel].map(|sums| {
            let totals = sums.total();
            let (numerator, denominator) = (totals[0], totals[1]);
            numerator / denominator.max(1e-9)
        });
        let sorted_values =
            |values: Vec<BlockValue>| sorted(values.iter().map(|&(_, value)| value));
        let [(real_speeds, real_spacings), (speeds, spacings)] =
            [self.real_spans(), self.simulated_spans()].map(|spans| {
                let sampled = spans.speeds_and_spacings(step);
                (sorted_values(sampled.speeds), sorted_values(sampled.spacings))
            });
        let contact_share = |distances: &[f64]| {
            mean(distances.iter().map(|&distance| f64::from(distance < CONTACT))).unwrap_or(0.0)
        };
        let outcome = ReplayOutcome {
            people: self.people.len(),
            missing: self.people.iter().filter(|person| person.simulated.is_none()).count(),
            arrived: self.people.iter().filter(|person| person.has_arrived).count(),
            contact: contact_share(&spacings),
            real_contact: contact_share(&real_spacings),
        };
        let speed = wasserstein(&real_speeds, &speeds);
        let spacing = wasserstein(&real_spacings, &spacings);
        (ReplayErrors { path, travel, speed, spacing }, outcome)
    }

    /// Sums the errors of the simulated people for each block. A block is a group of people who
    /// follow each other in time of entry.
    pub fn error_sums(&self) -> ErrorSums {
        self.sum_by_block(|person| person.errors(person.simulated))
    }

    /// Returns the errors that would result if each person were replaced by their look-alike. That is
    /// the person in the other half of the reference with the nearest entry, goal and entry velocity.
    pub fn look_alike_error_sums(&self) -> Option<ErrorSums> {
        if self.people.len() < LEAST_BLOCKS {
            return None;
        }
        let features = |person: &ReplayedPerson| {
            let Arrival { position, goal, velocity, .. } = person.arrival;
            [
                position.x,
                position.y,
                goal.x,
                goal.y,
                VELOCITY_WEIGHT * velocity.x,
                VELOCITY_WEIGHT * velocity.y,
            ]
        };
        // One half has the even blocks, and the other has the odd ones.
        let tree_of_half = |parity: usize| {
            let people =
                self.people.iter().enumerate().filter(|(_, person)| person.block % 2 == parity);
            RTree::bulk_load(
                people.map(|(index, person)| GeomWithData::new(features(person), index)).collect(),
            )
        };
        let halves = [tree_of_half(0), tree_of_half(1)];
        Some(self.sum_by_block(|person| {
            let own_parity = person.block % 2;
            let other_half = &halves[1 - own_parity];
            let look_alike = other_half.nearest_neighbor(features(person));
            let track = look_alike.map(|found| self.people[found.data].moved_to(&person.arrival));
            let stand_in = track.as_ref().map(|track| {
                let (span, _) =
                    Span::until_arrival(track, person.arrival.time, person.arrival.goal);
                span
            });
            person.errors(stand_in)
        }))
    }

    /// Sums the errors that `errors_of` gives for each person. The distances are averaged over
    /// people, and the error of travel time is a share of the recorded travel time.
    fn sum_by_block(
        &self,
        errors_of: impl Fn(&ReplayedPerson) -> PersonErrors + Sync,
    ) -> ErrorSums {
        let errors: Vec<_> =
            self.people.par_iter().map(|person| (person, errors_of(person))).collect();
        let mean_of = |distance: fn(&PersonErrors) -> f64| {
            let distances = errors.iter().map(|(person, errors)| (person.block, distance(errors)));
            BlockSums::of_mean(self.people.len(), distances)
        };
        let travel_times = errors.iter().map(|(person, errors)| {
            (person.block, errors.travel_time_error, person.real.end - person.real.start)
        });
        ErrorSums {
            path: mean_of(|errors| errors.mean_distance),
            final_position: mean_of(|errors| errors.final_distance),
            travel: BlockSums::of_ratio(self.people.len(), travel_times),
        }
    }
}

impl ReplayedPerson<'_> {
    /// Compares the recorded span with `stand_in`, which is the span of the simulated person or of
    /// a similar recorded person. `stand_in` is `None` if there is no such track.
    fn errors(&self, stand_in: Option<Span>) -> PersonErrors {
        let Self { arrival, real, .. } = self;
        // A stand-in who never entered stays at the entry, and a stand-in who has arrived stays at
        // the goal.
        let end = stand_in.map_or(arrival.time, |span| span.end);
        let position_at =
            |time: f64| stand_in.map_or(arrival.position, |span| span.track.at(time.min(end)));
        let distance_at = |time: f64| real.track.at(time).distance(position_at(time));
        PersonErrors {
            mean_distance: mean(real.fine_times().map(distance_at)).unwrap_or(0.0),
            final_distance: distance_at(real.end),
            travel_time_error: (end - real.end).abs(),
        }
    }

    /// Returns the recorded track, moved so that it has the entry time, the entry and the goal of
    /// `target`. At the start, the shift is the offset between the two entries. It changes evenly,
    /// and at the end it is the offset between the two goals.
    fn moved_to(&self, target: &Arrival) -> Track {
        let (track, source) = (self.real.track, &self.arrival);
        let rows = track.times.iter().copied().zip(track.points.iter().copied());
        let rows = [(source.time, source.position)]
            .into_iter()
            .chain(rows.filter(|&(time, _)| time > source.time + TIME_TOLERANCE));
        let moved = rows.map(|(time, point)| {
            let progress = (time - source.time) / (track.end() - source.time);
            let shift =
                (target.position - source.position).lerp(target.goal - source.goal, progress);
            (time - source.time + target.time, point + shift)
        });
        Track::new(target.id.clone(), moved)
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
        let (errors, outcome) = replay_errors(&pair(1.0, 1.0), &pair(1.0, 1.0)).unwrap();
        assert_eq!(
            errors,
            ReplayErrors { path: 0.0, travel: 0.0, speed: Some(0.0), spacing: Some(0.0) }
        );
        assert_eq!((outcome.people, outcome.arrived, outcome.contact), (2, 2, 0.0));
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
        let (errors, outcome) = replay_errors(&pair(1.0, 0.6), &pair(1.0, 0.2)).unwrap();
        assert!((errors.path - 0.2).abs() < 0.01 && (errors.spacing.unwrap() - 0.4).abs() < 1e-9);
        assert_eq!((outcome.contact, outcome.real_contact), (1.0, 0.0));
    }

    #[test]
    fn other_people_with_the_same_ids_are_no_replay() {
        assert_eq!(replay_errors(&pair(1.0, 1.0), &pair(1.0, 30.0)), None);
    }
}
