//! Tests on the maps of Kłeczek and Rzepecki, if `FLANEUR_DATA` has them. Run with `--nocapture` to see
//! the figures of `docs/results.md`.

use std::collections::{BTreeMap, BTreeSet};

use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::{Cell, Row, frames, visitors};
use crate::real_data::data;
use crate::scratch::Scratch;

const RUN: &str = "sim run --model grid --map layout.bmp --features features.bmp";
const GK0: [&str; 2] = ["gk0.bmp", "gk0map.bmp"];
const CORRIDOR: [&str; 2] = ["2013/ped4-test_map.bmp", "2013/ped4-test_feat.bmp"];

fn with_maps([layout, features]: [&str; 2]) -> Option<Scratch> {
    let (maps, scratch) = (data()?.join("mall-maps"), Scratch::new());
    scratch.copy(maps.join(layout), "layout.bmp");
    scratch.copy(maps.join(features), "features.bmp");
    for name in ["pensioner.agent", "average.agent", "dynamic.agent"] {
        scratch.copy(maps.join("agents").join(name), name);
    }
    Some(scratch)
}

/// A cell's colour, read without the product.
fn colours(scratch: &Scratch, name: &str) -> impl Fn(Cell) -> [u8; 3] + use<> {
    let image = image::open(scratch.path(name)).unwrap().into_rgb8();
    move |[x, y]| image[(x as u32, image.height() - 1 - y as u32)].0
}

/// The most seconds that someone spends within one square of five cells, in rows for which `counts` holds.
fn longest_stay(rows: &[Row], counts: impl Fn(&Row) -> bool) -> f64 {
    let from = |first: usize| {
        let (mut low, mut high) = (rows[first].cell, rows[first].cell);
        let stays = |row: &&Row| {
            (low, high) =
                ([0, 1].map(|i| low[i].min(row.cell[i])), [0, 1].map(|i| high[i].max(row.cell[i])));
            counts(row) && (0..2).all(|i| high[i] - low[i] < 5)
        };
        0.5 * rows[first..].iter().take_while(stays).count() as f64
    };
    (0..rows.len()).map(from).fold(0.0, f64::max)
}

#[test]
fn five_hundred_tour_the_mall_without_the_published_faults() {
    let Some(scratch) = with_maps(GK0) else { return };
    let summary = scratch.json(&format!("{RUN} --visitors 500 --duration 3600 -o sim.csv"));
    let (tracks, layout, features) = (
        visitors(&scratch, "sim.csv"),
        colours(&scratch, "layout.bmp"),
        colours(&scratch, "features.bmp"),
    );
    assert_eq!(
        (tracks.len(), &summary["arrived"], &summary["moves"]["targets_given_up"]),
        (500, &500.into(), &0.into())
    );
    assert!(tracks.iter().flatten().all(|row| layout(row.cell)[0] != 0));
    for frame in frames(&tracks) {
        assert_eq!(BTreeSet::from_iter(frame.iter().map(|(_, row)| row.cell)).len(), frame.len());
    }
    for rows in &tracks {
        let (first, last) = (&rows[0], &rows[rows.len() - 1]);
        assert!(first.time <= 1801.0 && last.state == "leaving");
        assert_eq!([first, last].map(|row| features(row.cell)[0]), [0xFF; 2]);
    }
    // Pushing at a wall and circling both keep a walker in one spot, as standing does.
    let longest = |counts: fn(&Row) -> bool| {
        tracks.iter().map(|rows| longest_stay(rows, counts)).fold(0.0, f64::max)
    };
    let (walking, any) = (longest(Row::is_walking), longest(|_| true));
    let borders = tracks
        .iter()
        .flat_map(|rows| rows.windows(2))
        .filter(|pair| layout(pair[0].cell) != layout(pair[1].cell))
        .count();
    println!(
        "gk0: a walker stays within 1.5 m for {walking} s at most, over {borders} changes of rule"
    );
    assert!(walking < 15.0 && any > 60.0 && borders > 5000, "{walking} {any} {borders}");

    // One of the four long corridors, in a stretch without doors.
    let across = |y| {
        tracks
            .iter()
            .flatten()
            .filter(|row| row.cell[1] == y && (170..190).contains(&row.cell[0]))
            .count()
    };
    let rows = Vec::from_iter((40..54).filter(|&y| y > 45 && layout([180, y])[0] != 0).map(across));
    println!("gk0: across a corridor, {rows:?}");
    let [first, ref inner @ .., last] = rows[..] else { panic!("{rows:?}") };
    assert!(inner.iter().sum::<usize>() / inner.len() > first + last, "{rows:?}");
}

#[test]
fn people_gather_at_attractors_and_in_time_walk_nearly_everywhere() {
    let Some(scratch) = with_maps(GK0) else { return };
    scratch.run(&format!("{RUN} --visitors 1000 --duration 1800 -o sim.csv"));
    let (tracks, layout, features) = (
        visitors(&scratch, "sim.csv"),
        colours(&scratch, "layout.bmp"),
        colours(&scratch, "features.bmp"),
    );
    let floor = Vec::from_iter(
        (0..497 * 160).map(|i| [i % 497, i / 497]).filter(|&cell| layout(cell)[0] == 0xFF),
    );
    let density = |holds: &dyn Fn(u8) -> bool| {
        let cells = BTreeSet::from_iter(
            floor.iter().filter(|&&cell| features(cell)[0] == 0x7F && holds(features(cell)[2])),
        );
        tracks.iter().flatten().filter(|row| cells.contains(&row.cell)).count() as f64
            / cells.len() as f64
    };
    // Only the rings round the windows have these two hold times.
    let gathering = density(&|blue| [0xEE, 0xDD].contains(&blue)) / density(&|blue| blue == 0xFF);
    let queuing = Vec::from_iter(tracks.iter().flatten().filter(|row| row.state == "queuing"));
    let in_line = queuing.iter().filter(|row| features(row.cell) == [0x7F, 0xEE, 0xCC]).count()
        as f64
        / queuing.len() as f64;
    let long = scratch.json(&format!("{RUN} --visitors 10000 --duration 28800 -o sim.parquet"));
    println!(
        "gk0: {gathering:.1} times as dense at windows; {in_line:.3} in line; coverage {}",
        long["coverage"]
    );
    assert!(gathering > 2.0 && queuing.len() > 10_000 && in_line > 0.9);
    assert!(long["coverage"].as_f64().unwrap() > 0.95);
}

/// The mean square of each lane's mean direction, over lanes with several people.
/// It is 1 if all are one-way.
fn lane_order(frames: &[Vec<(i32, f64)>]) -> f64 {
    let (mut sum, mut people) = (0.0, 0.0);
    for frame in frames {
        let mut lanes = BTreeMap::<_, Vec<_>>::new();
        frame.iter().for_each(|&(lane, direction)| lanes.entry(lane).or_default().push(direction));
        for directions in lanes.values().filter(|directions| directions.len() > 1) {
            sum += directions.iter().sum::<f64>().powi(2) / directions.len() as f64;
            people += directions.len() as f64;
        }
    }
    sum / people
}

#[test]
fn lanes_form_in_the_corridor_and_its_middle_is_busiest() {
    let Some(scratch) = with_maps(CORRIDOR) else { return };
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    for (count, margin) in [(300, 0.05), (900, 0.2), (1350, 0.3)] {
        let summary = scratch.json(&format!("{RUN} --visitors {count} --duration 1800 -o sim.csv"));
        let tracks = visitors(&scratch, "sim.csv");
        // Near the ends, people are still where they happened to enter.
        let inside = |frame: Vec<(usize, &Row)>| {
            let middle = frame.into_iter().filter(|(_, row)| (10..50).contains(&row.cell[0]));
            Vec::from_iter(middle.map(|(visitor, row)| {
                (row.cell[1], if tracks[visitor][0].cell[0] == 0 { 1.0 } else { -1.0 })
            }))
        };
        let real = Vec::from_iter(frames(&tracks).into_iter().map(inside));
        let shuffled = |frame: &Vec<(i32, f64)>| {
            let (lanes, mut directions): (Vec<_>, Vec<_>) = frame.iter().copied().unzip();
            directions.shuffle(&mut rng);
            lanes.into_iter().zip(directions).collect()
        };
        let (observed, control) =
            (lane_order(&real), lane_order(&Vec::from_iter(real.iter().map(shuffled))));
        let lanes = [1, 2, 3, 4, 5, 6]
            .map(|lane| real.iter().flatten().filter(|&&(other, _)| other == lane).count() as f64);
        let (middle, density) = (
            (lanes[2] + lanes[3]) / (lanes[0] + lanes[5]),
            lanes.iter().sum::<f64>() / (1800.0 * 21.6),
        );
        println!(
            "{density:.2} /m²: order {observed:.2} against {control:.2}; the middle is {middle:.1} times as busy"
        );
        assert!(observed > control + margin && middle > 1.2 && summary["arrived"] == count);
    }
}

#[test]
fn the_other_maps_and_the_agent_files_open_unchanged() {
    for maps in
        [["simple2.bmp", "simple2map.bmp"], ["2013/sd-test_map.bmp", "2013/sd-test_feat.bmp"]]
    {
        let Some(scratch) = with_maps(maps) else { return };
        let summary = scratch.json(&format!("{RUN} --visitors 100 -o usual.csv"));
        scratch.run(&format!(
            "{RUN} --visitors 100 --agent pensioner.agent average.agent dynamic.agent -o filed.csv"
        ));
        assert_eq!(summary["arrived"], 100);
        assert!(scratch.text("usual.csv") == scratch.text("filed.csv"));
    }
}
