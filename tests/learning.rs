//! Extending a library, explaining a decision, and leaving parts of the model out.

use serde_json::Value;

use crate::scratch::Scratch;

const REPLAY: &str = "sim run --library library --floor floor.wkt --replay tracks.parquet";

fn with_a_second_recording() -> Scratch {
    let scratch = Scratch::taught();
    scratch.run("sim run --model orca --floor floor.wkt --arrivals arrivals.csv -o more.csv");
    scratch.run("tracks featurize more.csv --floor floor.wkt -o more.parquet");
    scratch
}

#[test]
fn adding_tracks_or_samples_gives_the_very_library_that_building_does() {
    let scratch = with_a_second_recording();
    let built = scratch.json("learn build-library samples.parquet more.parquet -o both");
    let first = scratch.bytes("library");
    let added = scratch.json("learn add library more.parquet -o from-samples");
    assert!(scratch.bytes("library") == first && added["added"].as_u64() > Some(900), "{added}");
    assert_eq!(added["simulated_samples"], built["simulated_samples"]);
    scratch.run("learn add library more.csv --floor floor.wkt");
    for name in ["library", "from-samples"] {
        assert!(scratch.bytes(name) == scratch.bytes("both"), "{name}");
    }

    let again = scratch.run("learn add library more.parquet samples.parquet");
    assert_eq!(String::from_utf8_lossy(&again.stderr).matches("the library has it all").count(), 2);
    assert!(scratch.bytes("library") == scratch.bytes("both"));
}

#[test]
fn tracks_are_added_with_the_settings_of_the_library() {
    let scratch = with_a_second_recording();
    scratch.run("tracks featurize tracks.parquet --floor floor.wkt --step 0.8 -o slow.parquet");
    scratch.run("learn build-library slow.parquet -o slow");
    scratch.refuses("learn add slow more.parquet", "--step 0.8");
    scratch.refuses("learn add slow slow.parquet --floor floor.wkt", "--floor is for tracks");
    scratch.refuses("learn add slow more.csv missing.csv", "missing.csv");
    scratch
        .refuses("learn add slow more.csv -o tracks.parquet", "a library is not a .parquet file");
    let added = scratch.json("learn add slow more.csv --floor floor.wkt");
    assert!(added["settings"]["step"] == 0.8 && added["added"].as_u64() < Some(600), "{added}");
}

#[test]
fn a_moment_that_is_in_the_library_finds_itself() {
    let scratch = Scratch::taught();
    let explain = "learn explain tracks.parquet --library library --floor floor.wkt";
    let found = scratch.json(&format!("{explain} --id 3 --time 16 -o why.html"));
    let pair = |value: &Value| [0, 1].map(|i| value[i].as_f64().unwrap());
    let nearest = &found["samples"][0];
    let (sampled, taken) = (pair(&nearest["velocity"]), pair(&found["taken"]));
    assert!(nearest["farness"].as_f64() < Some(1e-3), "{nearest}");
    assert!((0..2).all(|i| (sampled[i] - taken[i]).abs() < 1e-3), "{sampled:?} {taken:?}");
    assert!((pair(&found["decided"])[0] - 1.13).abs() < 0.1, "{}", found["decided"]);
    assert!(scratch.text("why.html").contains("tracks.parquet (simulated)"));

    scratch.refuses(&format!("{explain} --id 99 --time 16 -o no.svg"), "nobody has the id 99");
    for time in ["12", "-3", "nan", "1e300"] {
        scratch.refuses(&format!("{explain} --id 3 --time {time} -o no.svg"), "runs from 12 to");
    }
}

#[test]
fn a_drawing_has_every_sample_and_keeps_a_name_as_text() {
    let scratch = Scratch::taught();
    let rows =
        (0..20).map(|i| format!("<b>,{},{},3\n", 0.2 * f64::from(i), 1.0 + 0.24 * f64::from(i)));
    scratch.write("named.csv", format!("id,t,x,y\n{}", String::from_iter(rows)));
    let found =
        scratch.json("learn explain named.csv --library library --id <b> --time 2 -o why.svg");
    let text = scratch.text("why.svg");
    let drawing = roxmltree::Document::parse(&text).unwrap();
    let dots = drawing.descendants().filter(|node| node.attribute("stroke-width") == Some("7.0"));
    assert_eq!(dots.count(), found["samples"].as_array().unwrap().len());
    assert!(text.contains("&lt;b&gt;") && !text.contains("<b>"));
}

#[test]
fn each_part_that_is_left_out_changes_the_run() {
    let scratch = Scratch::taught();
    let run = |flags: &str| {
        (scratch.json(&format!("{REPLAY} {flags} -o sim.csv")), scratch.text("sim.csv"))
    };
    let (_, published) = run("--preset paper");
    for part in ["k-means", "regression", "learning"] {
        assert!(run(&format!("--preset paper --without {part}")).1 != published, "{part}");
    }
    let (unlearned, _) = run("--without learning,guard");
    assert!(unlearned["queries"] == 0 && unlearned["arrived"] == 40, "{unlearned}");
    assert_eq!(run("--exact").0["arrived"], 40);
    scratch.refuses(
        "sim run --model orca --replay tracks.parquet --exact -o no.csv",
        "learned model alone",
    );
}

#[test]
fn a_crowd_unlike_every_sample_arrives_safely_and_is_said_to_be_extrapolated() {
    // The library's people all walked alone.
    let scratch = Scratch::taught();
    let rows = (0..120).map(|i| {
        let (way, y) = (1 - 2 * (i % 2), f64::from(i % 5) * 0.6 + 2.0);
        format!(
            "{i},{},{},{y},{},0,{},{y}\n",
            f64::from(i) * 0.15,
            8 - 7 * way,
            1.3 * f64::from(way),
            8 + 7 * way
        )
    });
    scratch
        .write("dense.csv", format!("id,t,x,y,vx,vy,goal_x,goal_y\n{}", String::from_iter(rows)));
    let contact = |flags: &str| {
        let run = format!(
            "sim run --library library --floor floor.wkt --arrivals dense.csv {flags} -o sim.csv"
        );
        let stderr = String::from_utf8(scratch.run(&run).stderr).unwrap();
        assert!(
            stderr.contains("120 of 120 arrived") && stderr.contains("extrapolating"),
            "{stderr}"
        );
        let score = scratch.json("eval compare sim.csv sim.csv --floor floor.wkt");
        assert_eq!(score["simulated"]["through_walls"], 0);
        score["replay"]["contact"].as_f64().unwrap()
    };
    let [guarded, unguarded] = ["", "--without guard"].map(contact);
    assert!(guarded < 0.005 && unguarded > 0.05, "{guarded} {unguarded}");
}
