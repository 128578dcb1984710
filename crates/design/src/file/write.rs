//! A layout as GeoJSON, with one feature on each line.

use flaneur_base::Vec2;
use serde_json::{Value, json};

use super::VERSION;
use crate::{Brief, Layout, Line};

pub fn to_geojson(layout: &Layout, brief: &Brief) -> String {
    let point = |own: &Vec2| (((layout.origin + own) * 1e4).round() / 1e4 + 0.0).to_array();
    let polygon = |ring: &[Vec2]| json!({"type": "Polygon", "coordinates": [Vec::from_iter(ring.iter().chain(&ring[..1]).map(point))]});
    let mut features = Vec::new();
    let mut add = |properties: Value, geometry: Value| {
        features.push(
            json!({"type": "Feature", "properties": properties, "geometry": geometry}).to_string(),
        );
    };
    let wishes = brief
        .sorts
        .iter()
        .zip(&layout.wishes)
        .filter(|own| *own.1 > 0)
        .map(|(own, count)| format!("{}={count}", own.name));
    // On a feature, since a GIS drops what else a file holds.
    add(
        json!({"role": "boundary", "flaneur": VERSION, "wishes": Vec::from_iter(wishes).join(",")}),
        polygon(&layout.boundary),
    );
    layout.blocks.iter().for_each(|own| add(json!({"role": "block"}), polygon(own)));
    for (own, name) in layout.sites.iter().zip(layout.names(brief)).filter(|_| !layout.is_bare()) {
        let (role, sort) =
            own.sort.map_or(("atrium", None), |own| ("site", Some(&brief.sorts[own].name)));
        let area = (own.area() * 10.0).round() / 10.0;
        add(
            json!({"role": role, "name": name, "type": sort, "area": area, "locked": own.is_locked}),
            polygon(own.outline()),
        );
    }
    for edge in &layout.edges {
        let properties = match edge.line {
            Line::Outer => continue,
            Line::Wall => json!({"role": "wall", "locked": edge.is_locked}),
            Line::Path { width, built } => {
                json!({"role": "path", "width": width, "built": built, "locked": edge.is_locked})
            }
        };
        add(
            properties,
            json!({"type": "LineString", "coordinates": layout.segment(edge.ends).each_ref().map(point)}),
        );
    }
    for (own, entrance) in layout.nodes.iter().filter_map(|own| Some((own, own.entrance.as_ref()?)))
    {
        let properties =
            json!({"role": "entrance", "name": entrance.name, "locked": entrance.is_locked});
        add(properties, json!({"type": "Point", "coordinates": point(&own.at)}));
    }
    let system = layout.epsg.map(|own| json!({"type": "name", "properties": {"name": format!("urn:ogc:def:crs:EPSG::{own}")}}));
    let system = system.map_or(String::new(), |own| format!("\"crs\":{own},"));
    format!(
        "{{\"type\":\"FeatureCollection\",{system}\"features\":[\n{}\n]}}\n",
        features.join(",\n")
    )
}
