//! Makes a plan of the shapes of a map or a drawing.

use std::collections::{BTreeMap, HashMap};

use flaneur_base::{Error, MAX_COORDINATE, Result, Vec2, counted, quote, quoted_list};
use flaneur_geometry::UtmZone;
use flaneur_geometry::{Floor, Patch};
use geo::{ConvexHull, MultiPoint};

use crate::site::beyond_reach;
use crate::{Site, WALL};

pub(crate) const MOST_POINTS: usize = 1_000_000;
/// A map of less than this extent is in degrees, since no floor is so small in metres.
const DEGREES: f64 = 0.2;
/// Lines whose ends are this many metres apart are joined.
const JOINT: f64 = 0.002;
/// The properties that may hold a feature's role.
const ROLE_KEYS: [&str; 5] = ["role", "type", "kind", "layer", "category"];

#[derive(Debug, Clone)]
pub struct Feature {
    pub name: Option<String>,
    pub(crate) role: Option<Role>,
    /// Those with a text, a number or a truth as their value. Keys are in lower case.
    pub properties: BTreeMap<String, String>,
    pub form: Form,
    /// Rings, lines or points.
    pub parts: Vec<Vec<Vec2>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Area,
    Lines,
    Points,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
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
    /// Of the projection that they are in, if that is known.
    pub epsg: Option<u32>,
}

impl Feature {
    pub(crate) fn with(properties: impl Iterator<Item = (String, String)>) -> Self {
        let filled = properties.filter(|own| !own.1.trim().is_empty());
        let properties =
            BTreeMap::from_iter(filled.map(|(key, value)| (key.to_lowercase(), value)));
        let role = ROLE_KEYS.into_iter().find_map(|key| Role::named(properties.get(key)?));
        Self {
            name: properties.get("name").cloned(),
            role,
            properties,
            form: Form::Points,
            parts: Vec::new(),
        }
    }
}

impl Role {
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
    let points = || features.iter().flat_map(|own| &own.parts).flatten();
    let (low, high) =
        points().fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |b, &p| (b.0.min(p), b.1.max(p)));
    let is_degrees = scale.is_none() && (0.0..DEGREES).contains(&(high - low).max_element());
    let advise = |e: Error| Error::new(e.cause(), "give longitude before latitude, or metres");
    let zone =
        is_degrees.then(|| UtmZone::around(low.midpoint(high)).map_err(advise)).transpose()?;
    notes.extend(
        zone.map(|zone| format!("projected the floor from degrees to EPSG:{}", zone.epsg())),
    );
    for point in features.iter_mut().flat_map(|own| &mut own.parts).flatten() {
        *point = zone.map_or(*point * scale.unwrap_or(1.0), |zone| zone.to_metres(*point));
    }
    check_size(&features)?;
    Ok(Layer { features, epsg: zone.map(|own| own.epsg()) })
}

fn check_size(features: &[Feature]) -> Result<()> {
    let points = || features.iter().flat_map(|own| &own.parts).flatten();
    if !points().all(|point| point.abs().cmple(Vec2::splat(MAX_COORDINATE)).all()) {
        return Err(beyond_reach());
    } else if points().count() > MOST_POINTS {
        return Err(too_detailed());
    }
    Ok(())
}

/// Takes features in metres.
pub(crate) fn assemble(features: Vec<Feature>, notes: &mut Vec<String>) -> Result<Site> {
    check_size(&features)?;
    let is_ground = |own: &Feature| {
        own.form != Form::Points && matches!(own.role, None | Some(Role::Floor | Role::Obstacle))
    };
    let (ground, named): (Vec<_>, Vec<_>) = features.into_iter().partition(is_ground);
    let mut plan = Site::new(floor_of(ground, notes)?);
    let (mut spots, mut skipped) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    let mut zones = Vec::<(String, Vec<Patch>)>::new();
    for (number, feature) in (1..).zip(named) {
        let points = feature.parts.concat();
        let name = |word: &str| feature.name.clone().unwrap_or_else(|| format!("{word}-{number}"));
        match (feature.role, feature.form, &points[..]) {
            (Some(Role::Door), Form::Lines, &[from, to]) => {
                plan.add_door(&name("door"), [from, to])?
            }
            (Some(Role::Line), Form::Lines, &[from, to]) => {
                plan.places.add_line(&name("line"), from, to)?
            }
            (Some(Role::Zone | Role::Door), Form::Area, _) => {
                let (name, patch) = (name("zone"), Patch::inside(&feature.parts));
                match zones.iter_mut().find(|own| own.0 == name) {
                    Some(zone) => zone.1.push(patch),
                    None => zones.push((name, vec![patch])),
                }
            }
            (_, Form::Points, _) if feature.name.is_some() => {
                spots.entry(name("")).or_default().extend(points)
            }
            _ => skipped.push(name("shape")),
        }
    }
    for (name, patches) in zones {
        let shape = Floor::combined(&patches, &[])
            .map_err(|e| e.about(format!("zone {}", quote(&name))))?;
        plan.places.add_zone(&name, shape)?;
    }
    notes.extend((!skipped.is_empty()).then(|| {
        format!(
            "left out {}, since doors and lines have two points, zones are areas and spots have names: {}",
            counted(skipped.len(), "shape"),
            quoted_list(&skipped)
        )
    }));
    plan.spots = spots.into_iter().collect();
    Ok(plan)
}

pub(crate) fn too_detailed() -> Error {
    Error::new(
        format!("the plan has over {MOST_POINTS} points"),
        "export one storey, without its details",
    )
}

fn floor_of(features: Vec<Feature>, notes: &mut Vec<String>) -> Result<Floor> {
    let (mut areas, mut walls) = (Vec::new(), Vec::new());
    for role in [Some(Role::Floor), Some(Role::Obstacle), None] {
        let of = |form| features.iter().filter(move |own| own.role == role && own.form == form);
        areas.extend(
            of(Form::Area).map(|own| (role, Patch::inside(&own.parts), own.parts.concat())),
        );
        for line in joined(of(Form::Lines).flat_map(|own| own.parts.clone()).collect()) {
            match line.len() > 3 && line[0].distance(line[line.len() - 1]) <= JOINT {
                true => areas.push((role, Patch::inside([&line]), line)),
                false => walls.push(line),
            }
        }
    }
    let mut floors = Vec::from_iter(
        areas.iter().filter(|own| own.0 == Some(Role::Floor)).map(|own| own.1.clone()),
    );
    let mut cuts = Vec::from_iter(
        areas.iter().filter(|own| own.0 == Some(Role::Obstacle)).map(|own| own.1.clone()),
    );
    let mut unnamed: Vec<_> =
        areas.iter().filter(|own| own.0.is_none()).map(|own| &own.1).collect();
    let is_stated = !floors.is_empty();

    // An outline with gaps for its doors is no ring, and what is closed in it is furniture.
    let corners = MultiPoint::from_iter(walls.iter().flatten().map(|own| (own.x, own.y)));
    let hull = Patch::inside([&corners
        .convex_hull()
        .exterior()
        .0
        .iter()
        .map(|c| Vec2::new(c.x, c.y))
        .collect()]);
    if !is_stated && hull.area() > unnamed.iter().map(|own| own.area()).fold(0.0, f64::max) {
        notes.push("no closed outline holds the walls, so the floor is their convex hull".into());
        floors.push(hull);
    }
    let (is_outlined, before) = (!floors.is_empty(), cuts.len());
    unnamed.sort_by(|a, b| b.area().total_cmp(&a.area()));
    for patch in unnamed {
        let holds = |outer: &&Patch| outer.overlap(patch) > 0.99 * patch.area();
        match floors.iter().find(holds).map(|outer| patch.area() / outer.area()) {
            // The inner face of a wall that is drawn with both faces.
            Some(0.7..) if !is_outlined => {
                floors.retain(|outer| !holds(&outer));
                floors.push(patch.clone());
            }
            None if !is_outlined => floors.push(patch.clone()),
            _ => cuts.push(patch.clone()),
        }
    }
    if floors.is_empty() {
        return Err(Error::new(
            "there is no outline of a floor in it",
            "draw one as a closed polygon",
        ));
    }
    if cuts.len() > before {
        notes.push(format!(
            "took {} without a role as obstacles",
            counted(cuts.len() - before, "area")
        ));
    }
    if !walls.is_empty() {
        notes.push(format!("took {} as walls of {WALL} m", counted(walls.len(), "open line")));
    }
    cuts.extend(walls.iter().flat_map(|line| Patch::wall(line, WALL)));
    Floor::combined(&floors, &cuts)?.without_cracks()
}

/// Joins lines end to end, wherever exactly two ends meet.
fn joined(mut lines: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    lines.retain(|line| line.len() >= 2);
    let key = |point: Vec2| (point / JOINT).round().as_i64vec2().to_array();
    let mut meeting = HashMap::<_, Vec<usize>>::new();
    for (index, line) in lines.iter().enumerate() {
        [line[0], line[line.len() - 1]]
            .into_iter()
            .for_each(|end| meeting.entry(key(end)).or_default().push(index));
    }
    let mut chains = Vec::new();
    for first in 0..lines.len() {
        let mut chain = std::mem::take(&mut lines[first]);
        for _ in 0..2 {
            while let Some(end) = chain.last().map(|&end| key(end))
                && let [a, b] = meeting[&end][..]
                && let Some(next) = [a, b].into_iter().find(|&own| !lines[own].is_empty())
            {
                let mut line = std::mem::take(&mut lines[next]);
                if key(line[0]) != end {
                    line.reverse();
                }
                chain.extend(&line[1..]);
            }
            chain.reverse();
        }
        chains.extend((!chain.is_empty()).then_some(chain));
    }
    chains
}
