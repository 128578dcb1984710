//! Crowds past the capacity of their floor: bodies keep apart, nothing locks, and the run says so.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use flaneur_base::{Rng, Vec2};
use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::scenarios::every_model;
use crate::scratch::{Scratch, number};

/// Two crowds of 60 meet in a doorway of 0.9 m, in a wall from x = 10 to x = 10.2.
const DOORWAY: &str = r#"version = 1
floor.outline = [0, 0, 20, 8]
floor.obstacles = [[10, 0, 10.2, 3.55], [10, 4.45, 10.2, 8]]
zones = { left = [2, 1, 7, 7], right = [13, 1, 18, 7], west = [0, 0, 1, 8], east = [19, 0, 20, 8] }
sources = [{ at = "left", to = "east", count = 60 }, { at = "right", to = "west", count = 60 }]"#;

/// Twice as many people as can pass come from both ends of a 2 m corridor.
const CORRIDOR: &str = r#"version = 1
floor.outline = [0, 0, 24, 2]
zones = { west = [0, 0, 3, 2], east = [21, 0, 24, 2] }
sources = [
  { at = "west", to = "east", per-minute = 220, count = 110 },
  { at = "east", to = "west", per-minute = 220, count = 110 },
]"#;

/// Four streams meet where two 2 m corridors cross, at (10, 10).
const CROSSING: &str = r#"version = 1
floor.outline = "POLYGON ((0 9, 9 9, 9 0, 11 0, 11 9, 20 9, 20 11, 11 11, 11 20, 9 20, 9 11, 0 11, 0 9))"
zones = { west = [0, 9, 2, 11], east = [18, 9, 20, 11], south = [9, 0, 11, 2], north = [9, 18, 11, 20] }
sources = [
  { at = "west", to = "east", per-minute = 120, count = 50 },
  { at = "east", to = "west", per-minute = 120, count = 50 },
  { at = "south", to = "north", per-minute = 120, count = 50 },
  { at = "north", to = "south", per-minute = 120, count = 50 },
]"#;

/// How tightly a crowd was packed at its worst.
#[derive(Debug)]
struct Packing {
    /// The most people per m² within 1 m of a person.
    peak_density: f64,
    /// The least distance between two people's centres, in metres.
    least_distance: f64,
}

/// Measures the packing of `out.csv` twice a second.
fn worst_packing(scratch: &Scratch) -> Packing {
    let mut frames = BTreeMap::<u32, Vec<Vec2>>::new();
    for &[time, x, y] in scratch.tracks("out.csv").values().flatten() {
        if (2.0 * time).fract() == 0.0 {
            frames.entry((2.0 * time) as u32).or_default().push(Vec2::new(x, y));
        }
    }
    let mut worst = Packing { peak_density: 0.0, least_distance: f64::INFINITY };
    for frame in frames.values() {
        for (index, person) in frame.iter().enumerate() {
            let distances = frame.iter().map(|&other| person.distance(other));
            let nearby = distances.clone().filter(|&metres| metres < 1.0).count();
            worst.peak_density = worst.peak_density.max(nearby as f64 / PI);
            worst.least_distance = distances.take(index).fold(worst.least_distance, f64::min);
        }
    }
    worst
}

/// Runs a scenario, and checks that everyone leaves and that bodies keep apart.
#[track_caller]
fn run_safely(scratch: &Scratch, text: &str, flags: &str) -> (Value, Packing) {
    scratch.write("s.toml", text);
    let run = scratch.json(&format!("sim run s.toml {flags} --duration 900 -o out.csv"));
    assert!(run["ending"] == "all_arrived" && run["without_way"] == 0, "{flags}\n{text}\n{run:#}");
    let packing = worst_packing(scratch);
    assert!(
        packing.peak_density <= 8.0 && packing.least_distance >= 0.15,
        "{flags}\n{text}\n{packing:?}"
    );
    (run, packing)
}

#[test]
fn two_crowds_get_through_one_doorway_and_the_run_says_where_they_jammed() {
    let scratch = Scratch::new();
    let unguarded = ["--library library --without guard", "--library library --preset paper"];
    for model in every_model(&scratch).into_iter().chain(unguarded) {
        let (run, packing) = run_safely(&scratch, DOORWAY, model);
        assert!(packing.peak_density > 5.0, "{model}: this is no crush: {packing:?}");
        for (id, track) in &scratch.tracks("out.csv") {
            let (&[_, first_x, _], &[_, last_x, _]) = (&track[0], track.last().unwrap());
            assert!(if first_x < 10.0 { last_x > 18.5 } else { last_x < 1.5 }, "{model}: {id}");
            for step in track.windows(2) {
                let ([time, from_x, from_y], [_, x, y]) = (step[0], step[1]);
                let is_in_room = (0.0..=20.0).contains(&x) && (0.0..=8.0).contains(&y);
                let is_at_wall = from_x.min(x) < 10.1 && from_x.max(x) >= 10.1;
                let is_in_wall = (10.0..10.2).contains(&x);
                let is_in_doorway = (3.55..=4.45).contains(&y);
                assert!(is_in_room, "{model}: {id} leaves the room at {time} s");
                assert!(
                    is_in_doorway || !(is_at_wall || is_in_wall),
                    "{model}: {id} passes through the wall at {time} s"
                );
                // Rows are 0.1 s apart, so this is 5 m/s.
                assert!(
                    (x - from_x).hypot(y - from_y) < 0.5,
                    "{model}: {id} is thrown at {time} s"
                );
            }
        }
        let jam = &run["overloads"][0];
        let from_door = (number(&jam["x"]) - 10.1).hypot(number(&jam["y"]) - 4.0);
        assert!(
            from_door < 1.5 && number(&jam["seconds"]) > 0.3 * number(&run["end"]),
            "{model}: {run:#}"
        );
        assert!(
            run["notes"].to_string().contains("overloaded: people were held up near"),
            "{run:#}"
        );
    }
}

#[test]
fn an_overloaded_corridor_and_crossing_clear() {
    let scratch = Scratch::new();
    for model in every_model(&scratch) {
        for text in [CORRIDOR, CROSSING] {
            let (run, packing) = run_safely(&scratch, text, model);
            assert!(
                packing.peak_density > 4.0 && run["overloads"][0].is_object(),
                "{model}: {run:#}"
            );
        }
    }
}

#[test]
fn an_entrance_that_people_back_up_at_is_overloaded() {
    let text = "version = 1\nfloor.outline = [0, 0, 20, 8]\nspots = { in = [3, 5], out = [19, 5] }\n\
                sources = [{ at = \"in\", to = \"out\", per-minute = 900, count = 150 }]";
    let (run, _) = run_safely(&Scratch::new(), text, "--model social-force");
    let jam = &run["overloads"][0];
    assert!((number(&jam["x"]) - 3.0).abs() < 1.0 && number(&jam["seconds"]) > 20.0, "{run:#}");
}

#[test]
fn a_floor_within_its_capacity_is_not_called_overloaded() {
    let scratch = Scratch::new();
    for model in every_model(&scratch) {
        let (run, _) = run_safely(&scratch, &CROSSING.replace("= 120", "= 12"), model);
        assert_eq!(run["overloads"], serde_json::json!([]), "{model}");
    }
}

/// Two rooms with a door between them and some furniture. Crowds cross in both directions, and
/// customers queue at a till whose line is too short.
fn random_scenario(rng: &mut Rng) -> String {
    let mut draw = |low: f64, high: f64| (rng.random_range(low..high) * 100.0).round() / 100.0;
    let (depth, door_width) = (draw(6.0, 9.0), draw(0.6, 2.0));
    let (door, wall_end) = (draw(0.3, depth - 2.3), 9.0 + draw(0.05, 1.5));
    let mut obstacles =
        format!("[9, 0, {wall_end}, {door}], [9, {}, {wall_end}, {depth}]", door + door_width);
    for left in [4.5, 12.0] {
        let (x, y) = (left + draw(0.0, 1.5), draw(2.6, depth - 2.0));
        obstacles += &format!(", [{x}, {y}, {}, {}]", x + draw(0.2, 1.8), y + draw(0.2, 1.9));
    }
    let [eastward, westward, customers] = [(); 3].map(|()| draw(5.0, 45.0).round());
    format!(
        r#"version = 1
floor = {{ outline = [0, 0, 20, {depth}], obstacles = [{obstacles}] }}
zones = {{ west = [0, 0, 4, {depth}], east = [16, 0, 20, {depth}] }}
services.till = {{ servers = [[{till}, 0.6]], queue = [[{front}, 0.8], [{back}, 0.8]], time = {time} }}
kinds.walker = {{ pace = {{ mean = {pace}, sd = 0.1 }}, party = {party} }}
sources = [
  {{ at = "west", to = "east", count = {eastward} }},
  {{ at = "east", to = "west", count = {westward} }},
  {{ at = "east", state = "buying", per-minute = {rate}, count = {customers} }},
]
states.buying = {{ target = "till", next = [{{ served = true, to = "leaving" }}] }}
states.leaving.target = "east"
"#,
        till = draw(7.0, 8.5),
        front = draw(5.0, 6.0),
        back = draw(2.0, 4.5),
        time = draw(1.0, 4.0),
        pace = draw(0.8, 1.7),
        party = draw(0.6, 2.4).round(),
        rate = draw(30.0, 200.0),
    )
}

#[test]
fn on_random_floors_no_crowd_or_queue_locks_and_bodies_keep_apart() {
    let scratch = Scratch::new();
    let models = every_model(&scratch);
    for seed in 0..6 {
        let text = random_scenario(&mut Rng::seed_from_u64(seed));
        for model in models {
            run_safely(&scratch, &text, &format!("{model} --seed {seed}"));
        }
    }
}
