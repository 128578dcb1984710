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

/// The geometric mean of the four replay errors.
fn replay_error(score: &serde_json::Value) -> f64 {
    let errors =
        ["path", "travel", "speed", "spacing"].map(|name| score["errors"][name].as_f64().unwrap());
    errors.iter().product::<f64>().powf(0.25)
}

#[test]
fn a_crowd_learned_from_other_runs_beats_its_rivals_in_a_corridor_and_at_two_doors() {
    /// Each run with its floor and its number of people.
    const RUNS: [(&str, &str, u64); 3] = [
        ("uo-145-180-180", "corridor_180", 175),
        ("uo-180-180-070", "corridor_180_exit070", 148),
        ("uo-180-180-120", "corridor_180_exit120", 170),
    ];
    /// Each rival with the number of seeds that it is tried with.
    const RIVALS: [(&str, u64); 4] = [
        ("--library library --without learning", 1),
        ("--model orca", 3),
        ("--library library --preset paper", 1),
        ("--model reynolds", 1),
    ];
    /// The learned model's mean error is at most this share of each rival's. A model that learns
    /// nothing is the first rival, so its share is 1.
    const MOST_SHARE: f64 = 0.9;

    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    for (run, floor, _) in RUNS {
        scratch.copy(data.join(format!("juelich/{run}.txt")), "input");
        scratch.copy(data.join(format!("juelich/{floor}.wkt")), &format!("{run}.wkt"));
        scratch.run(&format!("tracks ingest input --fps 16 --unit cm -o {run}.parquet"));
        scratch.run(&format!(
            "tracks featurize {run}.parquet --floor {run}.wkt -o {run}-samples.parquet"
        ));
    }
    for (held_out, _, people) in RUNS {
        let others = RUNS.iter().filter(|(run, ..)| *run != held_out);
        let samples = String::from_iter(others.map(|(run, ..)| format!(" {run}-samples.parquet")));
        scratch.run(&format!("learn build-library {samples} -o library"));
        let (real, floor) = (format!("{held_out}.parquet"), format!("--floor {held_out}.wkt"));
        let replays = |model: &str, seeds: u64| {
            Vec::from_iter((1..=seeds).map(|seed| {
                scratch.run(&format!(
                    "sim run {model} --seed {seed} {floor} --replay {real} -o sim.parquet"
                ));
                scratch.json(&format!("eval compare {real} sim.parquet {floor}"))
            }))
        };
        let mean_error = |scores: &[serde_json::Value]| {
            scores.iter().map(replay_error).sum::<f64>() / scores.len() as f64
        };

        let learned = replays("--library library", 3);
        for score in &learned {
            assert_eq!(score["replay"]["arrived"], people, "{held_out}");
            assert_eq!(score["simulated"]["through_walls"], 0, "{held_out}");
        }
        let worst_seed = learned.iter().map(replay_error).fold(0.0, f64::max);
        for (rival, seeds) in RIVALS {
            let rival_error = mean_error(&replays(rival, seeds));
            let (share, worst_share) =
                (mean_error(&learned) / rival_error, worst_seed / rival_error);
            let result = format!(
                "{held_out}: {share:.2} of the error of `{rival}`, {worst_share:.2} at worst"
            );
            println!("{result}");
            assert!(share <= MOST_SHARE && worst_share < 1.0, "{result}");
        }
    }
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
