//! The role and the properties of one feature of a layout's file.

use flaneur_base::{Error, Result, quote};
use flaneur_site::{Feature, GeometryType};

/// A name is cut to this many characters.
const LONGEST_NAME: usize = 45;

/// What a feature of a file stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum LayoutRole {
    Boundary,
    Block,
    Plot,
    Atrium,
    Path,
    Wall,
    Entrance,
}

/// Returns a feature's role, from its property `role`. Without that, another property or the
/// geometry decides. Returns an error if the role is unknown, or does not suit the geometry.
pub(super) fn role_of(feature: &Feature) -> Result<LayoutRole> {
    let role_in_property = |key: &str| {
        Some(match feature.properties.get(key)?.trim().to_lowercase().trim_end_matches('s') {
            "boundary" | "floor" | "outline" => LayoutRole::Boundary,
            "block" => LayoutRole::Block,
            "site" | "shop" | "zone" => LayoutRole::Plot,
            "atrium" => LayoutRole::Atrium,
            "path" | "corridor" => LayoutRole::Path,
            "wall" => LayoutRole::Wall,
            "entrance" | "door" | "exit" => LayoutRole::Entrance,
            _ => return None,
        })
    };
    let role = match (role_in_property("role"), feature.properties.get("role"), feature.form) {
        (Some(role), ..) => role,
        (None, Some(name), _) => {
            let cause = format!("{}: there is no role {}", describe_feature(feature), quote(name));
            return Err(Error::new(cause, "use boundary, site, atrium, path, wall or entrance"));
        }
        (.., form) => ["type", "kind", "layer", "category"]
            .into_iter()
            .find_map(role_in_property)
            .unwrap_or(match form {
                GeometryType::Lines => LayoutRole::Path,
                GeometryType::Points if !feature.properties.contains_key("type") => {
                    LayoutRole::Entrance
                }
                _ => LayoutRole::Plot,
            }),
    };
    // The geometry must suit the role.
    match (role, feature.form) {
        (LayoutRole::Path | LayoutRole::Wall, GeometryType::Lines)
        | (LayoutRole::Boundary | LayoutRole::Block, GeometryType::Area) => Ok(role),
        (LayoutRole::Plot | LayoutRole::Atrium, GeometryType::Area | GeometryType::Points)
        | (LayoutRole::Entrance, _) => Ok(role),
        _ => Err(Error::new(
            format!("{}: its geometry does not suit its role", describe_feature(feature)),
            "draw paths and walls as lines, and the boundary and sites as polygons",
        )),
    }
}

/// Names a feature by its first point, for a message.
pub(super) fn describe_feature(feature: &Feature) -> String {
    let first = feature.parts.iter().flatten().next().copied().unwrap_or_default();
    format!("the feature at ({:.1}, {:.1})", first.x, first.y)
}

/// Returns a feature's name, shortened and without control characters. It may be empty.
pub(super) fn name_of(feature: &Feature) -> String {
    let name = String::from_iter(
        feature
            .name
            .iter()
            .flat_map(|name| name.chars())
            .filter(|letter| !letter.is_control())
            .take(LONGEST_NAME),
    );
    name.trim().into()
}

/// Returns a feature's property `locked`, if it has one.
pub(super) fn is_locked(feature: &Feature) -> Result<Option<bool>> {
    let Some(text) = feature.properties.get("locked") else { return Ok(None) };
    // If a column of booleans has missing values, GDAL saves it as real numbers.
    match (&text.trim().to_lowercase()[..], text.trim().parse::<f64>()) {
        ("true" | "t" | "yes", _) | (_, Ok(1.0)) => Ok(Some(true)),
        ("false" | "f" | "no", _) | (_, Ok(0.0)) => Ok(Some(false)),
        _ => Err(Error::new(
            format!("{}: `locked` is {}", describe_feature(feature), quote(text)),
            "write true or false",
        )),
    }
}
