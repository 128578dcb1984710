//! The files that release 1 stored are unchanged, and each opens whole, with its known values.

use serde_json::{Value, json};

use super::folder::{Folder, in_repository, sections};

/// Checks that `found` has all that `expected` has. Objects may have more keys, and numbers may
/// differ by a millionth.
#[track_caller]
fn assert_has(found: &Value, expected: Value) {
    fn has(found: &Value, expected: &Value) -> bool {
        match (found, expected) {
            (Value::Object(found), Value::Object(expected)) => expected
                .iter()
                .all(|(key, wanted)| found.get(key).is_some_and(|field| has(field, wanted))),
            (Value::Array(found), Value::Array(expected)) => {
                found.len() == expected.len()
                    && found.iter().zip(expected).all(|(element, wanted)| has(element, wanted))
            }
            (Value::Number(found), Value::Number(expected)) => {
                (found.as_f64().unwrap() - expected.as_f64().unwrap()).abs() < 1e-6
            }
            _ => found == expected,
        }
    }
    assert!(has(found, &expected), "{found:#}\nshould have {expected:#}");
}

fn named(names: &[&str]) -> Value {
    names.iter().map(|name| json!({"name": name})).collect()
}

#[test]
fn the_files_are_unchanged() {
    let folder = in_repository("tests/fixtures/v1");
    let lines = sections(include_str!("fixtures.txt"));
    assert_eq!(lines.len(), 25);
    for (line, _) in lines {
        let (checksum, name) = line.split_once(' ').unwrap();
        let bytes = std::fs::read(folder.join(name)).unwrap();
        let mix = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        let found = bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix);
        assert_eq!(format!("{found:016x}"), checksum, "{name} has changed");
    }
}

#[test]
fn tracks() {
    let folder = Folder::new();
    for stem in ["tracks", "states"] {
        for extension in ["parquet", "csv"] {
            folder.figures(&format!("tracks ingest {stem}.{extension} -o again.csv"));
            assert_eq!(folder.text("again.csv"), folder.text(&format!("{stem}.csv")));
        }
    }
    assert_has(
        &folder.figures("tracks info tracks.parquet"),
        json!({"source": "simulated", "tracks": 2, "rows": 126, "start": 0, "end": 6.2,
            "x": [1, 9], "y": [1.1684, 1.8234], "gaits": ["walk"]}),
    );
    assert_has(
        &folder.figures("tracks ingest frames.csv --fps 10 -o again.csv"),
        json!({"source": "simulated", "tracks": 2, "rows": 32, "end": 6.1, "median_step": 0.4,
            "x": [1, 8.87], "y": [1.1684, 1.8222]}),
    );
}

#[test]
fn a_floor_and_its_arrivals() {
    let folder = Folder::new();
    assert_has(&folder.figures("sim check floor.wkt"), json!({"area": 30, "x": [0, 10], "y": [0, 3]}));
    assert_has(
        &folder.figures("sim run --model orca --floor floor.wkt --arrivals arrivals.csv -o sim.csv"),
        json!({"people": 2, "arrived": 2, "start": 0}),
    );
    let rows = folder.text("sim.csv");
    assert!(rows.contains("\n1,0.0,1.0,1.4,") && rows.contains("\n2,0.0,9.0,1.6,"), "{rows}");
}

#[test]
fn samples_and_their_library() {
    let folder = Folder::new();
    let contents = json!({"samples": 28, "simulated_samples": 28, "gaits": {"walk": 28},
        "settings": {"step": 0.4, "sight": 4, "radius": 2, "radius_per_speed": 1}});
    assert_has(&folder.figures("learn build-library samples.parquet -o new.library"), contents.clone());
    // Nothing is added, since the stored library holds exactly the stored samples.
    let extended = folder.figures("learn add crowd.library samples.parquet -o same.library");
    assert_has(&extended, contents);
    assert_has(&extended, json!({"added": 0}));
    for library in ["crowd.library", "crowd.library --preset paper", "crowd.library --exact", "new.library"] {
        let run = folder.figures(&format!(
            "sim run --library {library} --floor floor.wkt --arrivals arrivals.csv -o sim.csv"
        ));
        // Both walk 8 m at about 1.3 m/s.
        let seconds = run["end"].as_f64().unwrap();
        assert!(run["arrived"] == 2 && (5.0..7.5).contains(&seconds), "{library}: {run}");
    }
}

#[test]
fn a_pipeline() {
    let folder = Folder::new();
    assert_has(
        &folder.figures("run pipeline.toml -o results"),
        json!({"title": "Every key of version 1", "stages": [
            {"command": "tracks ingest", "output": "ingested.parquet", "rows": 32, "end": 6.1},
            {"command": "tracks featurize", "output": "featurized.parquet", "samples": 27},
            {"command": "learn build-library", "output": "both.library", "samples": 55},
            {"command": "sim run", "output": "replayed.csv", "arrived": 2},
            {"command": "eval compare", "output": "report.html"},
            {"command": "sim run", "output": "teacher.csv", "arrived": 2},
        ]}),
    );
    assert!(folder.text("results/report.html").contains("Two people pass"));
    assert!(["results/summary.json", "results/manifest.json"].iter().all(|name| folder.path(name).exists()));
}

#[test]
fn a_sweep() {
    let folder = Folder::new();
    let summary = folder.figures("run sweep.toml -o results");
    assert_has(
        &summary["sweep"],
        json!([
            {"way": "slim", "figure": "arrived", "runs": 2, "mean": 2},
            {"way": "stout", "figure": "arrived", "runs": 2, "mean": 2, "change": 0},
        ]),
    );
    assert_has(&summary["stages"][4], json!({"tracks": 8}));
    assert!(folder.bytes("results/arrivals-slim-2.csv") != folder.bytes("results/arrivals-stout-2.csv"));
}

#[test]
fn cameras_and_their_rig() {
    let folder = Folder::new();
    assert_has(
        &folder.figures("run cameras.toml -o results")["stages"],
        json!([
            {"tracks": 1, "rows": 6, "start": 0, "end": 2.5, "x": [0, 2.5], "y": [2, 2],
                "ledger": {"rows_read": 24}, "merging": {"cameras": named(&["a", "b", "c", "d"])}},
            {"fragments": 1},
            {"within": 1},
        ]),
    );
    assert!(folder.path("results/provenance.csv").exists());
}

#[test]
fn a_scenario_and_its_pipeline() {
    let folder = Folder::new();
    let stages = &folder.figures("run scenarios.toml -o results")["stages"];
    assert_has(
        stages,
        json!([
            {"area": 164.708138, "x": [0, 22], "y": [-0.6, 8.6], "zones": ["H", "lounge", "ring"],
                "doors": ["front", "back"], "lines": ["middle"], "spots": ["seats"], "expected_people": 12},
            {"ending": "settled", "settled": 2, "exits": named(&["front", "back"]),
                "services": [{"name": "desk", "servers": 2, "queue_places": 5}]},
            {"output": "derived.toml"},
            {"area": 120},
            {"cases": {"pace": {"orca": {"passes": true}, "sensor": {"passes": true}}}},
        ]),
    );
    let tracks = folder.figures("tracks info results/tracks.parquet");
    assert_has(&tracks, json!({"tracks": stages[1]["people"]}));
    for (key, name) in [("kinds", "adult"), ("kinds", "guard"), ("states", "watching"), ("gaits", "run")] {
        assert!(tracks[key].as_array().unwrap().contains(&json!(name)), "{tracks:#}");
    }
}

#[test]
fn parameters_and_a_journal() {
    let folder = Folder::new();
    let journal = folder.text("fitted.toml.journal");
    let fitted = folder.figures(
        "calibrate tracks.csv --scenario scenario.toml --params parameters.toml --fit routing.berth
         --fit sources.2.per-minute.1.2 --fit services.desk.time.mean --fit social-force.strength
         --objective pace --seeds 1 --hold-back 0 --budget 0 --no-screen -o fitted.toml",
    );
    assert_has(&fitted["parameters"], json!([{"start": 0.3}, {"start": 40}, {"start": 4}, {"start": 2}]));
    assert!(folder.text("fitted.toml.journal").starts_with(&journal));
}

#[test]
fn a_mall_with_its_pictures_and_agent() {
    let folder = Folder::new();
    assert_has(
        &folder.figures("sim check mall.toml"),
        json!({"area": 115.12, "zones": ["room", "books", "show"], "doors": ["bridge"],
            "lines": ["middle"], "spots": ["seats"]}),
    );
    assert_has(
        &folder.figures("sim run mall.toml -o sim.csv"),
        json!({"people": 20, "arrived": 20, "cell": 0.4, "shops": [{"name": "books", "type": "books"}],
            "windows": named(&["window 1", "show"]), "benches": named(&["bench 1", "seats"]),
            "queues": named(&["queue 1", "till"]), "links": named(&["up", "back"]),
            "storeys": [{"name": "painted", "shift": 0}, {"name": "drawn", "shift": 8}]}),
    );
    let rows = folder.text("sim.csv");
    assert!(rows.contains(",filed,") && rows.contains(",own,"));
}

#[test]
fn layouts_and_their_brief() {
    let folder = Folder::new();
    for name in ["layout.geojson", "imported.geojson"] {
        let stored: Value = serde_json::from_str(&folder.text(name)).unwrap();
        let features = stored["features"].as_array().unwrap();
        let properties = features.iter().map(|feature| &feature["properties"]);
        let stored_sites = Vec::from_iter(properties.filter(|site| site["area"].is_number()));
        let score = folder.figures(&format!("layout score {name} --brief brief.toml --seeds 1"));
        let read_sites = score["sites"].as_array().unwrap();
        assert!(read_sites.len() == stored_sites.len() && read_sites.len() >= 4, "{score:#}");
        assert_has(&score, json!({"shoppers": 200}));
        for stored in stored_sites {
            let read = read_sites.iter().find(|site| site["name"] == stored["name"]).unwrap();
            let area = |site: &Value| site["area"].as_f64().unwrap();
            assert!((area(read) - area(stored)).abs() < 0.1, "{stored} {read}");
            assert!(stored["type"].is_null() || read["type"] == stored["type"], "{stored} {read}");
        }
        // Only the brief knows this type.
        assert!(read_sites.iter().any(|site| site["type"] == "cinema"));
    }
}
