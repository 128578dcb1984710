//! Each motion model in the standard verification cases, and in a real mall.

use crate::real_data::data;
use crate::scenarios::every_model;
use crate::scratch::Scratch;

#[test]
fn each_model_passes_all_cases_but_its_known_failures() {
    let scratch = Scratch::new();
    let cases = "pace,corner,doors,width,density,counterflow";
    let found = scratch.json(&format!("sim verify --case {cases} -o page.html"));
    let mut failures = Vec::new();
    for (case, findings) in found["cases"].as_object().unwrap() {
        for (model, finding) in findings.as_object().unwrap() {
            if finding["passes"] == false {
                failures.push(format!("{model} {case}"));
            }
        }
    }
    let known_failures = [
        "learned width",
        "reynolds width",
        "learned density",
        "reynolds density",
        "sensor counterflow",
    ];
    assert_eq!(failures, known_failures, "{found:#}");
    let page = scratch.text("page.html");
    assert!(page.contains("It fails: Counterflow.") && page.matches(">fail<").count() == 10);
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
    // Shapely gives this area for the outline without the 172 shops, in UTM coordinates.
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
    // These are the shortest routes in metres from the middle of `south` to the other zones, from a
    // visibility graph made with Shapely and SciPy. Each carries a third of the people.
    let (to_east, to_north, to_west) = (118.6, 150.5, 89.0);
    // Desired speeds are 1.34 ± 0.26 m/s, so a metre takes 0.78 s on average.
    let free_journey = 0.78 * (to_east + to_north + to_west) / 3.0;
    // Hardly anyone wants to walk slower than 0.5 m/s, and the zones add up to 10 m to a route.
    let slowest_free_journey = (to_north + 10.0) / 0.5;
    for model in every_model(&scratch) {
        let run = scratch.json(&format!("sim run mall.toml {model} -o tracks.parquet"));
        assert!(run["arrived"] == 2000 && run["without_way"] == 0, "{model}: {run:#}");
        let [mean, longest] = ["mean", "longest"].map(|key| run["journey"][key].as_f64().unwrap());
        // The corridors are wide, so the crowd should cost little time.
        let (mean_ratio, longest_ratio) = (mean / free_journey, longest / slowest_free_journey);
        assert!((0.9..1.2).contains(&mean_ratio) && longest_ratio < 1.0, "{model}: {run:#}");
    }
}
