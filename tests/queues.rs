//! Queues keep moving however far they overflow, and servers are busy only while they serve.

use flaneur::{Model, Scenario, Simulation};
use serde_json::Value;

use crate::scenarios::every_model;
use crate::scratch::{Scratch, number};

/// Forty customers come five times as fast as they are served, and leave by the door they came in.
const KIOSK: &str = r#"version = 1
duration = 900
floor.outline = [0, 0, 12, 8]
doors.door = [0, 1, 0, 2.5]
services.kiosk = { servers = [[11, 1.5]], queue = [[9.5, 1.5], [5, 1.5]], time = 6 }
sources = [{ at = "door", per-minute = 50, count = 40, state = "buying" }]
states.buying = { target = "kiosk", next = [{ served = true, to = "leaving" }] }
states.leaving.target = "door"
"#;

/// A crowd passes three gates that are 0.7 m wide. They can take 90 people a minute.
const GATES: &str = r#"version = 1
duration = 90
floor.outline = [0, 0, 24, 10]
floor.obstacles = [[16, 0, 17.5, 10]]
floor.openings = [[15, 3.15, 18, 3.85], [15, 4.65, 18, 5.35], [15, 6.15, 18, 6.85]]
zones.hall = [2, 1, 12, 9]
doors.street = [24, 3, 24, 7]
sources = [{ at = "hall", count = 130, state = "passing" }]
states.passing = { target = "gates", next = [{ served = true, to = "leaving" }] }
states.leaving.target = "street"
[services.gates]
servers = [[16.5, 3.5], [16.5, 5], [16.5, 6.5]]
queue = [[14, 5], [8, 5]]
time = 2
"#;

fn run(scratch: &Scratch, text: &str, flags: &str) -> Value {
    scratch.write("s.toml", text);
    scratch.json(&format!("sim run s.toml {flags} -o out.csv"))
}

#[test]
fn everyone_gets_through_an_overflowing_queue() {
    let scratch = Scratch::new();
    let second = "services.other = { servers = [[11, 3]], queue = [[9.5, 3], [8, 3]], time = 9 }";
    let variants = [
        ("plain", KIOSK.to_owned()),
        ("one place", KIOSK.replace("[5, 1.5]", "[9.4, 1.5]")),
        ("tail in the door", KIOSK.replace("[5, 1.5]", "[0.3, 1.5]")),
        ("full floor", KIOSK.replace("[0, 0, 12, 8]", "[0, 0, 12, 4]")),
        ("parties", format!("{KIOSK}kinds.family.party = 3")),
        ("two services", KIOSK.replace("= \"kiosk\"", "= [\"kiosk\", \"other\"]") + second),
        (
            "giving up",
            KIOSK.replace("next = [", "next = [{ after = [10, 120], to = \"leaving\" }, "),
        ),
    ];
    for model in every_model(&scratch) {
        for (name, text) in &variants {
            let run = run(&scratch, text, model);
            assert!(run["arrived"] == run["people"], "{name}, {model}: {run:#}");
            assert!(number(&run["end"]) < 330.0, "{name}, {model}: {run:#}");
        }
    }
}

#[test]
fn a_server_is_busy_only_while_serving() {
    let scratch = Scratch::new();
    for model in every_model(&scratch) {
        let run = run(&scratch, KIOSK, model);
        let kiosk = &run["services"][0];
        assert!(kiosk["served"] == 40 && kiosk["queue_places"] == 6, "{model}: {kiosk:#}");
        let busy_seconds = number(&kiosk["utilisation"]) * number(&run["end"]);
        assert!((busy_seconds - 40.0 * 6.0).abs() < 1.0, "{model}: {busy_seconds}");
        assert!(run["notes"].to_string().contains("outgrew its 6 places"), "{model}");
    }
}

#[test]
fn gates_pass_nearly_as_many_as_their_service_time_allows() {
    let scratch = Scratch::new();
    for model in every_model(&scratch) {
        // The first half minute is left out, since the crowd has to reach the gates first.
        let [early, late] = [30, 90].map(|seconds| {
            let run = run(&scratch, GATES, &format!("{model} --duration {seconds}"));
            number(&run["services"][0]["served"])
        });
        assert!((80.0..=90.0).contains(&(late - early)), "{model}: {}", late - early);
    }
}

#[test]
fn an_overflowing_queue_moves_off_what_is_built_on_it() {
    for model in [Model::Reynolds, Model::SocialForce, Model::Orca, Model::Sensor] {
        let scenario = Scenario::parse(KIOSK).unwrap();
        let mut simulation = Simulation::of(&scenario).model(model).start().unwrap();
        simulation.advance(60.0).unwrap();
        let block = [[1.0, 5.0], [4.0, 5.0], [4.0, 8.0], [1.0, 8.0]];
        let site = simulation.site().with_obstacle(&block).unwrap();
        simulation.change_site(&site).unwrap();
        assert_eq!(simulation.run().unwrap().arrived, 40, "{model:?}");
    }
}
