//! Plans as GeoJSON (RFC 7946), in degrees or in metres.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, area};
use serde_json::{Value, json};

use crate::Site;
use crate::features::{Feature, Form, Layer, to_metres};

const LAYOUT: &str = "give a FeatureCollection of polygons, lines and points";

pub(crate) fn read(text: &str, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Layer> {
    let root: Value = serde_json::from_str(text).map_err(|e| {
        Error::new(format!("this is not valid JSON: {e}"), LAYOUT).at_line(e.line() as u64)
    })?;
    let all = root["features"].as_array().map_or(std::slice::from_ref(&root), Vec::as_slice);
    let mut features = Vec::new();
    for (number, own) in (1..).zip(all) {
        let text = |(key, value): (&String, &Value)| match value {
            Value::String(text) => Some((key.clone(), text.clone())),
            Value::Number(_) | Value::Bool(_) => Some((key.clone(), value.to_string())),
            _ => None,
        };
        let blank =
            Feature::with(own["properties"].as_object().into_iter().flatten().filter_map(text));
        collect(own.get("geometry").unwrap_or(own), &blank, &mut features).ok_or_else(|| {
            Error::new(format!("feature {number} has no geometry that GeoJSON knows"), LAYOUT)
        })?;
    }
    let layer = to_metres(features, scale, notes)?;
    let stated = root["crs"]["properties"]["name"].as_str().filter(|own| own.contains("EPSG"));
    Ok(Layer { epsg: layer.epsg.or_else(|| stated?.rsplit(':').next()?.parse().ok()), ..layer })
}

fn collect(geometry: &Value, blank: &Feature, features: &mut Vec<Feature>) -> Option<()> {
    if geometry.is_null() {
        return Some(());
    }
    let point = |own: &Value| Some(Vec2::new(own[0].as_f64()?, own[1].as_f64()?));
    let line = |own: &Value| own.as_array()?.iter().map(point).collect::<Option<Vec<_>>>();
    let lines = |own: &Value| own.as_array()?.iter().map(line).collect::<Option<Vec<_>>>();
    let own = &geometry["coordinates"];
    let (form, parts) = match geometry["type"].as_str()? {
        "Point" => (Form::Points, vec![vec![point(own)?]]),
        "MultiPoint" => (Form::Points, vec![line(own)?]),
        "LineString" => (Form::Lines, vec![line(own)?]),
        "MultiLineString" => (Form::Lines, lines(own)?),
        "Polygon" => (Form::Area, lines(own)?),
        "MultiPolygon" => {
            (Form::Area, own.as_array()?.iter().map(lines).collect::<Option<Vec<_>>>()?.concat())
        }
        "GeometryCollection" => {
            return geometry["geometries"]
                .as_array()?
                .iter()
                .try_for_each(|own| collect(own, blank, features));
        }
        _ => return None,
    };
    features.push(Feature { form, parts, ..blank.clone() });
    Some(())
}

/// In metres, with the roles that reading it asks for.
pub fn to_geojson(plan: &Site) -> String {
    let points = |own: &[Vec2]| json!(Vec::from_iter(own.iter().map(Vec2::to_array)));
    let polygons = |shape: &Floor| {
        let closed = |ring: &Vec<Vec2>| points(&[&ring[..], &ring[..1]].concat());
        let each = shape.rings().chunk_by(|_, next| area(next) < 0.0);
        json!(Vec::from_iter(each.map(|rings| Vec::from_iter(rings.iter().map(closed)))))
    };
    let feature = |role: &str, name: &str, form: &str, coordinates: Value| {
        let geometry = json!({"type": form, "coordinates": coordinates});
        json!({"type": "Feature", "properties": {"role": role, "name": name}, "geometry": geometry})
            .to_string()
    };
    let mut features = vec![feature("floor", "floor", "MultiPolygon", polygons(&plan.floor))];
    features.extend(
        plan.places
            .zones
            .iter()
            .map(|own| feature("zone", &own.name, "MultiPolygon", polygons(&own.shape))),
    );
    features.extend(plan.places.lines.iter().map(|own| {
        let role =
            if plan.doors.iter().any(|door| door.name == own.name) { "door" } else { "line" };
        feature(role, &own.name, "LineString", points(&[own.from, own.to]))
    }));
    features.extend(
        plan.spots.iter().map(|(name, own)| feature("spots", name, "MultiPoint", points(own))),
    );
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n", features.join(",\n"))
}
