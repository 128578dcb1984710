//! A made-up crowd, for tests and the benchmark.

use flaneur_base::Vec2;
use flaneur_tracks::{Id, Source, Track, Tracks};
use rand::{RngExt, SeedableRng};

/// People cross a hall of 24 by 10 m from either end, one a second, each weaving in their own way.
pub fn crowd(people: i64, seed: u64) -> Tracks {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
    let person = |id: i64| {
        let (start, speed) = (id as f64 + rng.random_range(0.0..1.0), rng.random_range(0.9..1.7));
        let (from, to) = (
            Vec2::new(0.0, rng.random_range(0.0..10.0)),
            Vec2::new(24.0, rng.random_range(0.0..10.0)),
        );
        let (from, to) = if rng.random() { (from, to) } else { (to, from) };
        let (seconds, weave) = (from.distance(to) / speed, rng.random_range(0.3..0.9));
        let at =
            |age: f64| from.lerp(to, age / seconds) + 0.25 * Vec2::from_angle(weave * age + start);
        Track::new(
            Id::Number(id),
            (0..(seconds * 5.0) as u32)
                .map(|row| f64::from(row) / 5.0)
                .map(|age| (start + age, at(age))),
        )
    };
    Tracks {
        tracks: (0..people).map(person).collect(),
        labels: Vec::new(),
        source: Source::Simulated,
    }
}
