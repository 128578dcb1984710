//! People who come, behave and go as a scenario says.

use std::collections::BTreeMap;

use serde_json::Value;

use crate::scratch::{Scratch, project};

const HALL: &str = "floor.outline = [0, 0, 20, 10]
doors = { west = [0, 4, 0, 6], east = [20, 4, 20, 6], north = [4, 10, 5, 10] }
zones = { left = [1, 1, 7, 9], strip = [12, 0, 13, 10] }
";

/// The flags for each model. The library is taught by simulated agents.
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

fn play(scratch: &Scratch, text: &str, flags: &str) -> Value {
    scratch.write("s.toml", format!("version = 1\n{HALL}{text}"));
    scratch.json(&format!("sim run s.toml {flags} -o out.csv"))
}

/// For each person, each state with the time and the x at which it began.
fn stays(scratch: &Scratch) -> BTreeMap<u32, Vec<(String, f64, f64)>> {
    let mut all = BTreeMap::<_, Vec<(String, _, _)>>::new();
    for row in scratch.rows("out.csv") {
        let own = all.entry(row["id"].parse().unwrap()).or_default();
        if own.last().is_none_or(|last| last.0 != row["state"]) {
            own.push((row["state"].clone(), row["t"].parse().unwrap(), row["x"].parse().unwrap()));
        }
    }
    all
}

fn number(figures: &Value, pointer: &str) -> f64 {
    figures
        .pointer(pointer)
        .and_then(Value::as_f64)
        .unwrap_or_else(|| panic!("{pointer} in {figures:#}"))
}

fn apart(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[1] - b[1]).hypot(a[2] - b[2])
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
    let run = play(&scratch, text, "--model orca");
    let [_, b, c, d, e, f, g] = &stays(&scratch)[&1][..] else { panic!("{:?}", stays(&scratch)) };
    for (found, expected) in
        [(b.1, 3.0), (c.2, 12.0), (d.2, 15.85), (e.1 - d.1, 4.0), (f.1, 40.0), (g.1, 50.0)]
    {
        assert!((found - expected).abs() < 0.25, "{found} for {expected}");
    }
    // Four metres at a run.
    assert!((1.0..2.5).contains(&number(&run, "/evacuation_time")), "{run:#}");
    let gaits: Vec<_> =
        scratch.rows("out.csv").into_iter().map(|row| row["gait"].clone()).collect();
    assert_eq!(
        Vec::from_iter(gaits.chunk_by(|a, b| a == b).map(|own| &own[0])),
        ["stand", "walk", "stand", "run"]
    );
}

#[test]
fn who_is_stuck_or_crowded_does_something_else() {
    let scratch = Scratch::new();
    for condition in ["stuck = 3", "crowded = 1.5"] {
        let text = format!(
            r#"sources = [{{ at = "left", count = 150, state = "a" }}]
            states.a = {{ target = "north", next = [{{ {condition}, to = "b" }}] }}
            states.b.target = "east""#
        );
        let run = play(&scratch, &text, "--model social-force");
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
    let by_east = |choice: &str| {
        let text = format!(
            r#"sources = [{{ at = "left", count = 180, state = "a" }}]
            states = {{ a = {{ {choice} }}, b.target = "east" }}"#
        );
        let run = play(&scratch, &text, "--model social-force");
        let east = run["exits"].as_array().unwrap().iter().find(|own| own["name"] == "east");
        (east.map_or(0.0, |own| number(own, "/people")), number(&run, "/evacuation_time"))
    };
    let (none, by_distance) = by_east(r#"target = ["north", "east"], choose = "distance""#);
    let (some, by_congestion) = by_east(r#"target = ["north", "east"], choose = "congestion""#);
    assert!(
        none == 0.0 && some > 80.0 && by_congestion < 0.6 * by_distance,
        "{some} {by_congestion} {by_distance}"
    );
    for choice in [
        "target = { north = 1, east = 3 }",
        r#"target = "north", next = [{ chance = 0.75, after = 0.5, to = "b" }]"#,
    ] {
        // Three standard deviations.
        assert!((by_east(choice).0 - 135.0).abs() < 18.0, "{choice}");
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
        assert_eq!(play(&scratch, text, model)["arrived"], 4, "{model}");
        let tracks = scratch.tracks("out.csv");
        let at_30 = Vec::from_iter(
            tracks.values().map(|own| *own.iter().find(|row| row[0] >= 30.0).unwrap()),
        );
        for seat in [4.0, 5.0, 6.0] {
            assert_eq!(
                at_30.iter().filter(|&&own| apart(own, [0.0, 15.0, seat]) < 0.3).count(),
                1,
                "{model}: {at_30:?}"
            );
        }
        assert!(at_30[3][1] < 2.0, "{model}");
    }
}

#[test]
fn companions_walk_together_and_kinds_keep_their_own_models() {
    let scratch = Scratch::new();
    let text = r#"kinds.family.party = 3
        sources = [{ at = "west", per-minute = 30, count = 30, to = "east" }, { at = "east", per-minute = 30, count = 30, to = "west" }]"#;
    for model in every_model(&scratch) {
        assert_eq!(play(&scratch, text, model)["arrived"], 60, "{model}");
        let tracks = scratch.tracks("out.csv");
        let gaps = (0..20).flat_map(|party| {
            let [a, b] = [1, 3].map(|member| &tracks[&(3 * party + member).to_string()]);
            a.iter().zip(b).map(|(&a, &b)| apart(a, b))
        });
        let gaps = Vec::from_iter(gaps);
        let near = gaps.iter().filter(|&&gap| gap < 1.8).count();
        assert!(near as f64 > 0.9 * gaps.len() as f64, "{model}: {near} of {}", gaps.len());
    }

    let text = r#"kinds = { a.model = "learned", b.model = "reynolds", c.model = "orca", d.model = "sensor", e = {} }
        sources = [{ at = "left", count = 60, kind = ["a", "b", "c", "d", "e"], to = ["east", "north"] }]"#;
    let run = play(&scratch, text, "--model social-force --library library");
    assert!(run["arrived"] == 60 && number(&run, "/queries") > 100.0);
    assert!(
        run["notes"][0].as_str().unwrap().ends_with("keep their own model: `a`, `b`, `c`, `d`")
    );
    assert_eq!(scratch.json("tracks info out.csv")["kinds"].as_array().unwrap().len(), 5);
    let bytes = scratch.bytes("out.csv");
    for threads in [1, 8] {
        play(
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
        let run = play(&scratch, text, model);
        let (desk, seconds) = (&run["services"][0], number(&run, "/end"));
        assert!(
            desk["served"] == 40 && number(desk, "/service/mean").round() == 20.0,
            "{model}: {desk:#}"
        );
        assert!(
            (number(desk, "/mean_queue") * seconds / (40.0 * number(desk, "/wait/mean")) - 1.0)
                .abs()
                < 0.01
        );
        // One server alone would need 800 s.
        assert!(
            seconds < 560.0
                && (number(desk, "/throughput_per_hour") * seconds - 144_000.0).abs() < 1e-3,
            "{model}: {seconds}"
        );
        assert!(run["notes"].to_string().contains("outgrew its 11 places"));
        let mut people: Vec<_> =
            stays(&scratch).into_values().map(|own| (own[1].1, own[2].1)).collect();
        people.sort_by(|a, b| a.partial_cmp(b).unwrap());
        assert!(people.is_sorted_by_key(|own| own.1), "{model}");
    }
    let balking = text.replace(
        "next = [{ service = \"joining\"",
        "next = [{ queue = 3, to = \"leaving\" }, { service = \"joining\"",
    );
    let desk = &play(&scratch, &balking, "--model orca")["services"][0];
    assert!(number(desk, "/longest_queue") <= 4.0 && number(desk, "/served") < 30.0, "{desk:#}");
}

#[test]
fn an_hour_in_a_crush_gives_no_nan() {
    let scratch = Scratch::new();
    let text = r#"duration = 3600
        spots = { a = [10, 5], b = [19.7, 9.7] }
        kinds.fast.pace = 6
        sources = [{ at = "left", count = 8, state = "there" }]
        states.there = { target = "a", next = [{ arrived = true, to = "back" }] }
        states.back = { target = "b", next = [{ arrived = true, to = "there" }] }"#;
    for model in every_model(&scratch) {
        let run = play(&scratch, text, model);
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
    let run = play(&scratch, text, "--model orca");
    let found = scratch.json("tracks demand out.csv --floor s.toml -o derived.toml");
    let gate = |x: f64| {
        found["gates"]
            .as_array()
            .unwrap()
            .iter()
            .position(|own| (number(own, "/zone/0") - x).abs() < 1.5)
            .unwrap()
    };
    let (west, east, north) = (gate(-0.5), gate(19.5), gate(4.0));
    for (to, exit) in [(west, 0), (east, 1), (north, 2)] {
        let came: f64 = (0..3).map(|from| number(&found, &format!("/trips/{from}/{to}"))).sum();
        assert!((came - number(&run, &format!("/exits/{exit}/people"))).abs() <= 2.0, "{found:#}");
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
    let mean =
        |own: &[Value]| own.iter().map(|own| number(own, "/1")).sum::<f64>() / own.len() as f64;
    let (early, late) = rates[..rates.len() - 1].split_at(rates.len() / 2);
    assert!((mean(early) - 5.0).abs() < 2.0 && (mean(late) - 15.0).abs() < 2.5, "{rates:?}");

    // The same crowd, twice as many, with a wall in the way.
    let again = scratch.json("sim run derived.toml --model orca -o again.csv");
    let changed = scratch.text("derived.toml").replace("multiply = 1 ", "multiply = 2 ");
    scratch.write(
        "changed.toml",
        changed.replace("obstacles = []", "obstacles = [[14, 0, 14.2, 8.5]]"),
    );
    let twice = scratch.json("sim run changed.toml --model orca -o twice.csv");
    let ratio = |a: &Value, b: &Value, pointer| number(a, pointer) / number(b, pointer);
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
fn who_is_in_their_target_zone_already_walks_to_a_spot_in_it() {
    let text = r#"sources = [{ at = "left", count = 40, to = "left" }]"#;
    let run = play(&Scratch::new(), text, "--model orca");
    // Two random points of a 6 × 8 m rectangle are 3.7 m apart on average.
    assert!((2.0..4.5).contains(&number(&run, "/journey/mean")), "{run:#}");
}
