//! The shapes of a map or a drawing, before they become a site.

use std::collections::BTreeMap;

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2};
use flaneur_geometry::UtmZone;

pub(crate) const MOST_POINTS: usize = 1_000_000;
/// If a map's width and height are both below this, its coordinates are taken to be degrees. No
/// floor is so small in metres.
const LARGEST_EXTENT_IN_DEGREES: f64 = 0.2;

/// The properties that may hold a feature's role.
const ROLE_KEYS: [&str; 5] = ["role", "type", "kind", "layer", "category"];

/// One shape of a map or a drawing.
#[derive(Debug, Clone)]
pub struct Feature {
    pub name: Option<String>,
    pub(crate) role: Option<FeatureRole>,
    /// The properties whose value is text, a number or a boolean. Keys are in lower case.
    pub properties: BTreeMap<String, String>,
    pub form: GeometryType,
    /// Rings, lines or points.
    pub parts: Vec<Vec<Vec2>>,
}

/// Whether a feature's parts are the rings of an area, lines or points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GeometryType {
    Area,
    Lines,
    Points,
}

/// What a feature stands for in the site.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FeatureRole {
    Floor,
    Obstacle,
    Zone,
    Door,
    Line,
}

/// The features of a map, in metres.
#[derive(Debug, Default)]
pub struct Layer {
    pub features: Vec<Feature>,
    /// The EPSG code of their projection, if it is known.
    pub epsg: Option<u32>,
}

impl Feature {
    /// A feature that has these properties and no geometry yet.
    pub(crate) fn with(properties: impl Iterator<Item = (String, String)>) -> Self {
        let filled = properties.filter(|(_, value)| !value.trim().is_empty());
        let properties =
            BTreeMap::from_iter(filled.map(|(key, value)| (key.to_lowercase(), value)));
        let role = ROLE_KEYS.into_iter().find_map(|key| FeatureRole::named(properties.get(key)?));
        Self {
            name: properties.get("name").cloned(),
            role,
            properties,
            form: GeometryType::Points,
            parts: Vec::new(),
        }
    }
}

impl FeatureRole {
    /// The role that a word stands for, in any letter case, in the singular or the plural.
    pub fn named(word: &str) -> Option<Self> {
        let word = word.trim().to_lowercase();
        Some(match word.strip_suffix('s').unwrap_or(&word) {
            "floor" | "walkable" | "walkablearea" | "outline" => Self::Floor,
            "obstacle" | "hole" | "column" | "pillar" | "furniture" => Self::Obstacle,
            "zone" => Self::Zone,
            "door" | "exit" | "entrance" => Self::Door,
            "line" => Self::Line,
            _ => return None,
        })
    }
}

/// Brings a map's features to metres: by `scale`, or else by projecting them if they are degrees.
pub(crate) fn to_metres(
    mut features: Vec<Feature>,
    scale: Option<f64>,
    notes: &mut Vec<String>,
) -> Result<Layer> {
    let points = || features.iter().flat_map(|feature| &feature.parts).flatten();
    let (low, high) = points().fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |(low, high), &point| {
        (low.min(point), high.max(point))
    });
    let is_degrees =
        scale.is_none() && (0.0..LARGEST_EXTENT_IN_DEGREES).contains(&(high - low).max_element());
    let with_remedy =
        |e: Error| Error::new(e.marked_cause(), "give longitude before latitude, or metres");
    let utm_zone =
        is_degrees.then(|| UtmZone::around(low.midpoint(high)).map_err(with_remedy)).transpose()?;
    if let Some(utm_zone) = utm_zone {
        notes.push(format!("projected the floor from degrees to EPSG:{}", utm_zone.epsg()));
    }
    for point in features.iter_mut().flat_map(|feature| &mut feature.parts).flatten() {
        *point = match utm_zone {
            Some(utm_zone) => utm_zone.to_metres(*point),
            None => *point * scale.unwrap_or(1.0),
        };
    }
    check_size(&features)?;
    Ok(Layer { features, epsg: utm_zone.map(|utm_zone| utm_zone.epsg()) })
}

/// Refuses coordinates that are too large, and too many points.
pub(crate) fn check_size(features: &[Feature]) -> Result<()> {
    let points = || features.iter().flat_map(|feature| &feature.parts).flatten();
    if !points().all(|point| point.abs().cmple(Vec2::splat(MAX_COORDINATE)).all()) {
        return Err(beyond_reach());
    } else if points().count() > MOST_POINTS {
        return Err(too_detailed());
    }
    Ok(())
}

pub(crate) fn beyond_reach() -> Error {
    let cause = format!("a coordinate is no number within {MAX_COORDINATE} m of the origin");
    Error::new(cause, "check the unit and the scale")
}

pub(crate) fn too_detailed() -> Error {
    Error::new(
        format!("the plan has over {MOST_POINTS} points"),
        "export one storey, without its details",
    )
}
