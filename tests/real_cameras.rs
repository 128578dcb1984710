//! Merging on public recordings, if `FLANEUR_DATA` names their folder.
//! With `--nocapture`, these print the figures of `docs/results.md`.

use rand::{RngExt, SeedableRng};
use serde_json::Value;

use crate::ingest::assert_accounted;
use crate::real_data::data;
use crate::scratch::Scratch;

const VIEWS: [&str; 7] = ["CVLab1", "CVLab2", "CVLab3", "CVLab4", "IDIAP1", "IDIAP2", "IDIAP3"];

fn idf1(scratch: &Scratch, arguments: &str) -> f64 {
    scratch.json(&format!("eval tracking {arguments}"))["idf1"].as_f64().unwrap()
}

#[test]
fn wildtrack_from_its_seven_views() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    std::fs::create_dir(scratch.path("truth")).unwrap();
    let mut rig = String::from("version = 1\n");
    for (number, view) in VIEWS.iter().enumerate() {
        scratch.copy(
            data.join(format!("wildtrack/calibrations/intrinsic_zero/intr_{view}.xml")),
            &format!("i{number}.xml"),
        );
        scratch.copy(
            data.join(format!("wildtrack/calibrations/extrinsic/extr_{view}.xml")),
            &format!("e{number}.xml"),
        );
        rig += &format!(
            "[[camera]]\nname = {number}\nintrinsics = 'i{number}.xml'\nextrinsics = 'e{number}.xml'\nunit = 'cm'\n"
        );
    }
    scratch.write("rig.toml", rig);
    let mut boxes = Vec::new();
    for frame in (0..1000).step_by(5) {
        let name = format!("truth/{frame}.json");
        scratch.copy(data.join(format!("wildtrack/annotations_positions/{frame:08}.json")), &name);
        for person in serde_json::from_slice::<Vec<Value>>(&scratch.bytes(&name)).unwrap() {
            for view in person["views"].as_array().unwrap() {
                let edges = ["xmin", "ymin", "xmax", "ymax"].map(|key| view[key].as_f64().unwrap());
                let key =
                    [&view["viewNum"], &person["personID"]].map(|value| value.as_i64().unwrap());
                boxes.extend((edges != [-1.0; 4]).then_some((key, frame, edges)));
            }
        }
    }
    boxes.sort_by_key(|&(view_and_person, frame, _)| (view_and_person, frame));
    for seed in 1..=3 {
        let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut csv = String::from("camera,id,frame,xmin,ymin,xmax,ymax\n");
        // Each unbroken run in one view gets an id of its own.
        for run in
            boxes.chunk_by(|(a, a_frame, _), (b, b_frame, _)| a == b && a_frame + 5 == *b_frame)
        {
            let id: u32 = rng.random();
            for ([view, _], frame, edges) in run {
                let mut normal = || (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
                let edges = edges.map(|edge| (edge + 3.0 * normal()).to_string());
                csv += &format!("{view},{id},{frame},{}\n", edges.join(","));
            }
        }
        scratch.write("boxes.csv", csv);
        assert_accounted(
            &scratch.json("tracks ingest boxes.csv --fps 10 --rig rig.toml -o merged.parquet"),
        );
        let score = idf1(&scratch, "truth merged.parquet");
        println!("WILDTRACK, seed {seed}: IDF1 {score:.3}");
        assert!(score >= 0.95);
    }
}

#[test]
fn stitching_does_a_real_tracker_no_harm() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    ["gt.txt", "test.txt"]
        .into_iter()
        .for_each(|name| scratch.copy(data.join("formats/mot/TUD-Stadtmitte").join(name), name));
    // The truth has both boxes and ground positions, which calibrates the camera.
    let pair = |line: &str| {
        let row: Vec<f64> = line.split(',').map(|field| field.parse().unwrap()).collect();
        [row[2] + row[4] / 2.0, row[3] + row[5], row[7], row[8]]
    };
    let points: Vec<_> = scratch.text("gt.txt").lines().step_by(10).map(pair).collect();
    scratch.write("rig.toml", format!("version = 1\n[[camera]]\npoints = {points:?}\n"));
    scratch.run("tracks ingest gt.txt --fps 25 --no-clean -o truth.csv");
    scratch.run("tracks ingest test.txt --fps 25 --rig rig.toml --no-clean -o before.csv");
    scratch.run("tracks ingest test.txt --fps 25 --rig rig.toml --stitch -o after.csv");
    // motmetrics 1.4.0 gives these for the tracker's own output.
    for (within, known) in [(0.5, 0.374_803), (1.0, 0.538_583)] {
        let [before, after] = ["before", "after"]
            .map(|name| idf1(&scratch, &format!("truth.csv {name}.csv --within {within}")));
        println!("TUD-Stadtmitte within {within} m: IDF1 {before:.3} before, {after:.3} after");
        assert!((before - known).abs() < 1e-6 && after >= before);
    }
}

#[test]
fn street_tracks_through_simulated_cameras() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    scratch.copy(data.join("eth-ucy/zara02/obsmat.txt"), "input");
    scratch.run("tracks ingest input --fps 25 -o truth.csv");
    for overlap in [1.5, -1.0] {
        scratch.run(&format!("sim cameras truth.csv --overlap {overlap} -o cameras.csv"));
        scratch.run("tracks ingest cameras.csv -o merged.csv");
        let score = idf1(&scratch, "truth.csv merged.csv");
        assert!(score > 0.94, "{overlap}: {score}");
    }
}
