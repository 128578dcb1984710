//! GeoJSON as flaneur writes it: a line or a point for each track, with `times` beside it.

use std::io::{self, Write};
use std::path::Path;

use flaneur_base::{Error, Output, Result, Vec2};
use flaneur_geometry::UtmZone;
use flaneur_tracks::{Id, RawRow, Source, Tracks};
use serde::Deserialize;
use serde_json::{Value, json};

use super::trajnetpp;
use crate::format::{Format, Reader, Writer};
use crate::json::bad_json;
use crate::read::gathering::Reading;
use crate::read::units::{Length, Time};
use crate::unit::Unit;
use crate::write::options::WriteOptions;
use crate::write::text::write_text;

pub(super) const FORMAT: Format = Format {
    reader: Some(Reader::Document { fits, read }),
    writer: Some(Writer { extension: "geojson", counts_frames: false, write }),
};

#[derive(Deserialize)]
struct TrackCollection {
    /// Without this member, positions are degrees, as the standard demands.
    units: Option<Unit>,
    features: Vec<TrackFeature>,
}

#[derive(Deserialize)]
struct TrackFeature {
    geometry: TrackGeometry,
    properties: Properties,
}

#[derive(Deserialize)]
#[serde(tag = "type", content = "coordinates")]
enum TrackGeometry {
    Point(Vec<f64>),
    LineString(Vec<Vec<f64>>),
}

#[derive(Deserialize)]
struct Properties {
    id: Value,
    times: Vec<f64>,
    source: Option<Source>,
}

fn fits(start: &str) -> bool {
    start.starts_with('{') && start.contains("\"FeatureCollection\"") && !trajnetpp::fits(start)
}

/// Reads each feature as one track. Messages give the feature's number in place of a line.
fn read(text: &str, reading: &mut Reading) -> Result<()> {
    let TrackCollection { units, features } = serde_json::from_str(text)
        .map_err(|e| bad_json(&e, "GeoJSON of lines with `id` and `times`", 0))?;
    reading
        .describe("GeoJSON", Time::Seconds, units.map_or(Length::Degrees, Length::Stated))
        .has_lines = false;
    let stream = reading.stream(None)?;
    for (line, TrackFeature { geometry, properties: Properties { id, times, source } }) in
        (1..).zip(features)
    {
        // An id may be a JSON string or a JSON number.
        let id_text = id.as_str().map_or_else(|| id.to_string(), str::to_owned);
        let id = Id::parse(&id_text);
        let points = match geometry {
            TrackGeometry::Point(point) => vec![point],
            TrackGeometry::LineString(points) => points,
        };
        if points.len() != times.len() || points.iter().any(|point| point.len() < 2) {
            let cause = format!("track {} does not have one position for each time", id.quoted());
            return Err(Error::new(cause, "export the file again"));
        }
        if source == Some(Source::Simulated) {
            reading.source = Source::Simulated;
        }
        for (time, point) in times.into_iter().zip(points) {
            reading.push(
                stream,
                id.clone(),
                RawRow { time, point: Vec2::from_slice(&point), label: 0, line },
            )?;
        }
    }
    Ok(())
}

fn write(
    path: &Path,
    tracks: &Tracks,
    options: WriteOptions,
    notes: &mut Vec<String>,
) -> Result<()> {
    if options.zone.is_none() {
        notes.push("GeoJSON readers expect degrees, and this file holds the floor's metres".into());
    }
    write_text(path, |output| write_features(output, tracks, options.zone))
}

/// Writes one feature for each track. With a UTM zone, positions are converted back to degrees.
/// Without a zone they stay in metres, and the file says so.
fn write_features(output: &mut Output, table: &Tracks, zone: Option<UtmZone>) -> io::Result<()> {
    let units = if zone.is_some() { "" } else { r#""units":"m","# };
    write!(output, r#"{{"type":"FeatureCollection",{units}"features":["#)?;
    for (index, track) in table.tracks.iter().enumerate() {
        let points =
            track.points.iter().map(|&point| zone.map_or(point, |zone| zone.to_degrees(point)));
        let coordinates: Vec<_> = points.map(|point| point.to_array()).collect();
        let geometry = match &coordinates[..] {
            [point] => json!({"type": "Point", "coordinates": point}),
            points => json!({"type": "LineString", "coordinates": points}),
        };
        let properties = json!({
            "id": track.id, "source": table.source, "start": track.start(), "end": track.end(), "times": track.times,
        });
        let feature = json!({"type": "Feature", "properties": properties, "geometry": geometry});
        write!(output, "{}\n{feature}", if index == 0 { "" } else { "," })?;
    }
    writeln!(output, "\n]}}")
}
