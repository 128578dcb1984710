//! Simulated people enter, behave and leave as their scenario says.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::scratch::{Scratch, project};

const HALL: &str = "floor.outline = [0, 0, 20, 10]
doors = { west = [0, 4, 0, 6], east = [20, 4, 20, 6], north = [4, 10, 5, 10] }
zones = { left = [1, 1, 7, 9], strip = [12, 0, 13, 10] }
";

/// Returns the flags that select each motion model. It first builds the learned model's library,
/// from a simulated crowd.
pub fn every_model(scratch: &Scratch) -> [&'static str; 5] {
    scratch.copy(project("data/scenarios/crossing.toml"), "lesson.toml");
    scratch.run("sim run lesson.toml --duration 180 -o lesson.parquet");
    scratch.run("tracks featurize lesson.parquet --floor lesson.toml -o samples.parquet");
    scratch.run("learn build-library samples.parquet -o library");
    [
        "--library library",
        "--model reynolds",
        "--model social-force",
        "--model orca",
        "--model sensor",
    ]
}

/// Simulates the scenario `text` in the hall, writes its tracks to `out.csv`, and returns its figures.
fn run_in_hall(scratch: &Scratch, text: &str, flags: &str) -> Value {
    scratch.write("s.toml", format!("version = 1\n{HALL}{text}"));
    scratch.json(&format!("sim run s.toml {flags} -o out.csv"))
}

/// When and where a person entered a state.
#[derive(Debug)]
struct StateChange {
    state: String,
    time: f64,
    x: f64,
}

/// Reads each person's changes of state from `out.csv`, by their id.
fn state_changes(scratch: &Scratch) -> BTreeMap<u32, Vec<StateChange>> {
    let mut by_person = BTreeMap::<_, Vec<StateChange>>::new();
    for row in scratch.rows("out.csv") {
        let changes = by_person.entry(row["id"].parse().unwrap()).or_default();
        if changes.last().is_none_or(|last| last.state != row["state"]) {
            let [time, x] = ["t", "x"].map(|column| row[column].parse().unwrap());
            changes.push(StateChange { state: row["state"].clone(), time, x });
        }
    }
    by_person
}

/// Returns the figure at a JSON pointer, which must be a number.
fn number(figures: &Value, pointer: &str) -> f64 {
    figures
        .pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("{pointer} in {figures:#}"))
}

/// Returns the distance between two points of tracks, whatever their times.
fn distance([_, from_x, from_y]: [f64; 3], [_, to_x, to_y]: [f64; 3]) -> f64 {
    (to_x - from_x).hypot(to_y - from_y)
}

#[test]
fn each_kind_of_transition_fires_when_it_should() {
    let scratch = Scratch::new();
    let text = r#"alarm = 50
        spots = { start = [2, 5], seat = [16, 5] }
        kinds.one.pace = 1
        sources = [{ at = "start", count = 1, state = "a" }]
        [states]
        a.next = [{ after = 3, to = "b" }]
        b = { target = "seat", next = [{ in = "strip", to = "c" }] }
        c = { target = "same", next = [{ arrived = true, to = "d" }] }
        d = { target = "same", next = [{ crowded = 0.1, to = "leave" }, { stayed = 4, uncrowded = 0.1, to = "e" }] }
        e.next = [{ chance = 0, to = "leave" }, { time = 40, to = "f" }]
        f.next = [{ alarm = true, to = "g" }]
        g = { target = "east", gait = "run" }"#;
    let run = run_in_hall(&scratch, text, "--model orca");
    let changes = state_changes(&scratch);
    let [_, b, c, d, e, f, g] = &changes[&1][..] else { panic!("{changes:?}") };
    for (found, expected) in [
        (b.time, 3.0),
        (c.x, 12.0),
        (d.x, 15.85),
        (e.time - d.time, 4.0),
        (f.time, 40.0),
        (g.time, 50.0),
    ] {
        assert!((found - expected).abs() < 0.25, "{found} for {expected}");
    }
    // After the alarm, the person runs the last four metres.
    assert!((1.0..2.5).contains(&number(&run, "/evacuation_time")), "{run:#}");
    let gaits: Vec<_> =
        scratch.rows("out.csv").into_iter().map(|row| row["gait"].clone()).collect();
    assert_eq!(
        Vec::from_iter(gaits.chunk_by(|gait, next| gait == next).map(|stretch| &stretch[0])),
        ["stand", "walk", "stand", "run"]
    );
}

#[test]
fn people_who_are_stuck_or_crowded_change_their_state() {
    let scratch = Scratch::new();
    for condition in ["stuck = 3", "crowded = 1.5"] {
        let text = format!(
            r#"sources = [{{ at = "left", count = 150, state = "a" }}]
            states.a = {{ target = "north", next = [{{ {condition}, to = "b" }}] }}
            states.b.target = "east""#
        );
        let run = run_in_hall(&scratch, &text, "--model social-force");
        let (east, north) = (number(&run, "/exits/0/people"), number(&run, "/exits/1/people"));
        assert!(
            east + north == 150.0 && east > 10.0 && north >= 1.0,
            "{condition}: {east} {north}"
        );
    }
}

#[test]
fn exits_are_chosen_by_distance_weight_chance_or_congestion() {
    let scratch = Scratch::new();
    // Returns how many people leave by the east door, and the evacuation time.
    let evacuate = |choice: &str| {
        let text = format!(
            r#"sources = [{{ at = "left", count = 180, state = "a" }}]
            states = {{ a = {{ {choice} }}, b.target = "east" }}"#
        );
        let run = run_in_hall(&scratch, &text, "--model social-force");
        let east = run["exits"].as_array().unwrap().iter().find(|exit| exit["name"] == "east");
        (east.map_or(0.0, |exit| number(exit, "/people")), number(&run, "/evacuation_time"))
    };
    let (east_by_distance, time_by_distance) =
        evacuate(r#"target = ["north", "east"], choose = "distance""#);
    let (east_by_congestion, time_by_congestion) =
        evacuate(r#"target = ["north", "east"], choose = "congestion""#);
    assert!(
        east_by_distance == 0.0
            && east_by_congestion > 80.0
            && time_by_congestion < 0.6 * time_by_distance,
        "{east_by_congestion} {time_by_congestion} {time_by_distance}"
    );
    for choice in [
        "target = { north = 1, east = 3 }",
        r#"target = "north", next = [{ chance = 0.75, after = 0.5, to = "b" }]"#,
    ] {
        // Three quarters of 180 people should go east, to within three standard deviations.
        let (east, _) = evacuate(choice);
        assert!((east - 135.0).abs() < 18.0, "{choice}");
    }
}

#[test]
fn three_people_take_three_waiting_places_and_a_fourth_waits_for_one() {
    let scratch = Scratch::new();
    let text = r#"spots.seats = [[15, 4], [15, 5], [15, 6]]
        sources = [{ at = "west", per-minute = 600, count = 4, state = "sitting" }]
        states.sitting = { target = "seats", next = [{ stayed = 30, to = "leaving" }] }
        states.leaving.target = "east""#;
    for model in every_model(&scratch) {
        assert_eq!(run_in_hall(&scratch, text, model)["arrived"], 4, "{model}");
        let tracks = scratch.tracks("out.csv");
        let at_30 = Vec::from_iter(
            tracks.values().map(|track| *track.iter().find(|[time, ..]| *time >= 30.0).unwrap()),
        );
        for seat_y in [4.0, 5.0, 6.0] {
            assert_eq!(
                at_30.iter().filter(|&&point| distance(point, [0.0, 15.0, seat_y]) < 0.3).count(),
                1,
                "{model}: {at_30:?}"
            );
        }
        let [_, fourth_x, _] = at_30[3];
        assert!(fourth_x < 2.0, "{model}");
    }
}

#[test]
fn companions_walk_together_and_kinds_keep_their_own_models() {
    let scratch = Scratch::new();
    let text = r#"kinds.family.party = 3
        sources = [{ at = "west", per-minute = 30, count = 30, to = "east" }, { at = "east", per-minute = 30, count = 30, to = "west" }]"#;
    for model in every_model(&scratch) {
        assert_eq!(run_in_hall(&scratch, text, model)["arrived"], 60, "{model}");
        let tracks = scratch.tracks("out.csv");
        let gaps = (0..20).flat_map(|party| {
            let [first, third] = [1, 3].map(|member| &tracks[&(3 * party + member).to_string()]);
            first.iter().zip(third).map(|(&from, &to)| distance(from, to))
        });
        let gaps = Vec::from_iter(gaps);
        let near = gaps.iter().filter(|&&gap| gap < 1.8).count();
        assert!(near as f64 > 0.9 * gaps.len() as f64, "{model}: {near} of {}", gaps.len());
    }

    let text = r#"kinds = { a.model = "learned", b.model = "reynolds", c.model = "orca", d.model = "sensor", e = {} }
        sources = [{ at = "left", count = 60, kind = ["a", "b", "c", "d", "e"], to = ["east", "north"] }]"#;
    let run = run_in_hall(&scratch, text, "--model social-force --library library");
    assert!(run["arrived"] == 60 && number(&run, "/queries") > 100.0);
    assert!(
        run["notes"][0].as_str().unwrap().ends_with("keep their own model: `a`, `b`, `c`, `d`")
    );
    assert_eq!(scratch.json("tracks info out.csv")["kinds"].as_array().unwrap().len(), 5);
    let bytes = scratch.bytes("out.csv");
    for threads in [1, 8] {
        run_in_hall(
            &scratch,
            text,
            &format!("--model social-force --library library --threads {threads}"),
        );
        assert!(bytes == scratch.bytes("out.csv"));
    }
}

#[test]
fn a_queue_is_served_in_order_by_all_servers_and_obeys_littles_law() {
    let scratch = Scratch::new();
    let text = r#"services.desk = { servers = [[18, 2], [18, 1]], queue = [[16, 1.5], [8, 1.5]], time = 20 }
        sources = [{ at = "west", per-minute = 12, count = 40, state = "coming" }]
        [states]
        coming = { target = "desk", next = [{ service = "joining", to = "waiting" }] }
        waiting = { target = "same", next = [{ service = "called", to = "buying" }] }
        buying = { target = "same", next = [{ served = true, to = "leaving" }] }
        leaving.target = "east""#;
    for model in every_model(&scratch) {
        let run = run_in_hall(&scratch, text, model);
        let (desk, seconds) = (&run["services"][0], number(&run, "/end"));
        assert!(
            desk["served"] == 40 && number(desk, "/service/mean").round() == 20.0,
            "{model}: {desk:#}"
        );
        // By Little's law, the mean length of the queue is the arrival rate times the mean wait.
        let expected_queue = 40.0 / seconds * number(desk, "/wait/mean");
        assert!((number(desk, "/mean_queue") / expected_queue - 1.0).abs() < 0.01);
        // One server alone would need 800 s.
        assert!(seconds < 560.0, "{model}: {seconds}");
        assert!(run["notes"].to_string().contains("outgrew its 11 places"));
        let mut turns = Vec::new();
        for changes in state_changes(&scratch).values() {
            let [_, joined, called, ..] = &changes[..] else { panic!("{model}: {changes:?}") };
            turns.push((joined.time, called.time));
        }
        turns.sort_by(|turn, other| turn.partial_cmp(other).unwrap());
        assert!(turns.is_sorted_by_key(|&(_joined, called)| called), "{model}");
    }
    let balking = text.replace(
        "next = [{ service = \"joining\"",
        "next = [{ queue = 3, to = \"leaving\" }, { service = \"joining\"",
    );
    let desk = &run_in_hall(&scratch, &balking, "--model orca")["services"][0];
    assert!(number(desk, "/longest_queue") <= 4.0 && number(desk, "/served") < 30.0, "{desk:#}");
}

#[test]
fn the_throughput_is_what_busy_servers_can_serve() {
    let scratch = Scratch::new();
    // A customer takes 340 s, and a few more to walk up. Each of the two servers thus finishes five
    // in half an hour and is busy with a sixth, which makes 20 an hour. Two customers still wait.
    let text = r#"duration = 1800
        services.desk = { servers = [[18, 2], [18, 1]], queue = [[16, 1.5], [8, 1.5]], time = 340 }
        sources = [{ at = "west", per-minute = 30, count = 14, state = "coming" }]
        states.coming = { target = "desk", next = [{ served = true, to = "leaving" }] }
        states.leaving.target = "east""#;
    for model in every_model(&scratch) {
        let run = run_in_hall(&scratch, text, model);
        let desk = &run["services"][0];
        assert!(run["arrived"] == 10 && desk["served"] == 10, "{model}: {run:#}");
        assert!((number(desk, "/throughput_per_hour") - 20.0).abs() < 1e-6, "{model}: {desk:#}");
        assert!(number(desk, "/utilisation") > 0.98, "{model}: {desk:#}");
    }
}

#[test]
fn an_hour_of_running_into_a_corner_keeps_every_position_finite_and_inside() {
    let scratch = Scratch::new();
    let text = r#"duration = 3600
        spots = { a = [10, 5], b = [19.7, 9.7] }
        kinds.fast.pace = 6
        sources = [{ at = "left", count = 8, state = "there" }]
        states.there = { target = "a", next = [{ arrived = true, to = "back" }] }
        states.back = { target = "b", next = [{ arrived = true, to = "there" }] }"#;
    for model in every_model(&scratch) {
        let run = run_in_hall(&scratch, text, model);
        assert!(
            run["ending"] == "time_up" && number(&run, "/states/0/stay/count") > 500.0,
            "{model}: {run:#}"
        );
        let is_inside = |[_, x, y]: &[f64; 3]| (-0.6..20.6).contains(x) && (0.0..10.6).contains(y);
        assert!(scratch.tracks("out.csv").values().flatten().all(is_inside), "{model}");
    }
}

#[test]
fn a_derived_scenario_has_the_demand_that_made_the_tracks() {
    let scratch = Scratch::new();
    let text = r#"kinds.one.pace = { mean = 1.1, sd = 0.15 }
        spots.benches = [[10, 1], [10.7, 1], [11.4, 1]]
        sources = [
          { at = "west", per-minute = [[0, 5], [900, 15], [1800, 0]], to = { east = 3, north = 1 } },
          { at = "east", per-minute = 2, until = 1800, state = "resting" },
        ]
        states.resting = { target = "benches", next = [{ stayed = 20, to = "leaving" }] }
        states.leaving.target = "west""#;
    let run = run_in_hall(&scratch, text, "--model orca");
    let found = scratch.json("tracks demand out.csv --floor s.toml -o derived.toml");
    // Returns the number of the derived gate whose zone begins near `x`.
    let gate_at = |x: f64| {
        found["gates"]
            .as_array()
            .unwrap()
            .iter()
            .position(|gate| (number(gate, "/zone/0") - x).abs() < 1.5)
            .unwrap()
    };
    let (west, east, north) = (gate_at(-0.5), gate_at(19.5), gate_at(4.0));
    for (to, exit) in [(west, 0), (east, 1), (north, 2)] {
        let trips: f64 = (0..3).map(|from| number(&found, &format!("/trips/{from}/{to}"))).sum();
        assert!((trips - number(&run, &format!("/exits/{exit}/people"))).abs() <= 2.0, "{found:#}");
    }
    assert!(
        (number(&found, "/pace/0") - 1.1).abs() < 0.03
            && (number(&found, "/pace/1") - 0.15).abs() < 0.03
    );
    assert!(
        (number(&found, "/stops/0/stay/0") - 20.0).abs() < 2.0
            && number(&found, "/stops/0/people")
                >= number(&found, &format!("/trips/{east}/{west}")) - 2.0
    );
    let rates = found["gates"][west]["rates"].as_array().unwrap();
    // Each period is a pair of its start time and its rate.
    let mean_rate = |periods: &[Value]| {
        periods.iter().map(|period| number(period, "/1")).sum::<f64>() / periods.len() as f64
    };
    let (early, late) = rates[..rates.len() - 1].split_at(rates.len() / 2);
    assert!(
        (mean_rate(early) - 5.0).abs() < 2.0 && (mean_rate(late) - 15.0).abs() < 2.5,
        "{rates:?}"
    );

    // Run the derived scenario as it is, and then with twice as many people and a wall in their way.
    let again = scratch.json("sim run derived.toml --model orca -o again.csv");
    let changed = scratch.text("derived.toml").replace("multiply = 1 ", "multiply = 2 ");
    scratch.write(
        "changed.toml",
        changed.replace("obstacles = []", "obstacles = [[14, 0, 14.2, 8.5]]"),
    );
    let twice = scratch.json("sim run changed.toml --model orca -o twice.csv");
    let ratio = |figures: &Value, reference: &Value, pointer| {
        number(figures, pointer) / number(reference, pointer)
    };
    assert!(
        (ratio(&again, &run, "/people") - 1.0).abs() < 0.15
            && (ratio(&again, &run, "/journey/mean") - 1.0).abs() < 0.1
    );
    assert!(
        (ratio(&twice, &run, "/arrived") - 2.0).abs() < 0.25
            && ratio(&twice, &again, "/journey/mean") > 1.04
    );
}

#[test]
fn people_who_start_in_their_target_zone_walk_to_a_spot_in_it() {
    let text = r#"sources = [{ at = "left", count = 40, to = "left" }]"#;
    let run = run_in_hall(&Scratch::new(), text, "--model orca");
    // Two random points of a 6 × 8 m rectangle are 3.7 m apart on average.
    assert!((2.0..4.5).contains(&number(&run, "/journey/mean")), "{run:#}");
}
