//! Floor plans as GeoJSON (RFC 7946), in degrees or in metres.

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::{Floor, area};
use serde_json::{Value, json};

use crate::feature::{Feature, GeometryType, Layer, to_metres};
use crate::site::Site;

const REMEDY: &str = "give a FeatureCollection of polygons, lines and points";

/// Reads a feature collection, one feature or a bare geometry, and converts it to metres.
pub(crate) fn read(text: &str, scale: Option<f64>, notes: &mut Vec<String>) -> Result<Layer> {
    let root: Value = serde_json::from_str(text).map_err(|e| {
        Error::new(format!("this is not valid JSON: {e}"), REMEDY).at_line(e.line() as u64)
    })?;
    let objects = root["features"].as_array().map_or(std::slice::from_ref(&root), Vec::as_slice);
    let mut features = Vec::new();
    for (number, object) in (1..).zip(objects) {
        let as_property = |(key, value): (&String, &Value)| match value {
            Value::String(text) => Some((key.clone(), text.clone())),
            Value::Number(_) | Value::Bool(_) => Some((key.clone(), value.to_string())),
            _ => None,
        };
        let template = Feature::with(
            object["properties"].as_object().into_iter().flatten().filter_map(as_property),
        );
        add_features(object.get("geometry").unwrap_or(object), &template, &mut features)
            .ok_or_else(|| {
                Error::new(format!("feature {number} has no geometry that GeoJSON knows"), REMEDY)
            })?;
    }
    let layer = to_metres(features, scale, notes)?;
    // The name of a coordinate system ends in its code, as in `urn:ogc:def:crs:EPSG::32632`.
    let crs_name = root["crs"]["properties"]["name"].as_str().filter(|name| name.contains("EPSG"));
    let stated_epsg: Option<u32> = crs_name.and_then(|name| name.rsplit(':').next()?.parse().ok());
    Ok(Layer { epsg: layer.epsg.or(stated_epsg), ..layer })
}

/// Adds a copy of `template` for each shape in `geometry`. Returns `None` if `geometry` is not
/// valid.
fn add_features(geometry: &Value, template: &Feature, features: &mut Vec<Feature>) -> Option<()> {
    if geometry.is_null() {
        return Some(());
    }
    let point = |pair: &Value| Some(Vec2::new(pair[0].as_f64()?, pair[1].as_f64()?));
    let line = |list: &Value| list.as_array()?.iter().map(point).collect::<Option<Vec<_>>>();
    let lines = |list: &Value| list.as_array()?.iter().map(line).collect::<Option<Vec<_>>>();
    let coordinates = &geometry["coordinates"];
    let (form, parts) = match geometry["type"].as_str()? {
        "Point" => (GeometryType::Points, vec![vec![point(coordinates)?]]),
        "MultiPoint" => (GeometryType::Points, vec![line(coordinates)?]),
        "LineString" => (GeometryType::Lines, vec![line(coordinates)?]),
        "MultiLineString" => (GeometryType::Lines, lines(coordinates)?),
        "Polygon" => (GeometryType::Area, lines(coordinates)?),
        "MultiPolygon" => (
            GeometryType::Area,
            coordinates.as_array()?.iter().map(lines).collect::<Option<Vec<_>>>()?.concat(),
        ),
        "GeometryCollection" => {
            return geometry["geometries"]
                .as_array()?
                .iter()
                .try_for_each(|part| add_features(part, template, features));
        }
        _ => return None,
    };
    features.push(Feature { form, parts, ..template.clone() });
    Some(())
}

/// Writes a site in metres, with roles and names, so that it reads back as the same site.
pub fn to_geojson(site: &Site) -> String {
    let points_json = |points: &[Vec2]| json!(Vec::from_iter(points.iter().map(Vec2::to_array)));
    let polygons_json = |shape: &Floor| {
        // GeoJSON repeats the first point of a ring at its end.
        let closed = |ring: &Vec<Vec2>| points_json(&[&ring[..], &ring[..1]].concat());
        // A ring with a negative area is a hole in the polygon before it.
        let grouped = shape.rings().chunk_by(|_, next| area(next) < 0.0);
        json!(Vec::from_iter(grouped.map(|rings| Vec::from_iter(rings.iter().map(closed)))))
    };
    let feature = |role: &str, name: &str, form: &str, coordinates: Value| {
        let geometry = json!({"type": form, "coordinates": coordinates});
        json!({"type": "Feature", "properties": {"role": role, "name": name}, "geometry": geometry})
            .to_string()
    };
    let mut features = vec![feature("floor", "floor", "MultiPolygon", polygons_json(&site.floor))];
    features.extend(
        site.places
            .zones
            .iter()
            .map(|zone| feature("zone", &zone.name, "MultiPolygon", polygons_json(&zone.shape))),
    );
    features.extend(site.places.lines.iter().map(|line| {
        let role =
            if site.doors.iter().any(|door| door.name == line.name) { "door" } else { "line" };
        feature(role, &line.name, "LineString", points_json(&[line.from, line.to]))
    }));
    features.extend(
        site.spots
            .iter()
            .map(|(name, positions)| feature("spots", name, "MultiPoint", points_json(positions))),
    );
    format!("{{\"type\":\"FeatureCollection\",\"features\":[\n{}\n]}}\n", features.join(",\n"))
}
