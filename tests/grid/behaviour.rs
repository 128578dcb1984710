//! How visitors behave, on made-up maps.

use std::collections::BTreeSet;

use serde_json::Value;

use super::{SHOP, draw, frames, visitors};
use crate::scratch::{Scratch, project};

const HALL: &str = "version = 1\nvisitors = 200\nduration = 2400\nfloor.outline = [0, 0, 30, 12]\ndoors.west = [0, 4, 0, 7]\n";

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn pictures_give_one_result_as_bmp_as_png_from_a_scenario_and_on_any_threads() {
    let scratch = Scratch::new();
    draw(&scratch, &SHOP, ["a.bmp", "b.bmp"]);
    draw(&scratch, &SHOP, ["a.png", "b.png"]);
    scratch.write(
        "shop.toml",
        "version = 1\nmap = 'a.png'\nfeatures = 'b.png'\nvisitors = 20\nduration = 2400",
    );
    let summary = scratch.json(
        "sim run --model grid --map a.bmp --features b.bmp --visitors 20 --duration 2400 -o 1.csv",
    );
    scratch.run("sim run shop.toml --threads 4 -o 2.csv");
    scratch.run("sim run shop.toml --seed 2 -o 3.csv");
    assert!(
        scratch.text("1.csv") == scratch.text("2.csv")
            && scratch.text("1.csv") != scratch.text("3.csv")
    );

    // The origin is the lower left corner, and blue is inverted: 77 holds for 136 sixths of a second.
    let tracks = visitors(&scratch, "1.csv");
    assert!(
        tracks
            .iter()
            .all(|rows| [[0, 0], [0, 1]].contains(&rows[0].cell) && rows[0].time <= 1201.0)
    );
    assert!(
        (number(&summary["benches"][0]["longest_dwell"]) * 6.0 / 136.0).fract().abs() < 1e-6,
        "{summary:#}"
    );
    assert_eq!(
        (&summary["arrived"], &summary["windows"][0]["name"]),
        (&20.into(), &"window 1".into())
    );
    // The head of the queue is its end by the door.
    let served = BTreeSet::from_iter(
        tracks.iter().flatten().filter(|row| row.state == "served").map(|row| row.cell),
    );
    assert!(served.contains(&[9, 3]) && !served.contains(&[4, 3]), "{served:?}");

    for floor in ["shop.toml", "a.bmp"] {
        let measured = scratch.json(&format!("eval report 1.csv --floor {floor} -o report.html"));
        assert_eq!(
            (&measured["tracks"], &measured["through_walls"]),
            (&20.into(), &0.into()),
            "{measured:#}"
        );
    }
    scratch.run("sim run --map a.png --features b.png --cell 0.5 --visitors 1 -o large.csv");
    assert_eq!(scratch.tracks("large.csv")["1"][0][1], 0.25);
}

#[test]
fn each_archetype_walks_at_its_pace_along_the_grid_and_across_it() {
    let scratch = Scratch::new();
    for end in ["[29, 0, 30, 1]", "[29, 29, 30, 30]"] {
        scratch.write("hall.toml", format!("version = 1\nvisitors = 30\nfloor.outline = [0, 0, 30, 30]\nentrances = {{ a = [0, 0, 1, 1], b = {end} }}"));
        scratch.run("sim run hall.toml -o sim.csv");
        for rows in visitors(&scratch, "sim.csv") {
            let (first, last) = (&rows[0], &rows[rows.len() - 1]);
            let metres = 0.3
                * f64::from(last.cell[0] - first.cell[0])
                    .hypot(f64::from(last.cell[1] - first.cell[1]));
            let &(_, pace) = [("pensioner", 0.6), ("average", 0.9), ("dynamic", 1.2)]
                .iter()
                .find(|(kind, _)| *kind == first.kind)
                .unwrap();
            let share = metres / (last.time - first.time) / pace;
            assert!((0.82..1.02).contains(&share), "{} to {end}: {share}", first.kind);
        }
    }
}

#[test]
fn a_queue_is_a_line_that_is_served_in_order() {
    let scratch = Scratch::new();
    let till = "services.till = { servers = [[25.1, 6.1]], queue = [[24.1, 6.1], [12.1, 6.1]], time = 15 }";
    scratch.write("hall.toml", format!("{HALL}{till}"));
    let summary = scratch.json("sim run hall.toml -o sim.csv");
    let tracks = visitors(&scratch, "sim.csv");
    let first = |state: &str, visitor: usize| {
        tracks[visitor].iter().find(|row| row.state == state).map(|row| row.time)
    };
    let turns = Vec::from_iter(
        (0..tracks.len())
            .filter_map(|visitor| first("queuing", visitor).zip(first("served", visitor))),
    );
    let is_served_before_later_ones = |(joined, served): &(f64, f64)| {
        turns
            .iter()
            .all(|(other_joined, other_served)| joined >= other_joined || served < other_served)
    };
    assert!(turns.len() > 50 && turns.iter().all(is_served_before_later_ones));
    assert!(
        frames(&tracks).iter().all(|frame| frame
            .iter()
            .filter(|(_, row)| row.state == "served")
            .count()
            <= 1)
    );

    let standing =
        Vec::from_iter(tracks.iter().flat_map(|rows| rows.windows(5)).filter(|window| {
            window.iter().all(|row| row.state == "queuing" && row.cell == window[0].cell)
        }));
    let in_line = standing
        .iter()
        .filter(|window| window[0].cell[1] == 20 && (40..=80).contains(&window[0].cell[0]))
        .count();
    assert!(in_line as f64 > 0.95 * standing.len() as f64, "{in_line} of {}", standing.len());

    // Little's law: the line's length over time is the sum of the waits.
    let queue = &summary["queues"][0];
    let (length, waits) = (
        number(&queue["mean_queue"]) * number(&summary["end"]),
        number(&queue["served"]) * number(&queue["mean_wait"]),
    );
    assert!((length / waits - 1.0).abs() < 0.01 && number(&queue["gave_up"]) > 0.0, "{queue}");
}

#[test]
fn kinds_go_where_it_appeals_and_footfall_is_what_the_tracks_show() {
    let scratch = Scratch::new();
    let shops = "kinds = { child = { targets = 1, appeal = { books = 0 } }, reader = { targets = 1, appeal = { toys = 0 } } }\n\
        attractors = { books = { area = [21, 0, 30, 3], type = 'books' }, toys = { area = [21, 9, 30, 12], type = 'toys' } }";
    scratch.write("hall.toml", format!("{HALL}{shops}"));
    let summary = scratch.json("sim run hall.toml -o sim.csv");
    let tracks = visitors(&scratch, "sim.csv");
    let browsing = tracks.iter().flatten().filter(|row| row.state == "browsing");
    let seen = BTreeSet::from_iter(browsing.map(|row| (&row.kind[..], row.cell[1] > 20)));
    assert_eq!(seen, [("child", true), ("reader", false)].into());

    let measured = scratch.json("eval crowd sim.csv --floor hall.toml");
    for shop in 0..2 {
        let (figures, zone) = (&summary["shops"][shop], &measured["zones"][shop]);
        let seconds = [
            number(&figures["footfall"]) * number(&figures["mean_dwell"]),
            number(&zone["visits"]) * number(&zone["mean_dwell"]),
        ];
        assert!(
            (seconds[0] / seconds[1] - 1.0).abs() < 0.02 && number(&figures["footfall"]) > 35.0,
            "{figures} {zone}"
        );
        // A step across the threshold is no footfall.
        assert!(
            (number(&zone["visitors"]) - 2.0..=number(&zone["visits"]))
                .contains(&number(&figures["footfall"])),
            "{figures} {zone}"
        );
    }
}

#[test]
fn routes_bend_to_a_window_for_those_whom_it_appeals_to() {
    let scratch = Scratch::new();
    let window = "doors.east = [30, 4, 30, 7]\nattractors.show = { area = [13, 6.5, 17, 10], form = 'window', attraction = 4 }";
    let stops = [0, 2].map(|appeal| {
        scratch.write(
            "hall.toml",
            format!("{HALL}{window}\nkinds.all = {{ targets = 0, appeal.window = {appeal} }}"),
        );
        scratch.run("sim run hall.toml -o sim.csv");
        let is_there = |cell: [i32; 2]| (43..57).contains(&cell[0]) && cell[1] >= 22;
        visitors(&scratch, "sim.csv")
            .iter()
            .filter(|rows| rows.iter().any(|row| is_there(row.cell)))
            .count()
    });
    assert!(stops[1] > 2 * stops[0] && stops[1] > 40, "{stops:?}");
}

const TOWER: &str = "version = 1\nvisitors = 150\nentering = 60\nkinds.all = { targets = 3, wander = 0 }\n\
    [storeys.low]\nfloor.outline = [0, 0, 18, 9]\nentrances.door = [0, 0, 0.3, 9]\n\
    [storeys.high]\nfloor.outline = [0, 0, 18, 9]\nzones.shop = [12, 0, 18, 9]\n[links]\n\
    up = { form = 'escalator', from = 'low', to = 'high', start = [8, 1, 9, 2], seconds = 12, per-minute = 20 }\n";

#[test]
fn links_take_their_time_and_no_more_than_their_capacity() {
    let scratch = Scratch::new();
    let down = "down = { form = 'escalator', from = 'high', to = 'low', start = [8, 7, 9, 8], seconds = 12 }";
    for links in [format!("{TOWER}{down}"), TOWER.replace("escalator", "stairs")] {
        scratch.write("tower.toml", &links);
        let summary = scratch.json("sim run tower.toml -o sim.csv");
        assert_eq!(
            (&summary["arrived"], &summary["storeys"][1]["shift"]),
            (&150.into(), &12.0.into())
        );
        let tracks = visitors(&scratch, "sim.csv");
        let rides = Vec::from_iter(
            tracks
                .iter()
                .flat_map(|rows| rows.windows(2))
                .filter(|pair| (pair[0].cell[1] < 35) != (pair[1].cell[1] < 35)),
        );
        assert!(rides.iter().all(|pair| pair[1].time - pair[0].time >= 12.0));
        let mut boardings = Vec::from_iter(
            rides.iter().filter(|pair| pair[0].cell[1] % 40 < 15).map(|pair| pair[0].time),
        );
        boardings.sort_by(f64::total_cmp);
        let quickest =
            boardings.windows(21).map(|window| window[20] - window[0]).fold(f64::MAX, f64::min);
        assert!((59.0..=61.0).contains(&quickest), "{quickest}");
        let link = &summary["links"][0];
        assert!(
            link["served"] == boardings.len() && number(&link["longest_queue"]) > 30.0,
            "{link}"
        );

        // A ride is a gap, and not a leap.
        let info = scratch.json("tracks info sim.csv");
        assert_eq!(
            (&info["tracks"], &info["rows"]),
            (&150.into(), &tracks.iter().flatten().count().into())
        );
        let measured = scratch.json("eval report sim.csv --floor tower.toml");
        assert_eq!((&measured["tracks"], &measured["through_walls"]), (&150.into(), &0.into()));
    }
    scratch.write("tower.toml", TOWER);
    let notes = scratch.json("sim run tower.toml -o sim.csv")["notes"].to_string();
    assert!(
        notes.contains("`shop` is sealed off, and was left out: pixel (40, 29) of `high`"),
        "{notes}"
    );
}

#[test]
fn the_pipeline_reports_each_shop_the_queues_and_the_coverage() {
    let scratch = Scratch::new();
    let summary = scratch.json(&format!("run {} -o out", project("pipelines/mall.toml").display()));
    let (run, page) = (&summary["stages"][1], scratch.text("out/report.html"));
    assert_eq!((&run["arrived"], run["shops"].as_array().unwrap().len()), (&900.into(), 16));
    for shop in run["shops"].as_array().unwrap() {
        assert!(number(&shop["footfall"]) > 10.0 && number(&shop["mean_dwell"]) > 30.0, "{shop}");
        assert!(page.contains(&format!("<th>{}</th>", shop["name"].as_str().unwrap())));
    }
    assert!(number(&run["queues"][0]["longest_queue"]) > 5.0 && number(&run["coverage"]) > 0.75);
    assert!(
        page.contains(&format!("{:.1}% of the reachable floor", 100.0 * number(&run["coverage"])))
    );
}

#[test]
fn any_floor_is_rasterised_for_visitors_and_for_listed_arrivals() {
    let scratch = Scratch::taught();
    for people in ["--arrivals arrivals.csv", "--replay tracks.parquet"] {
        assert_eq!(
            scratch.json(&format!("sim run --model grid --floor floor.wkt {people} -o sim.csv"))["arrived"],
            40
        );
        let score = scratch.json("eval compare tracks.parquet sim.csv --floor floor.wkt");
        assert!(
            number(&score["errors"]["travel"]) < 0.15 && score["simulated"]["through_walls"] == 0,
            "{score:#}"
        );
    }
    assert_eq!(
        scratch.json("sim run --model grid --arrivals arrivals.csv -o sim.csv")["arrived"],
        40
    );

    scratch.copy(project("data/scenarios/bank.toml"), "bank.toml");
    scratch.run("sim check bank.toml -o bank.geojson");
    for (ground, queues) in [("bank.toml", 2), ("--floor bank.geojson", 0)] {
        let summary =
            scratch.json(&format!("sim run {ground} --model grid --visitors 40 -o sim.csv"));
        assert_eq!(
            (&summary["arrived"], summary["queues"].as_array().unwrap().len()),
            (&40.into(), queues)
        );
        assert_eq!(summary["shops"][1]["name"], "at-tellers");
    }
}

#[test]
fn calibration_finds_a_hidden_hold_time_and_a_hidden_pace() {
    let scratch = Scratch::new();
    scratch.write(
        "hall.toml",
        format!("{HALL}attractors.shop = {{ area = [21, 0, 30, 12], hold = 10 }}"),
    );
    scratch.write("truth.toml", "version = 1\nattractors.shop.hold = 30\ngrid.pace = 1.4");
    scratch.run("sim run hall.toml --params truth.toml --seed 9 -o real.parquet");
    let fit = "--fit attractors.shop.hold=4:60 --fit grid.pace --objective dwell,pace --budget 60 --seeds 1 --no-screen";
    let summary = scratch.json(&format!("calibrate real.parquet --scenario hall.toml {fit} --duration 1200 --hold-back 0 -o fitted.toml"));
    let found = [0, 1].map(|index| number(&summary["parameters"][index]["value"]));
    assert!((found[0] / 30.0 - 1.0).abs() < 0.2 && (found[1] / 1.4 - 1.0).abs() < 0.1, "{found:?}");
    scratch.run("sim run hall.toml --params fitted.toml -o sim.parquet");
}
