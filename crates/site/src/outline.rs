//! Decides which areas and lines of a floor plan are floor, and which are obstacles or walls.

use std::collections::HashMap;

use flaneur_base::{Error, Result, Vec2, counted};
use flaneur_geometry::{Floor, Patch};
use geo::{ConvexHull, MultiPoint};

use crate::feature::{Feature, FeatureRole, GeometryType};
use crate::site::WALL;

/// Lines whose ends are this many metres apart are joined.
const JOINT: f64 = 0.002;

/// Builds the walkable area. `docs/floors.md` gives the rules for shapes without a role.
pub(crate) fn floor_of(features: Vec<Feature>, notes: &mut Vec<String>) -> Result<Floor> {
    let (mut areas, mut walls) = (Vec::new(), Vec::new());
    for role in [Some(FeatureRole::Floor), Some(FeatureRole::Obstacle), None] {
        let of = |form| {
            features.iter().filter(move |feature| feature.role == role && feature.form == form)
        };
        areas.extend(of(GeometryType::Area).map(|feature| (role, Patch::inside(&feature.parts))));
        for line in
            joined(of(GeometryType::Lines).flat_map(|feature| feature.parts.clone()).collect())
        {
            match line.len() > 3 && line[0].distance(line[line.len() - 1]) <= JOINT {
                true => areas.push((role, Patch::inside([&line]))),
                false => walls.push(line),
            }
        }
    }
    let with_role =
        |wanted| areas.iter().filter(move |(role, _)| *role == wanted).map(|(_, patch)| patch);
    let mut floors = Vec::from_iter(with_role(Some(FeatureRole::Floor)).cloned());
    let mut cuts = Vec::from_iter(with_role(Some(FeatureRole::Obstacle)).cloned());
    let mut unnamed = Vec::from_iter(with_role(None));
    let is_stated = !floors.is_empty();

    // An outline with gaps for its doors is not closed. The closed shapes inside it are furniture.
    let corners = MultiPoint::from_iter(walls.iter().flatten().map(|point| (point.x, point.y)));
    let hull = Patch::inside([&corners
        .convex_hull()
        .exterior()
        .0
        .iter()
        .map(|c| Vec2::new(c.x, c.y))
        .collect()]);
    if !is_stated && hull.area() > unnamed.iter().map(|patch| patch.area()).fold(0.0, f64::max) {
        notes.push("no closed outline holds the walls, so the floor is their convex hull".into());
        floors.push(hull);
    }
    let (is_outlined, before) = (!floors.is_empty(), cuts.len());
    unnamed.sort_by(|a, b| b.area().total_cmp(&a.area()));
    for patch in unnamed {
        let holds = |outer: &&Patch| outer.overlap(patch) > 0.99 * patch.area();
        match floors.iter().find(holds).map(|outer| patch.area() / outer.area()) {
            // This is the inner face of a wall that is drawn with both faces.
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
                && let Some(next) = [a, b].into_iter().find(|&index| !lines[index].is_empty())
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
