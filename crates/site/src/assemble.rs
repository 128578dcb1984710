//! Makes a site from the features of a map or a drawing.

use std::collections::BTreeMap;

use flaneur_base::{Result, counted, quote, quoted_list};
use flaneur_geometry::{Floor, Patch};

use crate::feature::{Feature, FeatureRole, GeometryType, check_size};
use crate::outline::floor_of;
use crate::site::Site;

/// Builds the floor, and then adds the doors, lines, zones and spots. The features are in metres.
pub(crate) fn assemble(features: Vec<Feature>, notes: &mut Vec<String>) -> Result<Site> {
    check_size(&features)?;
    let is_ground = |feature: &Feature| {
        feature.form != GeometryType::Points
            && matches!(feature.role, None | Some(FeatureRole::Floor | FeatureRole::Obstacle))
    };
    let (ground, named): (Vec<_>, Vec<_>) = features.into_iter().partition(is_ground);
    let mut site = Site::new(floor_of(ground, notes)?);
    let (mut spots, mut skipped) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    let mut zones = Vec::<(String, Vec<Patch>)>::new();
    for (number, feature) in (1..).zip(named) {
        let points = feature.parts.concat();
        let name = |word: &str| feature.name.clone().unwrap_or_else(|| format!("{word}-{number}"));
        match (feature.role, feature.form, &points[..]) {
            (Some(FeatureRole::Door), GeometryType::Lines, &[from, to]) => {
                site.add_door(&name("door"), [from, to])?
            }
            (Some(FeatureRole::Line), GeometryType::Lines, &[from, to]) => {
                site.places.add_line(&name("line"), from, to)?
            }
            (Some(FeatureRole::Zone | FeatureRole::Door), GeometryType::Area, _) => {
                let (name, patch) = (name("zone"), Patch::inside(&feature.parts));
                match zones.iter_mut().find(|(known, _)| *known == name) {
                    Some((_, patches)) => patches.push(patch),
                    None => zones.push((name, vec![patch])),
                }
            }
            (_, GeometryType::Points, _) if feature.name.is_some() => {
                spots.entry(name("")).or_default().extend(points)
            }
            _ => skipped.push(name("shape")),
        }
    }
    for (name, patches) in zones {
        let shape = Floor::combined(&patches, &[])
            .map_err(|e| e.about(format!("zone {}", quote(&name))))?;
        site.places.add_zone(&name, shape)?;
    }
    notes.extend((!skipped.is_empty()).then(|| {
        format!(
            "left out {}, since doors and lines have two points, zones are areas and spots have names: {}",
            counted(skipped.len(), "shape"),
            quoted_list(&skipped)
        )
    }));
    site.spots = spots.into_iter().collect();
    Ok(site)
}
