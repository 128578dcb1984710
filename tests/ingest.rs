//! From what cameras and trackers write to one track for each person.

use std::io::Write;
use std::process::Stdio;

use serde_json::Value;

use crate::scratch::{Scratch, project};

/// Checks that the rows read, less those removed, plus those added, are the rows kept.
pub fn assert_accounted(summary: &Value) {
    let sum = |key: &str| {
        summary["ledger"][key]
            .as_object()
            .unwrap()
            .values()
            .map(|n| n.as_u64().unwrap())
            .sum::<u64>()
    };
    assert_eq!(
        summary["ledger"]["rows_read"].as_u64().unwrap() + sum("added") - sum("removed"),
        summary["rows"]
    );
}

/// The rows of one walker along x, at 1.25 m/s and five rows a second. `row` formats a time and an x.
fn walk(rows: std::ops::Range<i32>, row: impl Fn(f64, f64) -> String) -> String {
    rows.map(|i| row(f64::from(i) / 5.0, f64::from(i) / 4.0) + "\n").collect()
}

#[test]
fn a_file_for_each_camera_in_its_own_pixels() {
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("day")).unwrap();
    scratch.write(
        "day/door.txt",
        walk(0..30, |t, x| {
            format!("{},7,{},20,20,80,1,-1,-1,-1", (t * 25.0).round(), x * 50.0 - 10.0)
        }),
    );
    scratch.write(
        "day/=hall.csv",
        format!(
            "ID;Time;X;Y\n{}",
            walk(20..60, |t, x| format!("a;{t};{};200", x * 100.0)).replace('.', ",")
        ),
    );
    scratch.write("rig.toml", "version = 1\n[[camera]]\nname = 'door'\nscale = 0.02\nfps = 25\n[[camera]]\npoints = [[0,0,0,0],[900,0,9,0],[0,900,0,9],[900,900,9,9],[400,500,4,5]]\n");
    let summary =
        scratch.json("tracks ingest day --rig rig.toml --provenance joins.csv -o out.csv");
    assert_accounted(&summary);
    assert!(summary["residuals"][0]["rms"].as_f64().unwrap() < 1e-9);
    assert_eq!(
        scratch.text("out.csv"),
        format!("id,t,x,y\n{}", walk(0..60, |t, x| format!("1,{t:?},{x:?},2.0")))
    );
    let joins = scratch.text("joins.csv");
    assert!(
        joins.contains(
            "\n1,door,7,0,5.8,30,first,,,,recorded\n1,'=hall,a,4,11.8,40,overlap,door,7,1.000,"
        ),
        "{joins}"
    );

    let apart = scratch
        .json("tracks ingest day/door.txt day/=hall.csv --rig rig.toml --no-merge -o out.csv");
    assert!(apart["tracks"] == 2 && scratch.text("out.csv").contains("\ndoor:7,"));
    for (arguments, message) in [
        (
            "day -o out.csv",
            "door.txt, line 1: read as MOTChallenge: the file gives no frame rate, and positions in pixels",
        ),
        ("day --rig rig.toml -o day/out.csv", "in a folder that is read"),
        ("day --rig rig.toml --provenance ./out.csv -o out.csv", "written twice"),
        ("day --rig rig.toml --provenance joins.csv -o nowhere/out.csv", "folder does not exist"),
        ("day day/door.txt --rig rig.toml -o out.csv", "named twice"),
        ("out.csv --provenance joins.csv -o again.csv", "nothing is merged"),
        ("out.csv --output-fps 5 -o again.csv", "no frames"),
        ("out.csv --timezone Mars -o again.csv", "no time zone"),
    ] {
        scratch.refuses(&format!("tracks ingest {arguments}"), message);
    }
}

#[test]
fn cleaning_and_stitching_one_camera() {
    let scratch = Scratch::new();
    let row = |id: i32, y: f64| move |t: f64, x: f64| format!("{id},{t:?},{x:?},{y:?}");
    let rows = [
        walk(0..9, row(1, 0.0)),
        walk(9..10, row(1, 50.0)),
        walk(10..20, row(1, 0.0)),
        walk(25..40, row(2, 0.0)),
        walk(40..60, row(2, 30.0)),
    ];
    scratch.write("in.csv", format!("id,t,x,y\n{}", rows.concat()));
    for (flags, lengths) in [
        ("--no-clean", &[20, 35][..]),
        ("", &[19, 15, 20]),
        ("--fill-gaps 1", &[20, 15, 20]),
        ("--stitch", &[40, 20]),
    ] {
        assert_accounted(&scratch.json(&format!("tracks ingest in.csv {flags} -o out.csv")));
        assert_eq!(
            scratch.tracks("out.csv").values().map(Vec::len).collect::<Vec<_>>(),
            lengths,
            "{flags}"
        );
    }
}

#[test]
fn standard_input_in_text_or_binary() {
    let scratch = Scratch::new();
    for name in ["tracks.csv", "tracks.parquet"] {
        let mut child = scratch
            .command("tracks ingest - -o out.csv")
            .stdin(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(&std::fs::read(project("tests/fixtures/v1").join(name)).unwrap())
            .unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(
            scratch.bytes("out.csv"),
            std::fs::read(project("tests/fixtures/v1/tracks.csv")).unwrap()
        );
    }
}

#[test]
fn merging_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = Scratch::taught();
    scratch.run("sim cameras tracks.parquet --overlap -1 -o cameras.csv");
    scratch.refuses("tracks featurize cameras.csv -o out.parquet", "fragments of 3 cameras");
    let [one, many] = [1, 5].map(|threads| {
        let said = scratch
            .run(&format!(
                "tracks ingest cameras.csv --threads {threads} --provenance joins.csv -o out.csv"
            ))
            .stderr;
        (said, scratch.text("out.csv"), scratch.text("joins.csv"))
    });
    assert!(one == many && one.1.starts_with("id,t,x,y,source\n"));
}

#[test]
fn tracking_scores_are_those_of_motmetrics() {
    let scratch = Scratch::new();
    ["truth.csv", "tracks.csv"]
        .into_iter()
        .for_each(|name| scratch.copy(project("tests/fixtures/tracking").join(name), name));
    let score = scratch.json("eval tracking truth.csv tracks.csv");
    // motmetrics 1.4.0, with Euclidean distances of at most 0.5
    for (key, expected) in [
        ("idf1", 0.627_118_644),
        ("mota", 0.427_184_466),
        ("motp", 0.224_541_163),
        ("switches", 5.0),
        ("misses", 12.0),
        ("false_positives", 42.0),
    ] {
        assert!((score[key].as_f64().unwrap() - expected).abs() < 1e-8, "{key}: {score}");
    }
}
