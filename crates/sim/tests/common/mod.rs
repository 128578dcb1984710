//! Shared by the tests. Each uses only a part.
#![allow(dead_code)]

use std::sync::LazyLock;

use flaneur_base::{Result, Vec2};
use flaneur_floor::{Floor, Planner};
use flaneur_learn::{Library, Method, Preset, Rng, featurize};
use flaneur_perception::Settings;
use flaneur_sim::{Demand, Learned, Motion, Outcome, Reynolds, Sink, simulate};
use flaneur_tracks::{Arrival, Id, Source, Track, Tracks};
use rand::{RngExt, SeedableRng};

#[derive(Default)]
struct Collector(std::collections::BTreeMap<Id, Track>);

impl Sink for Collector {
    fn row(&mut self, id: &Id, time: f64, point: Vec2) -> Result<()> {
        let track = self.0.entry(id.clone()).or_insert_with(|| Track::new(id.clone(), []));
        assert!(point.is_finite() && track.times.last().is_none_or(|&last| last < time));
        track.push(time, point, None);
        Ok(())
    }
}

pub fn floor(text: &str) -> Floor {
    Floor::from_wkt(text).unwrap()
}

/// Enters at 1.3 m/s, heading straight for the goal.
pub fn arrival(id: i64, time: f64, from: impl Into<Vec2>, goal: impl Into<Vec2>) -> Arrival {
    let (position, goal) = (from.into(), goal.into());
    let velocity = (goal - position).normalize_or_zero() * 1.3;
    Arrival { id: Id::Number(id), time, position, velocity, goal, gait: None, line: None }
}

/// Also checks what the engine promises of every run: nobody touches a wall.
pub fn run(
    demand: &Demand,
    floor: &Floor,
    motion: &impl Motion,
    seed: u64,
    duration: Option<f64>,
) -> (Tracks, Outcome) {
    let mut sink = Collector::default();
    let outcome = simulate(demand, motion, seed, duration, &mut sink).unwrap();
    let table = Tracks {
        tracks: sink.0.into_values().collect(),
        gaits: Vec::new(),
        source: Source::Simulated,
    };
    for track in &table.tracks {
        assert!(floor.contains(track.points[0]), "{} starts off the floor", track.id);
        assert!(
            track.points.windows(2).all(|p| floor.sees(p[0], p[1])),
            "{} crosses a wall",
            track.id
        );
    }
    (table, outcome)
}

/// The runs of the Reynolds model and of the learned one.
pub fn run_both(floor: &Floor, arrivals: &[Arrival], seed: u64) -> [(Tracks, Outcome); 2] {
    let planner = Planner::new(floor);
    let demand = Demand::new(&planner, arrivals.to_vec(), &mut Vec::new()).unwrap();
    let learned = Learned::new(library(), Preset::Default, &demand).unwrap();
    [run(&demand, floor, &Reynolds, seed, None), run(&demand, floor, &learned, seed, None)]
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
        let (tracks, _) = run(&demand, &hall, &Reynolds, 1, None);
        let samples = featurize(&tracks, &hall, Settings::default()).unwrap().samples;
        let folder = tempfile::tempdir().unwrap();
        let sets = [("samples".as_ref(), &samples)];
        Library::create(&folder.path().join("library"), &sets, Method::DEFAULT).unwrap()
    });
    &LIBRARY
}
