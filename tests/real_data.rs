//! On public recordings, if `FLANEUR_DATA` names their folder.

use std::io::Write;
use std::path::PathBuf;

use crate::scratch::Scratch;

pub fn data() -> Option<PathBuf> {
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
fn every_format_gives_its_known_counts_and_ingests() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    let (laboratory, boxes) = ("--fps 16 --unit cm", "--fps 25 --scale 0.01");
    for (file, flags, rows, tracks) in [
        ("eth-ucy/zara01/obsmat.txt", "--fps 25", 5024, 148),
        ("eth-ucy/zara02/obsmat.txt", "--fps 25", 9537, 204),
        ("eth-ucy/zara01/annotation.vsp", "--scale 0.022", 1520, 148),
        ("eth-ucy/benchmark/biwi_eth.txt", "--fps 15", 5492, 360),
        ("eth-ucy/benchmark/biwi_hotel.txt", "", 6543, 389),
        ("eth-ucy/benchmark/students001.txt", "", 21813, 415),
        ("eth-ucy/benchmark/students003.txt", "", 17953, 434),
        ("eth-ucy/benchmark/crowds_zara01.txt", "", 5153, 148),
        ("eth-ucy/benchmark/crowds_zara02.txt", "", 9722, 204),
        ("eth-ucy/benchmark/crowds_zara03.txt", "", 5005, 137),
        ("eth-ucy/benchmark/uni_examples.txt", "", 2747, 118),
        ("juelich/uo-100-180-180.txt", laboratory, 21676, 121),
        ("juelich/uo-145-180-180.txt", laboratory, 41133, 175),
        ("juelich/uo-180-180-120.txt", laboratory, 54981, 170),
        ("juelich/uo-180-180-070.txt", laboratory, 75336, 148),
        ("juelich/bo-360-050-050.txt", laboratory, 18261, 118),
        ("juelich/bo-360-090-090.txt", laboratory, 38689, 214),
        ("juelich/bo-360-160-160.txt", laboratory, 92200, 309),
        ("wildtrack/annotations_positions", "", 4785, 199),
        ("edinburgh/tracks.01Aug.txt", "", 22195, 146),
        ("formats/jupedsim/trajectories.sqlite", "", 8083, 30),
        ("formats/vadere/vadere_postvis.traj", "", 470, 20),
        ("formats/pathfinder/pathfinder.csv", "", 12120, 150),
        ("formats/crowdit/crowdit.csv.gz", "", 791, 20),
        ("formats/ped-data-archive/00_01a.h5", "", 30701, 46),
        ("formats/sdd/quad_video1/annotations.txt", "--scale 0.0425", 7153, 17),
        ("formats/trajnet/biwi_hotel.txt", "", 2900, 145),
        ("formats/trajnet/biwi_eth.txt", "", 1020, 51),
        ("formats/trajnetpp/biwi_hotel.ndjson", "", 4621, 263),
        ("formats/mot/TUD-Campus/gt.txt", boxes, 359, 8),
        ("formats/mot/TUD-Campus/test.txt", boxes, 222, 13),
        ("formats/mot/TUD-Stadtmitte/gt.txt", "--fps 25", 1156, 10),
        ("formats/mot/TUD-Stadtmitte/test.txt", boxes, 749, 12),
        ("formats/atc/atc_1.csv", "", 1772, 1),
        ("formats/xovis/raw_xovis.csv", "--scale 0.01", 1312, 8),
        ("formats/gpx/korita-zbevnica.gpx", "", 871, 4),
        ("formats/gpx/cerknicko-jezero.gpx", "", 296, 8),
    ] {
        let run = |arguments: &str| -> serde_json::Value {
            let output = scratch.command(arguments).arg(data.join(file)).output().unwrap();
            serde_json::from_slice(&output.stdout)
                .unwrap_or_else(|_| panic!("{file}: {}", String::from_utf8_lossy(&output.stderr)))
        };
        let info = run("tracks info --json");
        assert_eq!((&info["rows"], &info["tracks"]), (&rows.into(), &tracks.into()), "{file}");
        crate::ingest::assert_accounted(&run(&format!(
            "tracks ingest {flags} --json -o out.parquet"
        )));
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
        (&learned["replay"]["arrived"], &learned["simulated"]["through_walls"]),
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

#[test]
fn replay_errors_are_those_of_a_script_in_numpy() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    scratch.copy(data.join("juelich/bo-360-050-050.txt"), "input");
    scratch.run("tracks ingest input --fps 16 --unit cm -o real.csv");
    // Everyone takes a tenth longer, and keeps further to the middle.
    let mut text = String::from("id,t,x,y\n");
    for (id, rows) in scratch.tracks("real.csv") {
        for &[t, x, y] in &rows {
            text += &format!("{id},{},{},{y}\n", t + 0.1 * (t - rows[0][0]), 0.36 + 0.8 * x);
        }
    }
    scratch.write("sim.csv", text);
    let errors = &scratch.json("eval compare real.csv sim.csv")["errors"];
    for (name, known) in
        [("path", 0.683991), ("travel", 0.147030), ("speed", 0.158173), ("spacing", 0.148122)]
    {
        assert!((errors[name].as_f64().unwrap() / known - 1.0).abs() < 1e-3, "{name}: {errors}");
    }
}
