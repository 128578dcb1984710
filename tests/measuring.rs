//! `eval paths`, `eval crowd` and `eval diagram`.

use std::collections::BTreeMap;

use crate::real_data::data;
use crate::scratch::Scratch;

/// Reads the rows of a CSV file, with their fields by heading. Only the last field may hold a comma.
fn rows(scratch: &Scratch, name: &str) -> Vec<BTreeMap<String, String>> {
    let text = scratch.text(name);
    let headings: Vec<_> = text.lines().next().unwrap().split(',').map(String::from).collect();
    let row = |line: &str| {
        headings.iter().cloned().zip(line.splitn(headings.len(), ',').map(String::from)).collect()
    };
    text.lines().skip(1).map(row).collect()
}

/// Ten people, one a second, walk 10 m along x at 1.25 m/s.
fn stream() -> Scratch {
    let scratch = Scratch::new();
    let row = |i: i32| {
        format!(
            "{},{},{},1\n",
            i / 81,
            f64::from(i / 81) + f64::from(i % 81) / 10.0,
            f64::from(i % 81) / 8.0
        )
    };
    scratch.write("a.csv", format!("id,t,x,y\n{}", (0..810).map(row).collect::<String>()));
    scratch.write("floor.wkt", "POLYGON ((-1 0, 11 0, 11 2.5, -1 2.5, -1 0))");
    scratch
}

#[test]
fn no_speed_is_taken_across_two_tracks_and_five_points_are_too_short() {
    let scratch = Scratch::new();
    let row = |i: i32| {
        format!(
            "{},{},{},{}\n",
            ["=ann", "bo"][i as usize / 5],
            0.4 * f64::from(i),
            0.4 * f64::from(i),
            90 * (i / 5)
        )
    };
    scratch.write("a.csv", format!("id,t,x,y\n{}", (0..10).map(row).collect::<String>()));
    let summary = scratch.json("eval paths a.csv -o paths.csv");
    let all = rows(&scratch, "paths.csv");
    assert_eq!((&all[0]["id"][..], all.len()), ("'=ann", 2));
    for row in all {
        assert!(
            (row["speed_mean"].parse::<f64>().unwrap() - 1.0).abs() < 1e-9 && row["moves"] == "4"
        );
        assert!(
            ["fractal_d", "fractal_mean", "apen_speed", "turn_correlation"]
                .iter()
                .all(|column| row[*column].is_empty())
        );
        assert!(row["remarks"].contains("too short for entropy, which takes 10 values"), "{row:?}");
    }
    assert!(
        summary["notes"]
            .to_string()
            .contains("too short for fractal dimension, which takes 2 m from the start: 2 tracks")
    );
    scratch.run("eval paths a.csv -o paths.json");
    assert!(scratch.text("paths.json").contains("\"apen_speed\": null"));
}

#[test]
fn the_options_of_paths_reach_the_measures() {
    let scratch = Scratch::new();
    // Speeds of 8.5, 8 and 8.9 m/s, seventeen times.
    let row = |i: usize| format!("1,{i},{},0\n", 25.4 * (i / 3) as f64 + [0.0, 8.5, 16.5][i % 3]);
    scratch.write("a.csv", format!("id,t,x/m,y/m\n{}", (0..52).map(row).collect::<String>()));
    let medians =
        |flags: &str| scratch.json(&format!("eval paths a.csv --step 1 {flags}"))["medians"].take();
    let number = |flags: &str, name: &str| medians(flags)[name].as_f64();
    assert!(
        (number("--absolute-tolerance 0.3 --pattern 2", "apen_speed").unwrap() + 1.0997e-5).abs()
            < 1e-9
    );
    assert!(number("--absolute-tolerance 0.45,1,1 --pattern 1", "apen_speed").unwrap() > 0.4);
    assert_eq!(number("--tolerance 5", "apen_speed"), Some(0.0));
    assert!((number("", "fractal_mean").unwrap() - 1.0).abs() < 1e-9);
    assert_eq!(number("--divider-min 9 --divider-max 900", "fractal_mean"), None);
    assert_eq!(number("--start 10 --end 30", "duration"), Some(20.0));
}

#[test]
fn flow_and_specific_flow_are_both_labelled() {
    let scratch = stream();
    let command =
        "eval crowd a.csv --floor floor.wkt --line =door=5,0,5,2.5 --zone hall=4.05,0,6.55,2.5";
    let text =
        String::from_utf8(scratch.run(&format!("{command} --export out -o all.json")).stdout)
            .unwrap();
    assert!(
        text.contains("Flow, 1/s  Specific flow, 1/(m·s)") && text.contains("1.11       0.444"),
        "{text}"
    );
    let figures = scratch.json(command);
    assert_eq!(
        (&figures["lines"][0]["specific_flow_per_m_s"], &figures["options"]["step"]),
        (&(10.0 / 9.0 / 2.5).into(), &0.1.into())
    );
    assert_eq!(
        (&figures["zones"][0]["visits"], &figures["zones"][0]["mean_dwell"]),
        (&10.into(), &2.0.into())
    );
    assert!(scratch.text("out/crossings.csv").ends_with("a.csv,recorded,'=door,13,10,9,forward\n"));
    assert_eq!(rows(&scratch, "out/density.csv")[80]["classic_density"], "0.32");
    let all: serde_json::Value = serde_json::from_str(&scratch.text("all.json")).unwrap();
    assert_eq!(
        (&all["lines"], &all["plots"]["zones"]["hall"]["count"][80]),
        (&figures["lines"], &2.into())
    );
}

#[test]
fn places_from_a_file_are_those_from_flags() {
    let scratch = stream();
    let feature = |name: &str, kind: &str, points: &str| {
        format!(
            r#"{{"type": "Feature", "properties": {{"Name": "{name}"}}, "geometry": {{"type": "{kind}", "coordinates": {points}}}}}"#
        )
    };
    let features = [
        feature("in", "Polygon", "[[[0, 0], [0, 2], [2, 2], [2, 0], [0, 0]]]"),
        feature("out", "MultiPolygon", "[[[[8, 0, 9], [10, 0, 9], [10, 2, 9], [8, 2, 9]]]]"),
        feature("mid", "LineString", "[[5, 0], [5, 2]]"),
    ];
    scratch.write("places.geojson", format!("{{\"features\": [{}]}}", features.join(",\n")));
    let figures = scratch.json("eval crowd a.csv --places places.geojson");
    assert_eq!(
        figures,
        scratch.json("eval crowd a.csv --zone in=0,0,2,2 --zone out=10,2,8,0 --line mid=5,0,5,2")
    );
    assert_eq!(figures["origins"]["trips"], serde_json::json!([[0, 1, 10]]));
    for (content, message) in [
        (
            feature("a", "Point", "[1, 2]"),
            "line 1: this is not GeoJSON with zones and lines: unknown variant `Point`",
        ),
        (feature("", "LineString", "[[5, 0], [5, 2]]"), "feature 1: `` cannot name a line"),
        (feature("a", "LineString", "[[5, 0], [5, 2], [6, 2]]"), "has 3 points"),
        (feature("a", "Polygon", "[[[6.4, 50.9], [6.401, 50.9], [6.4, 50.901]]]"), "covers only"),
        (feature("a", "Polygon", "[[], [[0]]]"), "is no point"),
        (feature("a", "Polygon", "[[]]"), "covers only"),
        (String::new(), "no zone or line"),
    ] {
        scratch.write("places.geojson", format!("{{\"features\": [{content}]}}"));
        scratch.refuses("eval crowd a.csv --places places.geojson -o out.json", message);
    }
}

#[test]
fn the_diagram_takes_one_command() {
    let scratch = stream();
    scratch.run("eval diagram a.csv a.csv --floor floor.wkt -o diagram.svg");
    let svg = scratch.text("diagram.svg");
    assert!(
        ["Weidmann", "density, 1/m²", "speed, m/s", "a.csv #2 (recorded)"]
            .iter()
            .all(|label| svg.contains(label))
    );
    scratch.run(
        "eval diagram a.csv --floor floor.wkt --zone z=4,0,6,2.5 --start 6 --end 10 -o diagram.csv",
    );
    let [bin] = &rows(&scratch, "diagram.csv")[..] else { panic!() };
    let near = |name: &str, known: f64| (bin[name].parse::<f64>().unwrap() - known).abs() < 1e-3;
    assert!(
        near("density", 0.32) && near("speed", 1.25) && near("weidmann_speed", 1.335),
        "{bin:?}"
    );
}

#[test]
fn bad_options_are_refused_before_anything_is_written() {
    let scratch = stream();
    scratch.copy(scratch.path("a.csv"), "density.csv");
    for (arguments, message) in [
        ("paths a.csv --step 0", "--step is 0"),
        ("paths a.csv --divider-min 1.5", "give no slope"),
        ("paths a.csv --pattern 0", "--pattern is 0"),
        ("paths a.csv --tolerance NaN", "--tolerance is NaN"),
        ("paths a.csv --absolute-tolerance 1,2", "has 2 values"),
        ("paths a.csv --tolerance 1 --absolute-tolerance 1", "leave one out"),
        ("paths a.csv --start 99", "its times run from 0 to 17 s"),
        ("paths a.csv -o a.csv", "both an input and the output"),
        ("crowd a.csv --start 5 --end 5", "not after"),
        ("crowd a.csv --zone 0,0,1,1", "it has no name"),
        ("crowd a.csv --zone a=0,0,1", "not four coordinates"),
        ("crowd a.csv --zone a=0,0,0,1", "no area"),
        ("crowd a.csv --zone a=0,0,1,1 --zone a=0,0,2,2", "two zones are named `a`"),
        ("crowd a.csv --line a=1,1,1,1", "cannot be measured on"),
        ("crowd a.csv --cut-off 0", "--cut-off is 0"),
        ("crowd a.csv --export floor.wkt -o out.json", "not a folder"),
        ("crowd density.csv --export . -o out.json", "both an input and the output"),
        ("diagram a.csv -o out.png", ".svg or .csv or .json"),
        ("report a.csv --nodes 1", "--nodes is 1"),
        ("report a.csv --export new -o missing/out.html", "its folder does not exist"),
        (&format!("compare{}", " a.csv".repeat(10)), "at most 9"),
    ] {
        scratch.refuses(&format!("eval {arguments}"), message);
    }
    scratch.write("long.csv", "id,t,x,y\n1,0,0,0\n1,1e9,1,0\n");
    for command in ["paths", "crowd", "diagram", "report"] {
        scratch.refuses(&format!("eval {command} long.csv"), "the limits are");
    }
}

#[test]
fn the_benchmark_copy_of_eth_is_known_to_run_too_fast() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    scratch.copy(data.join("eth-ucy/benchmark/biwi_eth.txt"), "biwi_eth.txt");
    scratch.run("tracks ingest biwi_eth.txt --fps 15 -o right.csv");
    let [fast, right] =
        ["biwi_eth.txt", "right.csv"].map(|file| scratch.json(&format!("eval paths {file}")));
    let speed = |summary: &serde_json::Value| summary["medians"]["speed_mean"].as_f64().unwrap();
    assert!(
        (speed(&right) - 1.47).abs() < 0.05 && (speed(&fast) / speed(&right) - 1.67).abs() < 0.02
    );
    assert!(
        fast["notes"].to_string().contains("--fps 15")
            && !right["notes"].to_string().contains("--fps"),
        "{fast}"
    );
}
