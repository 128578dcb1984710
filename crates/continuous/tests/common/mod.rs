//! Shared by the tests. Each uses only a part.
#![allow(dead_code)]

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use flaneur_base::{Rng, Vec2};
use flaneur_continuous::{
    ContinuousEngine, DeadlockRules, Environment, Learned, Model, Models, Motion, Outcome, RuleSet,
    Timetable,
};
use flaneur_geometry::{Floor, LaneFinder, Planner};
use flaneur_learn::{Library, Method, Policy, Preset, featurize};
use flaneur_perception::Settings;
use flaneur_tracks::{Arrival, Id, Source, Track, Tracks};
use rand::{RngExt, SeedableRng};

pub fn floor(text: &str) -> Floor {
    Floor::from_wkt(text).unwrap()
}

/// Enters at 1.3 m/s, heading straight for the goal.
pub fn arrival(id: i64, time: f64, from: impl Into<Vec2>, goal: impl Into<Vec2>) -> Arrival {
    let (position, goal) = (from.into(), goal.into());
    let velocity = (goal - position).normalize_or_zero() * 1.3;
    Arrival { id: Id::Number(id), time, position, velocity, goal, gait: None, line: None }
}

pub fn engine<M: Motion>(
    floor: &Floor,
    arrivals: &[Arrival],
    motion: M,
    seed: u64,
    duration: Option<f64>,
) -> ContinuousEngine<M, Timetable> {
    engine_with(floor, arrivals, motion, DeadlockRules::default(), seed, duration)
}

pub fn engine_with<M: Motion>(
    floor: &Floor,
    arrivals: &[Arrival],
    motion: M,
    deadlock: DeadlockRules,
    seed: u64,
    duration: Option<f64>,
) -> ContinuousEngine<M, Timetable> {
    let way_finder = Arc::new(LaneFinder::on(floor));
    let timetable = Timetable::new(arrivals.to_vec(), &*way_finder, &mut Vec::new()).unwrap();
    let environment = Environment { way_finder, motion, deadlock, passing_habit: 0.0, seed };
    ContinuousEngine::new(environment, timetable, duration).unwrap()
}

/// Steps an engine to its end. It also checks what the engine promises of every run: nobody
/// touches a wall, and nothing is NaN.
pub fn finish<M: Motion>(mut engine: ContinuousEngine<M, Timetable>) -> (Tracks, Outcome) {
    while engine.ending().is_none() {
        engine.skip_idle_time();
        engine.step().unwrap();
    }
    let (mut rows, mut tracks) = (Vec::new(), BTreeMap::new());
    engine.take_rows(&mut rows);
    for row in rows {
        let track = tracks.entry(row.id.clone()).or_insert_with(|| Track::new(row.id, []));
        track.push(row.time, row.position, None);
    }
    let tracks = tracks.into_values().collect();
    let table = Tracks { tracks, labels: Vec::new(), source: Source::Simulated };
    let (floor, outcome) = (engine.floor(), engine.outcome());
    for track in &table.tracks {
        assert!(
            track.points.iter().all(|point| point.is_finite())
                && track.times.is_sorted_by(|a, b| a < b)
        );
        assert!(floor.contains(track.points[0]), "{} starts off the floor", track.id);
        assert!(
            track.points.windows(2).all(|p| floor.sees(p[0], p[1])),
            "{} crosses a wall",
            track.id
        );
    }
    (table, outcome)
}

pub fn models(model: Model) -> Models {
    let learned = (model == Model::Learned)
        .then(|| Learned::new(library(), Policy::new(library(), Preset::Default)));
    Models::new(model, RuleSet::default(), learned)
}

/// The run of every model.
pub fn run_all(floor: &Floor, arrivals: &[Arrival], seed: u64) -> Vec<(Model, Tracks, Outcome)> {
    let run = |model| {
        let (tracks, outcome) = finish(engine(floor, arrivals, models(model), seed, None));
        (model, tracks, outcome)
    };
    Model::ALL.map(run).into()
}

/// People between random points of a floor whose lower left is the origin.
pub fn random_crowd(floor: &Floor, people: i64, seconds: f64, rng: &mut Rng) -> Vec<Arrival> {
    let (planner, (_, size)) = (Planner::new(floor), floor.bounds().unwrap());
    let person = |id| loop {
        let [from, goal] = [(); 2].map(|()| Vec2::new(rng.random(), rng.random()) * size);
        if floor.contains(from) && floor.contains(goal) && planner.route(from, goal, 1.0).is_some()
        {
            let mut arrival = arrival(id, rng.random::<f64>() * seconds, from, goal);
            arrival.velocity *= rng.random_range(0.7..1.3);
            break arrival;
        }
    };
    (0..people).map(person).collect()
}

/// Learned from Reynolds agents in a hall with two obstacles.
pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        let hall = floor(
            "POLYGON ((0 0, 16 0, 16 9, 0 9, 0 0), (4 2, 5 2, 5 7, 4 7, 4 2), (10 4, 13 4, 11 6, 10 4))",
        );
        let arrivals = random_crowd(&hall, 400, 100.0, &mut Rng::seed_from_u64(1));
        let (tracks, _) = finish(engine(&hall, &arrivals, models(Model::Reynolds), 1, None));
        let samples = featurize(&tracks, &hall, Settings::default()).unwrap().samples;
        Library::build_default_trees(&[("samples".as_ref(), &samples)], Method::DEFAULT).unwrap()
    });
    &LIBRARY
}
