//! On public recordings, if `FLANEUR_DATA` names their folder.

use std::io::Write;
use std::path::PathBuf;

use crate::scratch::Scratch;

fn data() -> Option<PathBuf> {
    let folder = std::env::var_os("FLANEUR_DATA").map(PathBuf::from);
    if folder.is_none() {
        // Past the harness, which hides what a passing test prints.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let _ = writeln!(std::io::stderr(), "skipped {test}: FLANEUR_DATA is not set");
    }
    folder
}

#[test]
fn recordings_have_their_known_size_and_speed() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    for (file, flags, rows, tracks, duration, speed) in [
        ("eth-ucy/seq_eth/obsmat.txt", "--fps 15", 8908, 360, 773.4, 1.47),
        ("eth-ucy/seq_hotel/obsmat.txt", "--fps 25", 6544, 390, 722.4, 1.27),
        ("eth-ucy/students03/obsmat.txt", "--fps 25", 21846, 428, 215.6, 0.62),
        ("juelich/uo-050-180-180.txt", "--fps 16 --unit cm", 9712, 61, 60.9, 1.38),
        ("juelich/040_c_56_h-.txt", "", 63110, 75, 66.2, 0.13),
        ("juelich/bi_corr_400_b_03.txt", "", 120_790, 480, 129.8, 1.03),
    ] {
        scratch.copy(data.join(file), "input");
        scratch.run(&format!("tracks ingest input {flags} -o tracks.parquet"));
        let info = scratch.json("tracks info tracks.parquet");
        let number = |key: &str| info[key].as_f64().unwrap();
        assert_eq!((&info["rows"], &info["tracks"]), (&rows.into(), &tracks.into()), "{file}");
        assert!((number("end") - number("start") - duration).abs() < 0.06, "{file}: {info}");
        assert!((number("median_speed") - speed).abs() < 0.02, "{file}: {info}");
    }
}

#[test]
fn a_crowd_learned_from_other_runs_beats_its_rivals_at_a_door() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    for (run, floor) in [
        ("uo-145-180-180", "180"),
        ("uo-180-180-070", "180_exit070"),
        ("uo-180-180-120", "180_exit120"),
    ] {
        scratch.copy(data.join(format!("juelich/{run}.txt")), "input");
        scratch.copy(data.join(format!("juelich/corridor_{floor}.wkt")), "floor.wkt");
        scratch.run("tracks ingest input --fps 16 --unit cm -o real.parquet");
        scratch.run(&format!("tracks featurize real.parquet --floor floor.wkt -o {floor}.parquet"));
    }
    scratch.run("learn build-library 180.parquet 180_exit070.parquet -o library");
    let [learned, paper, reynolds] =
        ["--library library", "--library library --preset paper", "--model reynolds"].map(
            |model| {
                scratch.run(&format!(
                    "sim run {model} --floor floor.wkt --replay real.parquet -o sim.parquet"
                ));
                scratch.json("eval compare real.parquet sim.parquet --floor floor.wkt")
            },
        );
    assert_eq!(
        (&learned["replay"]["arrived"], &learned["through_walls"]["simulated"]),
        (&170.into(), &0.into())
    );
    let product = |score: &serde_json::Value| -> f64 {
        ["path", "travel", "speed", "spacing"]
            .iter()
            .map(|name| score["errors"][name].as_f64().unwrap())
            .product()
    };
    assert!(
        product(&learned) < product(&paper).min(product(&reynolds)),
        "{} {} {}",
        learned["errors"],
        paper["errors"],
        reynolds["errors"]
    );
}
