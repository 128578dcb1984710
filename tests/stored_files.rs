//! Files of every released format version must keep opening. `fixtures/README.md` says what is in them.

use crate::scratch::{Scratch, project};

fn with_fixtures(version: &str) -> Scratch {
    let scratch = Scratch::new();
    for entry in project("tests/fixtures").join(version).read_dir().unwrap().flatten() {
        scratch.copy(entry.path(), &entry.file_name().to_string_lossy());
    }
    scratch
}

#[test]
fn version_1_tracks() {
    let scratch = with_fixtures("v1");
    for name in ["tracks.parquet", "tracks.csv"] {
        scratch.run(&format!("tracks ingest {name} -o again.csv"));
        assert_eq!(scratch.text("again.csv"), scratch.text("tracks.csv"));
    }
}

#[test]
fn version_1_samples_and_library() {
    let scratch = with_fixtures("v1");
    let built = scratch.json("learn build-library samples.parquet -o rebuilt.library");
    assert_eq!((&built["samples"], &built["simulated_samples"]), (&28.into(), &28.into()));
    for library in ["crowd.library", "rebuilt.library", "crowd.library --preset paper"] {
        let run = scratch.json(&format!(
            "sim run --library {library} --floor floor.wkt --arrivals arrivals.csv -o sim.csv"
        ));
        assert!(
            run["arrived"] == 2 && (5.0..7.5).contains(&run["end"].as_f64().unwrap()),
            "{library}: {run}"
        );
    }
}

#[test]
fn version_1_pipeline() {
    let summary = with_fixtures("v1").json("run pipeline.toml -o results");
    assert_eq!(summary["stages"][4]["replay"]["arrived"], 2);
}

#[test]
fn version_1_sweep() {
    let summary = with_fixtures("v1").json("run sweep.toml -o results");
    let row = &summary["sweep"][1];
    assert!(
        row["way"] == "stout" && row["runs"] == 2 && row["mean"] == 2.0 && row["change"] == 0.0
    );
    assert_eq!(summary["stages"][4]["tracks"], 8);
}

#[test]
fn version_1_rig_and_cameras() {
    let scratch = with_fixtures("v1");
    let summary = scratch.json("run cameras.toml -o results");
    assert_eq!(
        (&summary["stages"][0]["tracks"], &summary["stages"][0]["rows"]),
        (&1.into(), &6.into())
    );
    for [t, x, y] in &scratch.tracks("results/merged.csv")["1"] {
        assert!((x - t).abs() < 1e-6 && (y - 2.0).abs() < 1e-6, "{t} {x} {y}");
    }
}

#[test]
fn version_1_scenario_and_its_tracks() {
    let scratch = with_fixtures("v1");
    let summary = scratch.json("run scenarios.toml -o results");
    let run = &summary["stages"][1];
    assert_eq!((&run["people"], &run["ending"]), (&12.into(), &"settled".into()), "{run:#}");
    assert_eq!(summary["stages"][0]["zones"], serde_json::json!(["H", "lounge", "ring"]));
    for name in ["states.parquet", "states.csv"] {
        scratch.run(&format!("tracks ingest {name} -o again.csv"));
        assert_eq!(scratch.text("again.csv"), scratch.text("states.csv"));
    }
}

#[test]
fn version_1_parameters_and_journal() {
    let scratch = with_fixtures("v1");
    let journal = scratch.text("fitted.toml.journal");
    scratch.run("sim run scenario.toml --params parameters.toml -o sim.csv");
    scratch.run("calibrate tracks.csv --model orca --hold-back 0 --budget 0 -o fitted.toml");
    assert!(scratch.text("fitted.toml.journal").starts_with(&journal));
}

#[test]
fn version_1_mall() {
    let run = with_fixtures("v1").json("sim run mall.toml -o sim.csv");
    assert_eq!((&run["arrived"], &run["notes"]), (&20.into(), &serde_json::json!([])), "{run:#}");
    let counts = ["shops", "windows", "benches", "queues", "links"]
        .map(|key| run[key].as_array().unwrap().len());
    assert_eq!((counts, &run["storeys"][1]["shift"]), ([1, 2, 2, 2, 2], &8.0.into()));
}

#[test]
fn version_1_layouts_and_brief() {
    let scratch = with_fixtures("v1");
    for name in ["layout.geojson", "imported.geojson"] {
        let stored: serde_json::Value = serde_json::from_str(&scratch.text(name)).unwrap();
        let plots = stored["features"]
            .as_array()
            .unwrap()
            .iter()
            .map(|feature| &feature["properties"])
            .filter(|properties| properties["area"].is_number());
        let score = scratch.json(&format!("layout score {name} --brief brief.toml"));
        let scored_plots = score["sites"].as_array().unwrap();
        assert_eq!(scored_plots.len(), plots.clone().count());
        for plot in plots {
            let scored = scored_plots.iter().find(|scored| scored["name"] == plot["name"]).unwrap();
            assert!(
                (scored["area"].as_f64().unwrap() - plot["area"].as_f64().unwrap()).abs() < 0.1,
                "{plot} {scored}"
            );
        }
    }
}
