//! Layouts.

mod files;
mod scores;
mod searches;

use serde_json::{Value, json};

use crate::scratch::{Scratch, project};

/// A search that takes a second or two.
pub const QUICK: &str = "--duration 1800 --budget 40 --count 1";

/// A scratch folder with `poor.geojson` and `corner.geojson`.
pub fn with_layouts() -> Scratch {
    let scratch = Scratch::new();
    scratch.copy(project("data/layouts/poor-mall.geojson"), "poor.geojson");
    scratch.copy(project("data/layouts/corner.geojson"), "corner.geojson");
    scratch
}

pub fn feature(properties: Value, form: &str, coordinates: Value) -> Value {
    json!({"type": "Feature", "properties": properties, "geometry": {"type": form, "coordinates": coordinates}})
}

pub fn rectangle(properties: Value, [left, bottom, right, top]: [f64; 4]) -> Value {
    feature(
        properties,
        "Polygon",
        json!([[[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]]),
    )
}

pub fn collection(features: &[Value]) -> String {
    json!({"type": "FeatureCollection", "features": features}).to_string()
}

/// A hall of 80 by 60 m, so its diagonal is 100 m. A path of `width` runs from the entrance along
/// the middle, with a shop on each side of its first half and a toilet on each side of its second.
pub fn hall(width: f64) -> Vec<Value> {
    let site = |site_type: &str, at: [f64; 2]| {
        feature(json!({"role": "site", "type": site_type}), "Point", json!(at))
    };
    vec![
        rectangle(json!({"role": "boundary"}), [0.0, 0.0, 80.0, 60.0]),
        feature(json!({"role": "path", "width": width}), "LineString", json!([[0, 30], [80, 30]])),
        feature(json!({"role": "wall"}), "LineString", json!([[40, 0], [40, 60]])),
        feature(json!({"role": "entrance", "name": "west"}), "Point", json!([0, 30])),
        site("shop", [20.0, 10.0]),
        site("shop", [20.0, 50.0]),
        site("toilet", [60.0, 10.0]),
        site("toilet", [60.0, 50.0]),
    ]
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

/// The entries under a scored layout's `sites` that have one of some types.
pub fn sites<'a>(layout: &'a Value, site_types: &'a [&str]) -> impl Iterator<Item = &'a Value> {
    layout["sites"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|site| site_types.iter().any(|site_type| site["type"] == *site_type))
}
