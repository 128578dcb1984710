//! GeoJSON: a line for each track, with its times as a property.

use std::io::{self, Write};

use flaneur_base::Output;
use flaneur_tracks::Tracks;
use serde_json::json;

use flaneur_geometry::UtmZone;

/// With a zone, positions are degrees again. Without one they stay metres, and the file says so.
pub(super) fn write(output: &mut Output, table: &Tracks, zone: Option<UtmZone>) -> io::Result<()> {
    let units = if zone.is_some() { "" } else { r#""units":"m","# };
    write!(output, r#"{{"type":"FeatureCollection",{units}"features":["#)?;
    for (index, track) in table.tracks.iter().enumerate() {
        let points =
            track.points.iter().map(|&point| zone.map_or(point, |zone| zone.to_degrees(point)));
        let geometry = match &points.map(|point| point.to_array()).collect::<Vec<_>>()[..] {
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
