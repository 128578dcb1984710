//! Finds where a floor is overloaded, and for how long.
//!
//! Once a second, the agents who are held in a jam are grouped by the squares that they stand in.
//! Squares that touch form one jam. A jam that shares a square with an earlier one is at the same
//! place.

use std::collections::BTreeMap;

use flaneur_base::Vec2;
use serde::Serialize;

/// The side of a square, in metres.
const SQUARE: f64 = 2.0;
/// A place is reported if it was jammed for at least this many seconds.
const LEAST_SECONDS: f64 = 10.0;

type Square = [i64; 2];

/// A place where more people came than could pass.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Overload {
    /// The mean position of the people who were held there.
    pub x: f64,
    pub y: f64,
    /// When it was first and last jammed, on the clock of the tracks.
    pub start: f64,
    pub end: f64,
    /// For how many seconds it was jammed in all.
    pub seconds: f64,
    /// The most people who were held there at once.
    pub most_people: usize,
    /// The highest density around any of them, in people per m².
    pub peak_density: f64,
    /// The seconds that people were held there, summed over the people.
    pub person_seconds: f64,
}

/// One agent who is held in a jam.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Held {
    pub position: Vec2,
    pub density: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct OverloadWatch {
    places: Vec<Overload>,
    /// The index of the place that each square belongs to.
    place_of_square: BTreeMap<Square, usize>,
}

impl OverloadWatch {
    /// Adds a look at the floor that stands for the `seconds` up to `now`.
    pub fn observe(&mut self, now: f64, seconds: f64, people: impl Iterator<Item = Held>) {
        let mut squares = BTreeMap::<Square, Vec<Held>>::new();
        for person in people {
            let square = (person.position / SQUARE).floor().as_i64vec2().to_array();
            squares.entry(square).or_default().push(person);
        }
        let mut people_by_place = BTreeMap::<usize, Vec<Held>>::new();
        while let Some(first) = squares.pop_first() {
            let jam = touching(first, &mut squares);
            let known = jam.iter().filter_map(|(square, _)| self.place_of_square.get(square)).min();
            let place = known.copied().unwrap_or_else(|| {
                self.places.push(Overload { start: now, ..Overload::default() });
                self.places.len() - 1
            });
            for (square, people) in jam {
                self.place_of_square.entry(square).or_insert(place);
                people_by_place.entry(place).or_default().extend(people);
            }
        }
        for (place, people) in people_by_place {
            self.places[place].add(now, seconds, &people);
        }
    }

    /// The places that were jammed for long enough, with the worst first.
    pub fn overloads(&self) -> Vec<Overload> {
        let mut places = self.places.clone();
        places.retain(|place| place.seconds >= LEAST_SECONDS);
        places.sort_by(|a, b| b.person_seconds.total_cmp(&a.person_seconds));
        places
    }
}

impl Overload {
    fn add(&mut self, now: f64, seconds: f64, people: &[Held]) {
        self.end = now;
        self.seconds += seconds;
        self.most_people = self.most_people.max(people.len());
        for person in people {
            self.person_seconds += seconds;
            let share = seconds / self.person_seconds;
            self.x += share * (person.position.x - self.x);
            self.y += share * (person.position.y - self.y);
            self.peak_density = self.peak_density.max(person.density);
        }
    }
}

/// Takes all squares out of `others` that are joined to `first`, and returns them with it.
fn touching(
    first: (Square, Vec<Held>),
    others: &mut BTreeMap<Square, Vec<Held>>,
) -> Vec<(Square, Vec<Held>)> {
    let mut jam = vec![first];
    let mut done = 0;
    while let Some(&([column, row], _)) = jam.get(done) {
        let around = (-1..=1).flat_map(|right| (-1..=1).map(move |up| [column + right, row + up]));
        jam.extend(around.filter_map(|square| others.remove_entry(&square)));
        done += 1;
    }
    jam
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_jams_are_two_places_and_a_short_one_is_none() {
        let mut watch = OverloadWatch::default();
        let at = |x, density| Held { position: Vec2::new(x, 1.0), density };
        for second in 1..=30 {
            let mut people = vec![at(1.0, 3.0), at(3.0, 5.0)];
            people.extend((second > 18).then_some(at(21.0, 2.0)));
            people.extend((second < 5).then_some(at(41.0, 2.0)));
            watch.observe(second.into(), 1.0, people.into_iter());
        }
        let [long, late] = watch.overloads()[..] else { panic!("{watch:?}") };
        assert!((long.x - 2.0).abs() < 1e-9 && long.peak_density == 5.0);
        assert_eq!((long.seconds, long.most_people, long.person_seconds), (30.0, 2, 60.0));
        assert_eq!((late.x, late.start, late.end, late.seconds), (21.0, 19.0, 30.0, 12.0));
    }
}
