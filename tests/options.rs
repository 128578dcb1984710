//! The choice of way-finding, the warnings of the typed outcome, and the weights of the published
//! method.

use flaneur::{Library, Model, Person, Simulation, Site, Tracks, WayFinding};
use flaneur_learn::{GroupWeights, Method, Preset};

use crate::scratch::Scratch;

const CORNER: &str = "POLYGON ((0 0, 12 0, 12 12, 8 12, 8 4, 0 4, 0 0))";
const RUN: &str = "sim run --floor floor.wkt --arrivals arrivals.csv";
const TUNE: &str = "learn tune tracks.parquet --floor floor.wkt --hold-back 0";
const WEIGHTS: &str =
    "version = 1\npaper.motion = 2\npaper.environment = 123.456\npaper.neighbours = 0.5\n";

/// A folder in which one person is to walk round a corner.
fn corner() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("floor.wkt", CORNER);
    scratch.write("arrivals.csv", "id,t,x,y,vx,vy,goal_x,goal_y\n1,0,1,1,1.3,0,11,11\n");
    scratch
}

fn method(scratch: &Scratch, library: &str, preset: Preset) -> Method {
    flaneur_learn::Library::open(&scratch.path(library)).unwrap().method(preset)
}

#[test]
fn way_finding_is_chosen_by_a_flag_a_setter_or_the_builder() {
    let scratch = corner();
    let tracks = |flags: &str| {
        scratch.run(&format!("{RUN} --model orca {flags} -o sim.csv"));
        scratch.text("sim.csv")
    };
    let (usual, shortest) = (tracks(""), tracks("--way-finding shortest"));
    assert!(usual == tracks("--way-finding lanes") && usual != shortest);

    flaneur::Simulate::from_arrivals(scratch.path("arrivals.csv"), scratch.path("typed.csv"))
        .floor(scratch.path("floor.wkt"))
        .model(Model::Orca)
        .way_finding(WayFinding::Shortest)
        .run()
        .unwrap();
    assert!(scratch.text("typed.csv") == shortest);

    let site = Site::from_text(CORNER).unwrap();
    let duration = |way_finding| {
        let builder = Simulation::on(&site).model(Model::Orca).way_finding(way_finding);
        let mut simulation = builder.start().unwrap();
        simulation.add(Person::new([1.0, 1.0], [11.0, 11.0]).velocity([1.3, 0.0])).unwrap();
        simulation.run().unwrap().duration
    };
    assert!(duration(WayFinding::Shortest) < duration(WayFinding::Lanes));
}

#[test]
fn the_key_of_way_finding_is_spelled_as_the_flag() {
    let keys = r#"{"arrivals": "arrivals.csv", "way-finding": "shortest", "output": "sim.csv"}"#;
    serde_json::from_str::<flaneur::Simulate>(keys).unwrap();
}

#[test]
fn the_grid_refuses_a_way_finding() {
    corner().refuses(
        &format!("{RUN} --model grid --way-finding shortest -o sim.csv"),
        "--way-finding is not for the grid model",
    );
}

#[test]
fn samples_are_made_with_lanes_unless_shortest_routes_are_chosen() {
    let scratch = corner();
    scratch.run(&format!("{RUN} --model orca -o sim.csv"));
    let samples = |flags: &str| {
        scratch.run(&format!("tracks featurize sim.csv --floor floor.wkt {flags} -o s.parquet"));
        scratch.bytes("s.parquet")
    };
    let usual = samples("");
    assert!(usual == samples("--way-finding lanes") && usual != samples("--way-finding shortest"));
}

#[test]
fn the_outcome_says_whether_the_run_extrapolates() {
    let walk = |id: i64| {
        (0..60).map(move |i| (id, 0.4 * f64::from(i), [0.5 * f64::from(i), 10.0 * id as f64]))
    };
    let (recording, site) =
        (Tracks::from_rows((1..=5).flat_map(walk)).unwrap(), Site::open_ground());
    let library = Library::learn([(&recording, &site)]).unwrap();
    let outcome = |speed: f64| {
        let mut simulation = Simulation::on(&site).library(&library).start().unwrap();
        simulation.add(Person::new([0.0, 0.0], [29.0, 0.0]).velocity([speed, 0.0])).unwrap();
        simulation.run().unwrap()
    };
    let as_recorded = outcome(1.25);
    assert!(!as_recorded.is_extrapolating && as_recorded.overloads.is_empty());
    assert!(outcome(3.5).is_extrapolating);
}

#[test]
fn the_outcome_has_the_overloaded_places() {
    // A room has one door, which is 0.8 m wide and lies at x = 10.
    let floor = "POLYGON ((0 0, 10 0, 10 4.6, 11 4.6, 11 0, 16 0, 16 10, 11 10, 11 5.4, 10 5.4, \
                 10 10, 0 10, 0 0))";
    let site = Site::from_text(floor).unwrap();
    let mut simulation = Simulation::on(&site).model(Model::Orca).duration(60.0).start().unwrap();
    for index in 0..144 {
        let start = [index / 12, index % 12].map(|place| 1.0 + 0.7 * f64::from(place));
        simulation.add(Person::new(start, [15.0, 5.0])).unwrap();
    }
    let outcome = simulation.run().unwrap();
    let worst = &outcome.overloads[0];
    assert!((5.0..11.0).contains(&worst.position[0]) && worst.seconds >= 10.0, "{worst:?}");
}

#[test]
fn given_weights_of_the_published_method_are_stored_used_and_kept() {
    let scratch = Scratch::taught();
    scratch.write("weights.toml", WEIGHTS);
    scratch.run(&format!("{TUNE} --preset paper --budget 0 -o plain"));
    scratch.run(&format!("{TUNE} --preset paper --budget 0 --params weights.toml -o weighted"));
    let group_weights = GroupWeights { motion: 2.0, environment: 123.456, neighbours: 0.5 };
    let weighted = Method { group_weights, ..Method::PAPER };
    assert_eq!(method(&scratch, "plain", Preset::Paper), Method::PAPER);
    assert_eq!(method(&scratch, "weighted", Preset::Paper), weighted);
    assert_eq!(method(&scratch, "weighted", Preset::Default), Method::DEFAULT);
    let states_weights =
        |library: &str| String::from_utf8_lossy(&scratch.bytes(library)).contains("group_weights");
    assert!(states_weights("weighted") && !states_weights("plain"));

    let tracks = |library: &str| {
        scratch.run(&format!("{RUN} --library {library} --preset paper --duration 30 -o sim.csv"));
        scratch.text("sim.csv")
    };
    assert!(tracks("plain") != tracks("weighted"));

    scratch.run("learn add weighted samples.parquet -o extended");
    assert_eq!(method(&scratch, "extended", Preset::Paper), weighted);
    // A library whose default method is tuned takes the weights too.
    scratch.run(&format!("{TUNE} --budget 0 --params weights.toml -o both"));
    assert_eq!(method(&scratch, "both", Preset::Paper), weighted);
}

#[test]
fn the_weights_of_the_published_method_are_fitted_under_its_preset_alone() {
    let scratch = Scratch::taught();
    let summary = scratch.json(&format!("{TUNE} --preset paper --no-screen --budget 8 -o tuned"));
    let parameters = summary["parameters"].as_array().unwrap();
    let names = Vec::from_iter(parameters.iter().map(|fitted| fitted["name"].as_str().unwrap()));
    assert_eq!(names, ["paper.motion", "paper.environment", "paper.neighbours"]);

    scratch.refuses(&format!("{TUNE} --fit paper -o other"), "add --preset paper");
    scratch.refuses(
        &format!("{RUN} --library tuned --preset paper --set paper.motion=2 -o sim.csv"),
        "is built into a library",
    );
}
