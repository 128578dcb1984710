//! Costs and features, against values that are worked out by hand.

use serde_json::Value;

use super::{collection, hall, number, with_layouts};
use crate::scratch::Scratch;

/// Shoppers who stay for good, and go from shop to toilet and back.
const TO_AND_FRO: &str = "version = 1\nmix.one = 1\nkinds.one = { visit = 86400, pace = 1, buy = 1, toilet = 1 }\n\
    types.shop = { stay = 100, ideal-density = 0.2 }\ntypes.toilet = { stay = 100, ideal-density = 0.2 }\n";

fn score(width: f64, flags: &str) -> Value {
    let scratch = Scratch::new();
    scratch.write("hall.geojson", collection(&hall(width)));
    scratch.write("brief.toml", TO_AND_FRO);
    scratch.json(&format!("layout score hall.geojson --brief brief.toml {flags}"))
}

fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((number(value) - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[test]
fn the_three_costs_have_their_known_values() {
    // The doors are 40 m apart, so an errand is 40 s of walking and 100 s in one of four sites.
    // After 1 walk in 16, the same need comes again and takes no walk: that is the chance that one
    // draw from 0.5 to 1.5 is over twice another.
    let (area, walk) = (40.0 * 15.0, 40.0 / (1.0 + 1.0 / 16.0));
    for shoppers in [672, 336, 1008] {
        let scored = score(30.0, &format!("--shoppers {shoppers}"));
        let density = f64::from(shoppers) * 100.0 / (100.0 + walk) / 4.0 / area;
        let off = (density / 0.2 - 1.0) / 0.5;
        assert_near(&scored["sites"][0]["density"], density, 0.008);
        assert_near(&scored["costs"]["coziness"], 1.0 - f64::exp(-0.5 * off * off), 0.025);
        assert_near(&scored["costs"]["accessibility"], walk / 100.0, 0.01);
    }
    // A fixed point of Weidmann's curve: the slower people walk, the more of them are on the path.
    let mut kept: f64 = 1.0;
    for _ in 0..100 {
        let density = 4000.0 * (40.0 / kept) / (40.0 / kept + 100.0) / (40.0 * (30.0 - 0.6));
        kept = 1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp();
    }
    assert!(kept < 0.8);
    assert_near(&score(30.0, "--shoppers 4000")["costs"]["mobility"], 1.0 - kept, 0.03);
    assert_near(&score(6.0, "--shoppers 10")["costs"]["mobility"], 0.0, 1e-4);
}

#[test]
fn the_priors_and_the_features_have_their_known_values() {
    let scored = score(
        6.0,
        "--wishes shop=5,toilet=1,cafe=1 --weights mobility=0,accessibility=0,coziness=0",
    );
    for (cost, expected) in [("site_count", 0.03), ("type_counts", 0.05), ("site_ratio", 0.15)] {
        assert_near(&scored["costs"][cost], expected, 1e-4);
    }
    assert_near(&scored["cost"], 0.115, 1e-4);

    // A cross of paths, whose middle is a junction of four with ends 40 and 30 m away.
    let (scratch, mut cross) = (Scratch::new(), hall(6.0));
    cross[2]["properties"] = serde_json::json!({"role": "path", "width": 4});
    scratch.write("cross.geojson", collection(&cross));
    let features = &scratch.json("layout score cross.geojson --shoppers 720")["features"];
    for (name, expected) in [
        ("edge_length_max", 40.0),
        ("edge_length_sd", 5.0),
        ("edge_width_min", 4.0),
        ("site_area_mean", 38.0 * 27.0),
        ("node_valence_mean", 1.6),
        ("node_valence_1", 0.8),
        ("node_valence_4", 0.2),
        ("edge_valence_mean", 3.0),
        ("travel_distance_min", 20.0),
        ("travel_distance_max", 60.0),
        ("travel_convenience_min", 30.0_f64.hypot(20.0) / 50.0),
        ("betweenness_max", 6.0),
        ("betweenness_mean", 1.2),
        ("closeness_max", 2.0 / 40.0 + 2.0 / 30.0),
        ("closeness_min", 1.0 / 40.0 + 1.0 / 80.0 + 2.0 / 70.0),
        ("share_of_toilet", 0.5),
        ("path_area_ratio", 0.15),
        ("agent_density", 0.1),
    ] {
        assert!((number(&features[name]) - expected).abs() < 1e-3, "{name}: {}", features[name]);
    }
}

#[test]
fn a_need_without_a_site_costs_one_and_is_named() {
    let scratch = with_layouts();
    scratch.write("hall.geojson", collection(&hall(6.0)));
    let scored = scratch.json("layout score hall.geojson --mix grazer=1 -o page.html");
    assert!(
        number(&scored["unmet"]) > 0.3
            && number(&scored["costs"]["accessibility"]) > number(&scored["unmet"])
    );
    assert!(scored["notes"].to_string().contains("cost 1 each: `eat`, `rest`"));
    assert_eq!(scratch.json("layout score hall.geojson --mix traditionalist=1")["unmet"], 0.0);
    assert_eq!(scratch.text("page.html").matches("<svg viewBox").count(), 5);
}

#[test]
fn the_surrogate_ranks_layouts_on_boundaries_that_it_never_saw() {
    let accuracy = with_layouts()
        .json("layout surrogate corner.geojson poor.geojson --layouts 10 --duration 2400");
    let [mean, linear, .., surrogate] = &accuracy["predictors"].as_array().unwrap()[..] else {
        panic!()
    };
    assert!(
        mean["rank_correlation"][3].is_null() && number(&surrogate["rank_correlation"][3]) > 0.8,
        "{accuracy:#}"
    );
    assert!(
        number(&surrogate["error"][3]) < number(&linear["error"][3]).min(number(&mean["error"][3]))
    );
}
