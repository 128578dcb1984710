//! Situations in which simulators are known to fail, for each model.

mod common;

use common::{arrival, engine, engine_with, finish, floor, models, random_crowd, run_all};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use flaneur_base::Vec2;
use flaneur_continuous::{Ending, Model, Motion, Tuning, View};
use flaneur_geometry::Floor;
use flaneur_learn::Rng;
use flaneur_tracks::{Arrival, Id, Track};
use rand::{RngExt, SeedableRng};

/// Two rooms, and a 0.8 m door in the 2 cm wall between them.
fn two_rooms() -> Floor {
    floor(
        "POLYGON ((0 0, 6 0, 6 2.6, 6.02 2.6, 6.02 0, 12 0, 12 6, 6.02 6, 6.02 3.4, 6 3.4, 6 6, 0 6, 0 0))",
    )
}

fn closest(a: &Track, b: &Track) -> f64 {
    let together = a.times.iter().filter(|&&t| (b.start()..=b.end()).contains(&t));
    together.map(|&t| a.at(t).distance(b.at(t))).fold(f64::INFINITY, f64::min)
}

fn assert_all_arrive_within(seconds: f64, floor: &Floor, arrivals: &[Arrival]) {
    for (model, _, outcome) in run_all(floor, arrivals, 1) {
        assert!(
            outcome.ending == Ending::AllArrived && outcome.end < seconds,
            "{model:?}: {outcome:?}"
        );
    }
}

#[test]
fn a_lone_walker_keeps_its_pace() {
    for (_, tracks, _) in run_all(&Floor::open(), &[arrival(1, 0.0, (0.0, 0.0), (40.0, 0.0))], 1) {
        let track = &tracks.tracks[0];
        assert!((28.0..34.0).contains(&track.end()), "{}", track.end());
        assert!(track.last_point().distance(Vec2::X * 40.0) < 0.2);
    }
}

#[test]
fn a_start_at_rest_is_no_reason_to_crawl() {
    let at_rest = Arrival { velocity: Vec2::ZERO, ..arrival(1, 0.0, (0.0, 0.0), (20.0, 0.0)) };
    assert_all_arrive_within(24.0, &Floor::open(), &[at_rest]);
}

#[test]
fn a_goal_a_hair_from_a_corner_is_reached() {
    for goal in [(11.9999, 0.0001), (6.0201, 2.6001), (6.0201, 0.0001)] {
        assert_all_arrive_within(16.0, &two_rooms(), &[arrival(1, 0.0, (1.0, 1.0), goal)]);
    }
}

#[test]
fn a_round_pillar_dead_ahead_stalls_nobody() {
    let rim = (0..=48).map(|i| Vec2::from_angle(f64::from(i % 48) * 7.5f64.to_radians()) + 5.0);
    let rim: Vec<_> = rim.map(|p| format!("{} {}", p.x, p.y)).collect();
    let hall = floor(&format!("POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), ({}))", rim.join(", ")));
    assert_all_arrive_within(9.5, &hall, &[arrival(1, 0.0, (1.0, 5.0), (9.0, 5.0))]);
}

#[test]
fn a_tie_head_on_in_a_doorway_is_broken() {
    let pair =
        [arrival(1, 0.0, (2.01, 3.0), (10.01, 3.0)), arrival(2, 0.0, (10.01, 3.0), (2.01, 3.0))];
    for seed in 1..=4 {
        for (model, tracks, outcome) in run_all(&two_rooms(), &pair, seed) {
            assert!(
                outcome.ending == Ending::AllArrived && outcome.end < 15.0,
                "{model:?}: {outcome:?}"
            );
            assert!(closest(&tracks.tracks[0], &tracks.tracks[1]) > 0.2, "{model:?}");
        }
    }
}

#[test]
fn two_people_who_meet_along_a_wall_get_past_each_other() {
    let pair =
        [arrival(1, 0.0, (1.0, 0.12), (3.6, 0.09)), arrival(2, 0.0, (5.0, 0.12), (2.4, 0.08))];
    assert_all_arrive_within(25.0, &two_rooms(), &pair);
}

#[test]
fn a_jam_against_a_thin_wall_clears_through_the_door() {
    let spot = |i: i64| Vec2::new((i % 10) as f64, (i / 10) as f64) * 0.5 + 0.75;
    let crowd: Vec<_> = (0..100).map(|i| arrival(i, 0.0, spot(i), (11.0, spot(i).y))).collect();
    assert_all_arrive_within(150.0, &two_rooms(), &crowd);
}

#[test]
fn people_on_either_side_of_a_thin_wall_do_not_react() {
    let (up, down) =
        (arrival(1, 0.0, (5.85, 0.2), (5.85, 2.2)), arrival(2, 0.0, (6.17, 2.0), (6.17, 0.3)));
    let alone = run_all(&two_rooms(), std::slice::from_ref(&up), 1);
    for ((_, alone, _), (_, both, _)) in alone.iter().zip(run_all(&two_rooms(), &[up, down], 1)) {
        assert_eq!(alone.tracks[0], both.tracks[0]);
    }
}

#[test]
fn map_coordinates_and_unix_times_work() {
    let origin = Vec2::new(4.1e5, 5.6e6);
    let far = arrival(1, 1.7e9 + 0.25, origin, origin + Vec2::X * 13.0);
    for (model, tracks, outcome) in run_all(&Floor::open(), &[far], 1) {
        assert_eq!((tracks.tracks[0].start(), tracks.tracks[0].points[0]), (1.7e9 + 0.25, origin));
        assert!((9.0..11.5).contains(&(outcome.end - outcome.start)), "{model:?}: {outcome:?}");
    }
}

#[test]
fn everyone_arrives_on_random_floors() {
    for seed in 0..12 {
        let mut rng = Rng::seed_from_u64(seed);
        let mut text = String::from("POLYGON ((0 0, 13 0, 13 13, 0 13, 0 0)");
        for cell in 0..9 {
            let corner = Vec2::new(f64::from(cell % 3), f64::from(cell / 3)) * 4.0 + 1.0;
            let [a, b, c] = [(); 3].map(|()| corner + Vec2::new(rng.random(), rng.random()) * 3.2);
            text += &format!(", ({})", [a, b, c, a].map(|p| format!("{} {}", p.x, p.y)).join(", "));
        }
        let floor = floor(&(text + ")"));
        assert_all_arrive_within(90.0, &floor, &random_crowd(&floor, 100, 10.0, &mut rng));
    }
}

#[test]
fn the_second_on_one_spot_waits() {
    let pair = [1, 2].map(|id| arrival(id, 5.0, (1.0, 1.0), (5.0, 1.0)));
    for (model, tracks, outcome) in run_all(&two_rooms(), &pair, 1) {
        let delay = tracks.tracks[1].start() - tracks.tracks[0].start();
        assert!((0.19..0.41).contains(&delay) && outcome.delayed == 1, "{model:?}: {outcome:?}");
        assert!((outcome.longest_delay - delay).abs() < 1e-9);
    }
}

#[test]
fn a_deadlock_in_a_slit_is_reported() {
    // There is no room to pass, and far too little to back out before the other comes.
    let slit = floor("POLYGON ((0 0, 20 0, 20 0.32, 0 0.32, 0 0))");
    let pair =
        [arrival(1, 0.0, (1.0, 0.16), (19.0, 0.16)), arrival(2, 0.0, (19.0, 0.16), (1.0, 0.16))];
    for (model, _, outcome) in run_all(&slit, &pair, 1) {
        // They meet after 7 s, and the run ends a minute after their last progress.
        assert_eq!(outcome.ending, Ending::Deadlock, "{model:?}: {outcome:?}");
        // Sensor agents slow down beside walls, so they meet later.
        let ends = if model == Model::Sensor { 75.0..85.0 } else { 66.0..75.0 };
        assert!(ends.contains(&outcome.end), "{model:?}: {outcome:?}");
        assert_eq!(outcome.not_arrived, [Id::Number(1), Id::Number(2)], "{model:?}");
        assert!(outcome.overloads[0].seconds > 50.0, "{model:?}: {outcome:?}");
    }
}

/// A model, under a crowd that sweeps everyone south for the first seconds.
#[derive(Clone)]
struct Swept<M>(M);

impl<M: Motion> Motion for Swept<M> {
    /// The model's state, and the ticks so far.
    type AgentState = (M::AgentState, Arc<AtomicU32>);
    type Scratch = M::Scratch;

    fn decides_by_step(&self, (state, _): &Self::AgentState) -> bool {
        self.0.decides_by_step(state)
    }

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Self::AgentState {
        (self.0.enter(arrival, rng), Arc::default())
    }

    fn decide(
        &self,
        view: &View,
        (state, _): &mut Self::AgentState,
        rng: &mut Rng,
        scratch: &mut M::Scratch,
    ) -> Vec2 {
        self.0.decide(view, state, rng, scratch)
    }

    fn guard(
        &self,
        view: &View,
        (state, ticks): &Self::AgentState,
        decided: Vec2,
        scratch: &mut M::Scratch,
    ) -> Vec2 {
        match ticks.fetch_add(1, Ordering::Relaxed) {
            0..40 => Vec2::new(0.0, -1.5),
            40..80 => Vec2::new(1.5, 0.0),
            _ => self.0.guard(view, state, decided, scratch),
        }
    }
}

#[test]
fn an_agent_swept_out_of_sight_of_its_route_finds_another() {
    // The sweep ends in a blind alley, right under the straight way to the goal.
    let hall = floor("POLYGON ((0 0, 9 0, 9 4, 3 4, 3 4.1, 14 4.1, 14 10, 0 10, 0 0))");
    let walker = [arrival(1, 0.0, (1.5, 8.0), (13.0, 8.0))];
    for model in Model::ALL {
        let (tracks, outcome) = finish(engine(&hall, &walker, Swept(models(model)), 1, None));
        assert!(tracks.tracks[0].at(8.0).distance(Vec2::new(7.5, 2.0)) < 0.1);
        assert!(
            outcome.ending == Ending::AllArrived && outcome.end < 28.0,
            "{model:?}: {outcome:?}"
        );
    }
}

#[test]
fn the_way_a_polygon_is_listed_changes_no_track() {
    let clockwise = floor(
        "POLYGON ((0 6, 6 6, 6 3.4, 6.02 3.4, 6.02 6, 12 6, 12 6, 12 0, 6.02 0, 6.02 2.6, 6 2.6, 6 0, 0 0, 0 6))",
    );
    let crowd = random_crowd(&clockwise, 12, 3.0, &mut Rng::seed_from_u64(1));
    assert!(run_all(&clockwise, &crowd, 1) == run_all(&two_rooms(), &crowd, 1));
}

#[test]
fn one_seed_gives_the_same_tracks_on_1_and_on_8_threads() {
    let hall = floor("POLYGON ((0 0, 20 0, 20 14, 0 14, 0 0), (8 4, 12 4, 12 9, 8 4))");
    let crowd = random_crowd(&hall, 150, 2.0, &mut Rng::seed_from_u64(1));
    let on = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run_all(&hall, &crowd, seed))
    };
    // The library is built once, and not inside one of these pools.
    common::library();
    assert!(on(1, 1) == on(8, 1));
}

/// 36 people in each of the two rooms, who all want to get to the other room.
fn two_crowds() -> Vec<Arrival> {
    let person = |id: i64| {
        let west = Vec2::new((id % 6) as f64 * 0.8, (id / 6 % 6) as f64 * 0.8) + 1.0;
        let east = west + Vec2::X * 6.0;
        if id < 36 { arrival(id, 0.0, west, east) } else { arrival(id, 0.0, east, west) }
    };
    (0..72).map(person).collect()
}

#[test]
fn two_crowds_that_meet_in_a_door_get_past_each_other() {
    assert_all_arrive_within(300.0, &two_rooms(), &two_crowds());
}

#[test]
fn each_parameter_against_deadlock_changes_a_jam() {
    let tracks = |model, deadlock| {
        finish(engine_with(&two_rooms(), &two_crowds(), models(model), deadlock, 1, Some(30.0))).0
    };
    let mut names = Vec::new();
    Tuning::default().for_each_parameter(|parameter| names.push(parameter.name.clone()));
    names.retain(|name| name.starts_with("deadlock."));
    assert_eq!(names.len(), 12);
    for name in names {
        let mut tuning = Tuning::default();
        tuning.for_each_parameter(|parameter| {
            parameter.value *= if parameter.name == name { 1.4 } else { 1.0 }
        });
        let model = if name.contains("guard") { Model::Learned } else { Model::Orca };
        assert!(tracks(model, tuning.deadlock) != tracks(model, Default::default()), "{name}");
    }
}
