use std::process::Stdio;

use flaneur::{Compare, Model, Simulate};

use crate::scratch::{Scratch, project};

#[test]
fn from_a_csv_file_to_a_score() {
    let scratch = Scratch::taught();
    // Without its `source` column, the teacher's table stands in for a recording.
    scratch.run("tracks ingest tracks.parquet -o teacher.csv");
    scratch.write(
        "real.csv",
        scratch.text("teacher.csv").replace(",simulated", "").replace(",source", ""),
    );
    assert_eq!(scratch.json("tracks ingest real.csv -o real.parquet")["source"], "recorded");
    let made =
        scratch.json("tracks featurize real.parquet --floor floor.wkt -o more.parquet")["samples"]
            .as_u64()
            .unwrap();
    let built = scratch.json("learn build-library samples.parquet more.parquet -o mixed");
    assert_eq!(
        (built["samples"].as_u64(), built["simulated_samples"].as_u64()),
        (Some(2 * made), Some(made))
    );

    let run = scratch.json("sim run --model learned --library mixed --floor floor.wkt --replay real.parquet -o sim.csv");
    assert_eq!((run["arrived"].as_u64(), run["far_queries"].as_u64()), (Some(40), Some(0)));
    assert!(scratch.text("sim.csv").starts_with("id,t,x,y,source\n0,0.4,"));

    scratch.run("eval compare real.parquet sim.csv --floor floor.wkt -o report.json");
    let report: serde_json::Value = serde_json::from_str(&scratch.text("report.json")).unwrap();
    let number =
        |pointer: &str| report.pointer(pointer).and_then(|field| field.as_f64()).expect(pointer);
    assert!(number("/errors/travel") < 0.05 && number("/errors/speed") < 0.1, "{report:#}");
    assert!((1.0..1.05).contains(&number("/simulated/traits/fractal_mean/value")));
    assert!(
        number("/real/traits/speed_apen/value") > 0.0 && number("/scores/turning_kl/value") > 0.0
    );
    assert_eq!(
        (number("/simulated/through_walls"), &report["simulated"]["source"]),
        (0.0, &"simulated".into())
    );
}

#[test]
fn with_samples_on_both_sides_of_a_wall_agents_go_left_or_right() {
    let scratch = Scratch::taught();
    for preset in ["default", "paper"] {
        scratch.run(&format!("sim run --library library --preset {preset} --seed 5 --floor floor.wkt --arrivals arrivals.csv -o sim.csv"));
        let mut left = 0;
        for (id, track) in scratch.tracks("sim.csv") {
            let gap = |&[_, x, y]: &[f64; 3]| {
                ((x - 8.1).abs() - 0.1).max(0.0).hypot((y.abs() - 1.5).max(0.0))
            };
            // The engine would hold them 0.12 m off the wall's face, so nobody may need that.
            let facing = track.iter().filter(|[_, _, y]| y.abs() < 1.3);
            assert!(facing.map(gap).all(|gap| gap > 0.3), "{preset}: {id} walks into the wall");
            left +=
                usize::from(track.iter().find(|[_, x, _]| *x > 8.1).expect("it passes")[2] > 0.0);
        }
        assert!((5..=35).contains(&left), "{preset}: {left} of 40 go left");
    }
}

#[test]
fn one_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch.copy(project("data/market.wkt"), "floor.wkt");
    scratch.copy(project("data/market-arrivals.csv"), "arrivals.csv");
    let crowd = "--floor floor.wkt --arrivals arrivals.csv --duration 50";
    for (command, output) in [
        (format!("sim run --model reynolds {crowd}"), "tracks.parquet"),
        ("tracks featurize tracks.parquet --floor floor.wkt".into(), "samples.parquet"),
        ("learn build-library samples.parquet".into(), "library"),
        (format!("sim run --library library --preset paper {crowd}"), "paper.csv"),
        (format!("sim run --library library {crowd}"), "sim.csv"),
        ("eval compare tracks.parquet sim.csv".into(), "report.json"),
    ] {
        let [one, four, eight] = [1, 4, 8].map(|threads| {
            scratch.run(&format!("{command} --threads {threads} -o {output}"));
            scratch.bytes(output)
        });
        assert!(one == four && one == eight, "{command}");
    }
    scratch.run(&format!("sim run --library library {crowd} --seed 2 -o other.csv"));
    assert!(scratch.bytes("other.csv") != scratch.bytes("sim.csv"));
}

#[test]
fn the_run_says_who_is_left_and_when_it_extrapolates() {
    let scratch = Scratch::taught();
    scratch.write(
        "fast.csv",
        "id,t,x,y,vx,vy,goal_x,goal_y\nann,0,0,0,6,0,90,0\nbob,99,0,0,1,0,9,0\n",
    );
    let stderr =
        scratch.run("sim run --library library --arrivals fast.csv --duration 2 -o sim.csv").stderr;
    let stderr = String::from_utf8(stderr).unwrap();
    for expected in [
        "did not arrive: `ann`",
        "did not enter: `bob`",
        "100.0% of 5 queries were far",
        "trust the run less",
    ] {
        assert!(stderr.contains(expected), "{stderr}");
    }
}

#[test]
fn a_library_sets_the_step_that_it_was_made_with() {
    let scratch = Scratch::taught();
    scratch.run("tracks featurize tracks.parquet --floor floor.wkt --step 0.25 -o fine.parquet");
    scratch.run("learn build-library fine.parquet -o fine");
    let run = scratch.json(
        "sim run --library fine --floor floor.wkt --arrivals arrivals.csv --duration 3 -o sim.csv",
    );
    assert_eq!(run["queries"], 12);
    scratch.refuses(
        "learn build-library samples.parquet fine.parquet -o both",
        "fine.parquet: it was made with --step 0.25",
    );
}

#[test]
fn a_closed_pipe_is_success() {
    let scratch = Scratch::new();
    scratch.write("a.csv", "id,t,x,y\n1,0,0,0\n");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = scratch
        .command("tracks info a.csv")
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn the_rust_interface_does_what_the_command_line_does() {
    let scratch = Scratch::taught();
    let run = Simulate::from_arrivals(scratch.path("arrivals.csv"), scratch.path("api.parquet"));
    let summary = run.model(Model::Reynolds).floor(scratch.path("floor.wkt")).run().unwrap();
    assert_eq!(summary.number("arrived"), Some(40.0));
    assert!(scratch.bytes("api.parquet") == scratch.bytes("tracks.parquet"));
    let error =
        Compare::new(scratch.path("floor.wkt"), scratch.path("api.parquet")).run().unwrap_err();
    assert_eq!((error.file(), error.line()), (Some(scratch.path("floor.wkt").as_path()), Some(1)));
}
