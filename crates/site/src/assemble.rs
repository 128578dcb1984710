//! Makes a site from the features of a map or a drawing.

use std::collections::BTreeMap;

use flaneur_base::{Result, counted, quote, quoted_list};
use flaneur_geometry::{Floor, Patch};

use crate::feature::{Feature, FeatureRole, GeometryType, check_size};
use crate::outline::floor_of;
use crate::site::Site;

/// Builds the floor, and then adds the doors, lines, zones and spots (named groups of points). The
/// features are in metres. A note lists those that cannot be used.
pub(crate) fn assemble(features: Vec<Feature>, notes: &mut Vec<String>) -> Result<Site> {
    check_size(&features)?;
    let shapes_the_floor = |feature: &Feature| {
        feature.form != GeometryType::Points
            && matches!(feature.role, None | Some(FeatureRole::Floor | FeatureRole::Obstacle))
    };
    let (floor_features, place_features): (Vec<_>, Vec<_>) =
        features.into_iter().partition(shapes_the_floor);
    let mut site = Site::new(floor_of(floor_features, notes)?);
    let mut spots = BTreeMap::<_, Vec<_>>::new();
    let mut skipped = Vec::new();
    let mut zones = Vec::<(String, Vec<Patch>)>::new();
    for (number, feature) in (1..).zip(place_features) {
        let points = feature.parts.concat();
        // A feature without a name gets one such as `door-3`.
        let name_or_numbered =
            |prefix: &str| feature.name.clone().unwrap_or_else(|| format!("{prefix}-{number}"));
        match (feature.role, feature.form, &points[..]) {
            (Some(FeatureRole::Door), GeometryType::Lines, &[from, to]) => {
                site.add_door(&name_or_numbered("door"), [from, to])?
            }
            (Some(FeatureRole::Line), GeometryType::Lines, &[from, to]) => {
                site.places.add_line(&name_or_numbered("line"), from, to)?
            }
            // A door that is drawn as an area becomes a zone, and opens no wall. Areas with the
            // same name become one zone.
            (Some(FeatureRole::Zone | FeatureRole::Door), GeometryType::Area, _) => {
                let (name, patch) = (name_or_numbered("zone"), Patch::inside(&feature.parts));
                match zones.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, patches)) => patches.push(patch),
                    None => zones.push((name, vec![patch])),
                }
            }
            (_, GeometryType::Points, _) => match &feature.name {
                Some(name) => spots.entry(name.clone()).or_default().extend(points),
                None => skipped.push(name_or_numbered("shape")),
            },
            _ => skipped.push(name_or_numbered("shape")),
        }
    }
    for (name, patches) in zones {
        let shape = Floor::combined(&patches, &[])
            .map_err(|e| e.about(format!("zone {}", quote(&name))))?;
        site.places.add_zone(&name, shape)?;
    }
    if !skipped.is_empty() {
        notes.push(format!(
            "left out {}, since doors and lines have two points, zones are areas and spots have names: {}",
            counted(skipped.len(), "shape"),
            quoted_list(&skipped)
));
    }
    site.spots = spots.into_iter().collect();
    Ok(site)
}
