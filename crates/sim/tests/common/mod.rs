//! Shared by the tests. Each uses only a part.
#![allow(dead_code)]

use std::sync::LazyLock;

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Planner};
use flaneur_learn::{Library, Method, Preset, Rng, featurize};
use flaneur_perception::Settings;
use flaneur_sim::{Collector, Demand, Model, Models, Motion, Outcome, Reynolds, Tuning, simulate};
use flaneur_tracks::{Arrival, Id, Tracks};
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

/// Also checks what the engine promises of every run: nobody touches a wall, and nothing is NaN.
pub fn run(
    demand: &Demand,
    floor: &Floor,
    motion: &impl Motion,
    seed: u64,
    duration: Option<f64>,
) -> (Tracks, Outcome) {
    let mut sink = Collector::default();
    let outcome = simulate(demand, motion, seed, duration, &mut sink).unwrap();
    let table = sink.into_tracks(Vec::new());
    for track in &table.tracks {
        assert!(
            track.points.iter().all(|own| own.is_finite())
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

pub fn models(model: Model, floor: &Floor) -> Models {
    Models::new(
        model,
        &Tuning::default(),
        floor,
        (model == Model::Learned).then(|| (library(), Preset::Default)),
    )
}

/// The run of every model.
pub fn run_all(floor: &Floor, arrivals: &[Arrival], seed: u64) -> [(Model, Tracks, Outcome); 5] {
    let planner = Planner::new(floor);
    let demand = Demand::new(&planner, arrivals.to_vec(), &mut Vec::new()).unwrap();
    Model::ALL.map(|model| {
        let (tracks, outcome) = run(&demand, floor, &models(model, floor), seed, None);
        (model, tracks, outcome)
    })
}

/// People between random points of a floor whose lower left is the origin.
pub fn random_crowd(floor: &Floor, people: i64, seconds: f64, rng: &mut Rng) -> Vec<Arrival> {
    let (planner, (_, size)) = (Planner::new(floor), floor.bounds().unwrap());
    let one = |id| loop {
        let [from, goal] = [(); 2].map(|()| Vec2::new(rng.random(), rng.random()) * size);
        if floor.contains(from) && floor.contains(goal) && planner.route(from, goal, 1.0).is_some()
        {
            let mut arrival = arrival(id, rng.random::<f64>() * seconds, from, goal);
            arrival.velocity *= rng.random_range(0.7..1.3);
            break arrival;
        }
    };
    (0..people).map(one).collect()
}

/// Learned from Reynolds agents in a hall with two obstacles.
pub fn library() -> &'static Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        let hall = floor(
            "POLYGON ((0 0, 16 0, 16 9, 0 9, 0 0), (4 2, 5 2, 5 7, 4 7, 4 2), (10 4, 13 4, 11 6, 10 4))",
        );
        let planner = Planner::new(&hall);
        let arrivals = random_crowd(&hall, 400, 100.0, &mut Rng::seed_from_u64(1));
        let demand = Demand::new(&planner, arrivals, &mut Vec::new()).unwrap();
        let (tracks, _) = run(&demand, &hall, &Reynolds::default(), 1, None);
        let samples = featurize(&tracks, &hall, Settings::default()).unwrap().samples;
        Library::in_memory(&[("samples".as_ref(), &samples)], Method::DEFAULT).unwrap()
    });
    &LIBRARY
}
