//! The standard cases, and the real mall.

use crate::real_data::data;
use crate::scenarios::every_model;
use crate::scratch::Scratch;

#[test]
fn each_model_passes_all_cases_but_its_known_failures() {
    let scratch = Scratch::new();
    let cases = "pace,corner,doors,width,density,counterflow";
    let found = scratch.json(&format!("sim verify --case {cases} -o page.html"));
    let mut failures = Vec::new();
    for (case, models) in found["cases"].as_object().unwrap() {
        let failed = models.as_object().unwrap().iter().filter(|own| own.1["passes"] == false);
        failures.extend(failed.map(|own| format!("{} {case}", own.0)));
    }
    assert_eq!(
        failures,
        ["reynolds width", "reynolds density", "orca density", "sensor counterflow"],
        "{found:#}"
    );
    let page = scratch.text("page.html");
    assert!(page.contains("It fails: Speed and density.") && page.matches(">fail<").count() == 8);
    scratch.refuses("sim verify --case speed", "there is no case `speed`");
}

#[test]
fn one_server_gives_the_waiting_time_of_queueing_theory() {
    let found = Scratch::new().json("sim verify --case queue --model social-force,sensor");
    assert_eq!(found["failures"], 0, "{found:#}");
}

#[test]
fn two_thousand_people_cross_a_real_mall() {
    let (Some(data), scratch) = (data(), Scratch::new()) else { return };
    scratch.copy(data.join("formats/geojson/mall_site1_F1/geojson_map.json"), "mall.json");
    scratch.run("sim check mall.json -o mall.wkt");
    let area = scratch.json("sim check mall.wkt")["area"].as_f64().unwrap();
    // Shapely gives this for the outline less the 172 shops, in UTM.
    assert!((area / 7887.0 - 1.0).abs() < 0.005, "{area}");
    scratch.write(
        "mall.toml",
        r#"version = 1
        floor = { file = "mall.json", from-corner = true }
        [zones]
        south = [178, 12, 190, 26]
        east = [214, 127, 228, 136]
        north = [102, 134, 110, 146]
        west = [112, 60, 128, 68]
        [[sources]]
        at = "south"
        to = ["east", "north", "west"]
        per-minute = 75
        count = 1000
        [[sources]]
        at = ["east", "north", "west"]
        to = "south"
        per-minute = 75
        count = 1000"#,
    );
    for model in every_model(&scratch) {
        let run = scratch.json(&format!("sim run mall.toml {model} -o tracks.parquet"));
        assert!(run["arrived"] == 2000 && run["without_way"] == 0, "{model}: {run:#}");
        assert!(run["journey"]["mean"].as_f64().unwrap() > 80.0, "{model}: {run:#}");
    }
}
