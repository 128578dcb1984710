//! What the engine promises, whatever the model does.

mod common;

use std::sync::Mutex;

use common::{arrival, engine, finish, floor, models};
use flaneur_base::Vec2;
use flaneur_continuous::{Ending, Model, Motion, Outcome, View};
use flaneur_geometry::Floor;
use flaneur_learn::{Rng, featurize};
use flaneur_perception::{Memory, Percept, Senses, Settings};
use flaneur_tracks::{Arrival, Id, Source, Track, Tracks, arrivals_of};
use rand::RngExt;

/// Decides on whatever its function says.
#[derive(Clone)]
struct Wild(fn(&mut Rng) -> Vec2);

impl Motion for Wild {
    type AgentState = ();
    type Scratch = ();

    fn enter(&self, _: &Arrival, _: &mut Rng) {}

    fn decide(&self, _: &View, (): &mut (), rng: &mut Rng, (): &mut ()) -> Vec2 {
        self.0(rng)
    }
}

/// Walks the recorded tracks, and notes what it senses on the way.
#[derive(Clone)]
struct Retrace<'a> {
    recorded: &'a Tracks,
    sensed: &'a Mutex<Vec<(Id, f64, Percept)>>,
}

impl<'a> Motion for Retrace<'a> {
    type AgentState = (&'a Track, f64, Memory);
    type Scratch = Senses;

    fn step(&self) -> f64 {
        Settings::default().step()
    }

    fn decides_by_step(&self, _: &Self::AgentState) -> bool {
        true
    }

    fn enter(&self, arrival: &Arrival, _: &mut Rng) -> Self::AgentState {
        (self.recorded.get(&arrival.id).unwrap(), arrival.time, Memory::default())
    }

    fn decide(
        &self,
        view: &View,
        (track, time, memory): &mut Self::AgentState,
        _: &mut Rng,
        senses: &mut Senses,
    ) -> Vec2 {
        let (percept, _) = senses.perceive(&Settings::default(), &view.surroundings, memory);
        self.sensed.lock().unwrap().push((track.id.clone(), *time, percept));
        *time += self.step();
        (track.at(*time) - view.position()) / self.step()
    }
}

fn simulate(
    floor: &Floor,
    arrivals: Vec<Arrival>,
    motion: impl Motion,
    duration: Option<f64>,
) -> (Tracks, Outcome) {
    finish(engine(floor, &arrivals, motion, 1, duration))
}

fn hall() -> Floor {
    floor("POLYGON ((0 0, 14 0, 14 6, 0 6, 0 0), (6 2, 6.02 2, 6.02 4, 6 4, 6 2))")
}

#[test]
fn the_simulator_senses_what_the_featurizer_does() {
    // Three people pass the wall together, one of them the other way.
    let track = |id: i32, x: fn(f64) -> f64, bulge: f64| {
        let rows = (0..=24).map(|i| {
            let share = f64::from(i) / 24.0;
            (0.4 * f64::from(i), Vec2::new(x(share), 3.0 + bulge * (0.3 + 2.7 * share).sin()))
        });
        Track::new(Id::Number(id.into()), rows)
    };
    let tracks = vec![
        track(1, |s| 1.0 + 12.0 * s, 1.5),
        track(2, |s| 2.0 + 10.0 * s, 2.2),
        track(3, |s| 13.0 - 11.0 * s, -1.6),
    ];
    let recorded = Tracks { tracks, labels: Vec::new(), source: Source::Recorded };
    let samples = featurize(&recorded, &hall(), Settings::default()).unwrap().samples.rows;
    let sensed = Mutex::default();
    let retrace = Retrace { recorded: &recorded, sensed: &sensed };
    simulate(&hall(), arrivals_of(&recorded), retrace, None);

    let sensed = sensed.into_inner().unwrap();
    assert_eq!((sensed.len(), samples.len()), (3 * 23, 3 * 23));
    assert!(samples.iter().any(|s| s.percept.target_distance < s.percept.goal_distance));
    assert!(samples.iter().any(|s| s.percept.density > 0.0));
    for (id, time, percept) in sensed {
        let sample = samples.iter().find(|s| s.id == id && (s.time - time).abs() < 1e-6).unwrap();
        for ((a, b), name) in
            percept.values().iter().zip(sample.percept.values()).zip(Percept::names())
        {
            assert!((a - b).abs() < 1e-5, "{name} of {id} at {time}: {a} and {b}");
        }
    }
}

#[test]
fn no_model_gets_through_a_wall_or_to_nan() {
    let crowd: Vec<_> =
        (0..20).map(|i| arrival(i, i as f64 * 0.13, (5.7, 3.0), (13.0, 3.0))).collect();
    let wild = Wild(|rng| match rng.random_range(0..9) {
        0 => Vec2::NAN,
        1 => Vec2::INFINITY,
        _ => Vec2::from_angle(rng.random_range(-3.2..3.2)) * 1e6,
    });
    let (tracks, _) = simulate(&hall(), crowd, wild, Some(30.0));
    assert!(
        tracks.tracks.len() == 20
            && tracks.tracks.iter().all(|t| t.points.iter().all(|p| p.is_finite()))
    );
}

#[test]
fn no_model_gets_bodies_into_each_other_or_packs_them_past_the_limit() {
    let spot = |i: i64| Vec2::new((i % 10) as f64, (i / 10) as f64) * 0.55 + 0.4;
    let crowd = Vec::from_iter((0..100).map(|i| arrival(i, 0.0, spot(i), (13.0, 3.0))));
    // All rush into the corner at the origin, each at a speed of their own.
    let rush = Wild(|rng| Vec2::new(rng.random_range(-9.0..1.0), rng.random_range(-9.0..1.0)));
    let (tracks, _) = simulate(&hall(), crowd, rush, Some(20.0));
    let mut most_around = 0;
    for tick in 0..=200 {
        let positions = Vec::from_iter(tracks.tracks.iter().map(|track| track.points[tick]));
        for position in &positions {
            let within = |metres| {
                positions.iter().filter(|other| other.distance(*position) < metres).count()
            };
            assert_eq!(within(0.159), 1, "at tick {tick}");
            most_around = most_around.max(within(0.999));
        }
    }
    assert!((17..=22).contains(&most_around), "{most_around}");
}

#[test]
fn a_deadlock_ends_the_run_and_names_who_is_left() {
    let pair =
        vec![arrival(7, 0.0, (1.0, 1.0), (9.0, 1.0)), arrival(8, 1.0, (1.0, 1.0), (9.0, 1.0))];
    let (_, outcome) = simulate(&hall(), pair, Wild(|_| Vec2::ZERO), None);
    assert_eq!((outcome.ending, outcome.end), (Ending::Deadlock, 60.0));
    assert_eq!(
        (outcome.not_arrived, outcome.not_entered),
        (vec![Id::Number(7)], vec![Id::Number(8)])
    );
}

#[test]
fn arrivals_keep_their_clock_across_empty_years() {
    let pair = vec![
        arrival(1, 0.0, (1.0, 1.0), (5.0, 1.0)),
        arrival(2, 1e8 + 0.037, (1.0, 1.0), (5.0, 1.0)),
    ];
    let (tracks, outcome) = simulate(&hall(), pair, models(Model::Reynolds), None);
    assert_eq!((outcome.ending, outcome.delayed), (Ending::AllArrived, 0));
    assert_eq!((tracks.tracks[1].start(), tracks.tracks[1].points[0]), (1e8 + 0.037, Vec2::ONE));
}

#[test]
fn a_duration_counts_from_the_first_arrival() {
    let pair =
        vec![arrival(1, 100.0, (1.0, 1.0), (13.0, 1.0)), arrival(2, 200.0, (1.0, 1.0), (5.0, 1.0))];
    let (tracks, outcome) = simulate(&hall(), pair, models(Model::Reynolds), Some(3.0));
    assert_eq!(
        (outcome.ending, tracks.tracks.len(), tracks.tracks[0].end()),
        (Ending::TimeUp, 1, 103.0)
    );
}
