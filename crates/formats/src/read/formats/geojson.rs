//! GeoJSON as flaneur writes it: a line or a point for each track, with `times` beside it.

use flaneur_base::{Error, Result, Vec2};
use flaneur_tracks::{Id, Row, Source};
use serde::Deserialize;
use serde_json::Value;

use super::bad_json;
use crate::Unit;
use crate::read::reading::Reading;
use crate::read::units::{Length, Time};

#[derive(Deserialize)]
struct Collection {
    /// Without it, positions are degrees, as the standard has them.
    units: Option<Unit>,
    features: Vec<Feature>,
}

#[derive(Deserialize)]
struct Feature {
    geometry: Geometry,
    properties: Properties,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates")]
enum Geometry {
    Point(Vec<f64>),
    LineString(Vec<Vec<f64>>),
}

#[derive(Deserialize)]
struct Properties {
    id: Value,
    times: Vec<f64>,
    source: Option<Source>,
}

pub(in crate::read) fn fits(start: &str) -> bool {
    start.starts_with('{') && start.contains("\"FeatureCollection\"")
}

pub(in crate::read) fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let Collection { units, features } = serde_json::from_str(text)
        .map_err(|e| bad_json(&e, "GeoJSON of lines with `id` and `times`", 0))?;
    reading
        .describe("GeoJSON", Time::Seconds, units.map_or(Length::Degrees, Length::Stated))
        .has_lines = false;
    let stream = reading.stream(None)?;
    for (line, Feature { geometry, properties: Properties { id, times, source } }) in
        (1..).zip(features)
    {
        let id = Id::parse(&id.as_str().map_or_else(|| id.to_string(), str::to_owned));
        let points = match geometry {
            Geometry::Point(point) => vec![point],
            Geometry::LineString(points) => points,
        };
        if points.len() != times.len() || points.iter().any(|point| point.len() < 2) {
            let cause = format!("track {} does not have one position for each time", id.quoted());
            return Err(Error::new(cause, "export the file again"));
        }
        reading.source = source.filter(|&own| own == Source::Simulated).unwrap_or(reading.source);
        for (time, point) in times.into_iter().zip(points) {
            reading.push(
                stream,
                id.clone(),
                Row { time, point: Vec2::from_slice(&point), label: 0, line },
            )?;
        }
    }
    Ok(())
}
