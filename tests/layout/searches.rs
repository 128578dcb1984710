//! What the search does.

use std::process::Stdio;
use std::time::Duration;

use serde_json::Value;

use super::{QUICK, number, sites, with_layouts};
use crate::scratch::{Scratch, project};

const NO_CROWD_COSTS: &str = "mobility=0,accessibility=0,coziness=0";

/// The scores of the poor mall before and after a quick search.
fn remodelled(flags: &str) -> [Value; 2] {
    let summary = with_layouts()
        .json(&format!("layout optimize poor.geojson {QUICK} {flags} -o new.geojson"));
    [summary["before"].clone(), summary["layouts"][0].clone()]
}

#[test]
fn the_pipeline_remodels_the_poor_mall_into_files_that_run() {
    let scratch = Scratch::new();
    let summary =
        scratch.json(&format!("run {} -o out", project("pipelines/layout.toml").display()));
    let (after, layouts) =
        (number(&summary["cost_after"]), summary["stages"][0]["layouts"].as_array().unwrap());
    assert!(after < 0.5 * number(&summary["cost_before"]) && layouts.len() == 4);
    for (rank, layout) in layouts.iter().enumerate() {
        let again = scratch
            .json(&format!("layout score out/{} --seed 7", layout["file"].as_str().unwrap()));
        assert!(
            (number(&again["cost"]) - number(&layout["cost"])).abs() < 0.02
                && again["notes"] == serde_json::json!([])
        );
        assert!(rank == 0 || number(&layout["difference"]) > 0.3);
    }
    assert!(!scratch.path("out/better.geojson.journal").exists());
    assert!(scratch.text("out/report.html").contains(&format!("to {after:.3}.")));

    let run = scratch.json("sim run out/better.toml --duration 600 -o sim.parquet");
    assert!(
        number(&run["arrived"]) > 5.0 && run["notes"] == serde_json::json!([]),
        "{}",
        run["notes"]
    );
    scratch.run("layout export out/better.geojson --model grid -o grid.toml");
    let run = scratch.json("sim run grid.toml --visitors 100 -o sim.parquet");
    assert!(run["shops"].as_array().unwrap().iter().all(|shop| shop["footfall"] != 0));
    assert_eq!(
        scratch
            .json("sim run --map out/map.png --features out/features.png --visitors 30 -o sim.csv")
            ["arrived"],
        30
    );
}

#[test]
fn mobility_widens_the_busy_paths() {
    // Paths get no more area than they have, so that one can widen only if another gives way.
    let scratch = with_layouts();
    scratch.write("tight.toml", "version = 1\nsite-ratio = 0.86\nweights.site-ratio = 3");
    let [with, without] = [10, 0].map(|weight| {
        let flags =
            format!("--brief tight.toml --weights {NO_CROWD_COSTS},mobility={weight} {QUICK}");
        scratch.json(&format!("layout optimize poor.geojson {flags} -o new.geojson"))["layouts"][0]
            .clone()
    });
    let ratio = |layout: &Value| number(&layout["walked_width"]) / number(&layout["path_width"]);
    println!(
        "mobility: where people walk, {:.2} times the mean width; without it, {:.2}",
        ratio(&with),
        ratio(&without)
    );
    assert!(
        ratio(&with) > 1.03
            && ratio(&with) > ratio(&without) + 0.1
            && number(&with["costs"]["mobility"]) < 0.02
    );
}

#[test]
fn accessibility_spreads_the_toilets() {
    let [before, after] = remodelled(&format!(
        "--weights {NO_CROWD_COSTS},accessibility=1,type-counts=5 --lock paths --lock walls"
    ));
    let apart = |layout: &Value| {
        let [a, b] = Vec::from_iter(sites(layout, &["toilet"]).map(|toilet| &toilet["middle"]))[..]
        else {
            panic!()
        };
        (number(&a[0]) - number(&b[0])).hypot(number(&a[1]) - number(&b[1]))
    };
    println!(
        "accessibility: the toilets are {:.0} m apart, and were {:.0}",
        apart(&after),
        apart(&before)
    );
    assert!(apart(&before) < 8.0 && apart(&after) > 25.0);
}

#[test]
fn coziness_splits_the_oversized_site() {
    let [before, after] = remodelled(&format!("--weights {NO_CROWD_COSTS},coziness=1"));
    let largest = |layout: &Value| {
        layout["sites"]
            .as_array()
            .unwrap()
            .iter()
            .map(|site| number(&site["area"]))
            .fold(0.0, f64::max)
    };
    println!(
        "coziness: the largest site has {:.0} m², and had {:.0}",
        largest(&after),
        largest(&before)
    );
    assert!(largest(&before) > 1000.0 && largest(&after) < 600.0);
}

#[test]
fn grazers_get_more_room_to_eat_and_rest_than_traditionalists() {
    let [grazers, others] = ["grazer", "traditionalist"].map(|kind| {
        let layout = &remodelled(&format!("--mix {kind}=1"))[1];
        sites(layout, &["restaurant", "cafe", "seating"])
            .map(|site| number(&site["area"]))
            .sum::<f64>()
    });
    println!(
        "mix: {grazers:.0} m² to eat and rest in for grazers, and {others:.0} for traditionalists"
    );
    assert!(grazers > 2.0 * others);
}

#[test]
fn what_is_locked_stays_as_it_is() {
    let scratch = with_layouts();
    scratch.run("layout import poor.geojson -o same.geojson");
    let lines = |name: &str, words: &[&str]| {
        let text = scratch.text(name);
        let matching = text.lines().filter(|line| words.iter().any(|word| line.contains(word)));
        let mut described = Vec::from_iter(matching.map(|line| {
            let feature: Value = serde_json::from_str(line.trim_end_matches(',')).unwrap();
            let properties = &feature["properties"];
            format!(
                "{} {} {}",
                properties["name"],
                properties["area"],
                if properties["role"] == "entrance" {
                    &feature["geometry"]
                } else {
                    &properties["type"]
                }
            )
        }));
        described.sort();
        described
    };
    let summary = scratch.json(&format!(
        "layout optimize poor.geojson {QUICK} --lock supermarket --lock toilet -o new.geojson"
    ));
    assert!(number(&summary["cost_after"]) < 0.8 * number(&summary["cost_before"]));
    let (before, after) = (
        lines("same.geojson", &["\"supermarket\"", "\"toilet\"", "\"entrance\""]),
        lines("new.geojson", &["\"site\"", "\"entrance\""]),
    );
    assert!(
        before.len() == 6 && before.iter().all(|line| after.contains(line)),
        "{before:?} {after:?}"
    );

    scratch.run(&format!("layout optimize poor.geojson {QUICK} --free-entrances -o free.geojson"));
    assert_ne!(lines("free.geojson", &["\"entrance\""]), lines("same.geojson", &["\"entrance\""]));
    let all_locked = scratch.json(&format!(
        "layout optimize poor.geojson {QUICK} --lock sites --lock paths --lock walls -o all.geojson"
    ));
    assert_eq!(all_locked["cost_after"], all_locked["cost_before"]);
}

#[test]
fn each_venue_fills_a_boundary_and_so_does_the_simulation_alone() {
    let scratch = with_layouts();
    scratch.write(
        "atrium.toml",
        "version = 1\natrium = 150\nwishes = { shop = 8, cafe = 2, seating = 1, toilet = 1 }",
    );
    for flags in [
        "--venue station",
        "--venue theme-park",
        "--venue campus",
        "--brief atrium.toml",
        "--exact",
    ] {
        let search = match flags {
            "--exact" => "--duration 1800 --budget 200 --count 1",
            _ => "--budget 40 --count 1",
        };
        let summary = scratch
            .json(&format!("layout optimize corner.geojson {flags} {search} -o new.geojson"));
        assert!(number(&summary["cost_after"]) < 0.95 * number(&summary["cost_before"]), "{flags}");
        assert_eq!(summary["surrogate"].is_null(), flags == "--exact");
        assert_eq!(
            sites(&summary["layouts"][0], &["atrium"]).count(),
            usize::from(flags.contains("atrium"))
        );
    }
    let short = scratch
        .json(&format!("layout optimize corner.geojson --venue campus {QUICK} -o new.geojson"));
    assert!(short["notes"].to_string().contains("the sites hardly fill"));
}

#[test]
fn a_search_that_is_killed_goes_on_to_the_same_bytes_on_any_threads() {
    let (scratch, search) =
        (with_layouts(), "layout optimize poor.geojson --duration 1800 --budget 150 --count 2");
    scratch.run(&format!("{search} --threads 3 -o whole.geojson"));
    let mut child = scratch
        .command(&format!("{search} --threads 1 -o cut.geojson"))
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while !scratch.path("cut.geojson.journal").exists() {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it saved its state");
        std::thread::sleep(Duration::from_millis(5));
    }
    child.kill().unwrap();
    child.wait().unwrap();
    scratch.refuses(
        &format!("{search} --seed 2 -o cut.geojson"),
        "cut.geojson.journal: this is damaged, or from a search with other",
    );
    assert!(
        scratch.json(&format!("{search} -o cut.geojson"))["notes"]
            .to_string()
            .contains("went on from")
    );
    assert!(["", "-2"].iter().all(|suffix| scratch.text(&format!("whole{suffix}.geojson"))
        == scratch.text(&format!("cut{suffix}.geojson"))));
}

#[test]
fn restarts_share_the_budget_and_the_best_of_all_is_kept() {
    let scratch = with_layouts();
    let search = |flags: &str| {
        scratch.json(&format!(
            "layout optimize poor.geojson --duration 1800 --count 1 {flags} -o new.geojson"
        ))
    };
    let (first, all) = (search("--budget 20"), search("--budget 80 --restarts 3"));
    assert!(
        all["layouts"].as_array().unwrap().len() == 1 && all["cost_before"] == first["cost_before"]
    );
    assert!(number(&all["cost_after"]) < number(&first["cost_after"]));
    scratch.refuses(
        "layout optimize poor.geojson --budget 20 --restarts 3 -o new.geojson",
        "--budget is 20",
    );
}
