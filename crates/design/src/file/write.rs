//! A layout as GeoJSON, with one feature on each line.

use flaneur_base::Vec2;
use serde_json::{Value, json};

use crate::brief::Brief;
use crate::graph::{EdgeKind, Layout};

/// The version of the layout format.
pub(super) const VERSION: u32 = 1;

/// Returns the text of a layout's file: its boundary, blocks, plots, walls, paths and entrances.
pub fn to_geojson(layout: &Layout, brief: &Brief) -> String {
    // Coordinates are rounded to 0.1 mm. Adding zero turns -0.0 into 0.0.
    let point = |point: &Vec2| (((layout.origin + point) * 1e4).round() / 1e4 + 0.0).to_array();
    let polygon = |ring: &[Vec2]| json!({"type": "Polygon", "coordinates": [Vec::from_iter(ring.iter().chain(&ring[..1]).map(point))]});
    let mut features = Vec::new();
    let mut add = |properties: Value, geometry: Value| {
        features.push(
            json!({"type": "Feature", "properties": properties, "geometry": geometry}).to_string(),
        );
    };
    let wishes = brief
        .plot_types
        .iter()
        .zip(&layout.wishes)
        .filter(|&(_, &count)| count > 0)
        .map(|(plot_type, count)| format!("{}={count}", plot_type.name));
    // The version and the wishes are stored on a feature, because a GIS keeps only the features
    // when it saves a file.
    add(
        json!({"role": "boundary", "flaneur": VERSION, "wishes": Vec::from_iter(wishes).join(",")}),
        polygon(&layout.boundary),
    );
    layout.blocks.iter().for_each(|block| add(json!({"role": "block"}), polygon(block)));
    for (plot, name) in
        layout.plots.iter().zip(layout.plot_names(brief)).filter(|_| !layout.is_bare())
    {
        let (role, type_name) = plot.plot_type.map_or(("atrium", None), |plot_type| {
            ("site", Some(&brief.plot_types[plot_type].name))
        });
        let area = (plot.area() * 10.0).round() / 10.0;
        add(
            json!({"role": role, "name": name, "type": type_name, "area": area, "locked": plot.is_locked}),
            polygon(plot.outline()),
        );
    }
    for edge in &layout.edges {
        let properties = match edge.kind {
            EdgeKind::Outer => continue,
            EdgeKind::Wall => json!({"role": "wall", "locked": edge.is_locked}),
            EdgeKind::Path { width, built } => {
                json!({"role": "path", "width": width, "built": built, "locked": edge.is_locked})
            }
        };
        add(
            properties,
            json!({"type": "LineString", "coordinates": layout.segment(edge.ends).each_ref().map(point)}),
        );
    }
    for (node, entrance) in
        layout.nodes.iter().filter_map(|node| Some((node, node.entrance.as_ref()?)))
    {
        let properties =
            json!({"role": "entrance", "name": entrance.name, "locked": entrance.is_locked});
        add(properties, json!({"type": "Point", "coordinates": point(&node.position)}));
    }
    let crs = layout.epsg.map(|code| json!({"type": "name", "properties": {"name": format!("urn:ogc:def:crs:EPSG::{code}")}}));
    let crs_member = crs.map_or(String::new(), |crs| format!("\"crs\":{crs},"));
    format!(
        "{{\"type\":\"FeatureCollection\",{crs_member}\"features\":[\n{}\n]}}\n",
        features.join(",\n")
    )
}
