//! Decides which areas and lines of a floor plan are floor, and which are obstacles or walls.

use std::collections::HashMap;

use flaneur_base::{Error, Result, Vec2, counted};
use flaneur_geometry::{Floor, Patch};
use geo::{ConvexHull, MultiPoint};

use crate::feature::{Feature, FeatureRole, GeometryType};
use crate::site::WALL;

/// Lines are joined if their ends are within about this many metres of each other.
const JOIN_DISTANCE: f64 = 0.002;
/// An area lies inside another area if more than this share of it is covered by the other.
const CONTAINED_SHARE: f64 = 0.99;
/// An area that fills at least this share of a floor is taken to be the inner side of the floor's
/// outer wall.
const INNER_FACE_SHARE: f64 = 0.7;

/// Builds the walkable area. `docs/floors.md` gives the rules for shapes without a role.
pub(crate) fn floor_of(features: Vec<Feature>, notes: &mut Vec<String>) -> Result<Floor> {
    let (mut areas, mut walls) = (Vec::new(), Vec::new());
    for role in [Some(FeatureRole::Floor), Some(FeatureRole::Obstacle), None] {
        let features_of = |form| {
            features.iter().filter(move |feature| feature.role == role && feature.form == form)
        };
        areas.extend(
            features_of(GeometryType::Area).map(|feature| (role, Patch::inside(&feature.parts))),
        );
        let lines = features_of(GeometryType::Lines).flat_map(|feature| feature.parts.clone());
        for line in join_lines(lines.collect()) {
            let is_closed =
                line.len() > 3 && line[0].distance(line[line.len() - 1]) <= JOIN_DISTANCE;
            if is_closed {
                areas.push((role, Patch::inside([&line])));
            } else {
                walls.push(line);
            }
        }
    }
    let with_role =
        |wanted| areas.iter().filter(move |(role, _)| *role == wanted).map(|(_, patch)| patch);
    let mut floors = Vec::from_iter(with_role(Some(FeatureRole::Floor)).cloned());
    let mut obstacles = Vec::from_iter(with_role(Some(FeatureRole::Obstacle)).cloned());
    let mut without_role = Vec::from_iter(with_role(None));
    let has_floor_role = !floors.is_empty();

    // An outline with gaps for its doors is not closed. Its convex hull then becomes the floor, so
    // that the closed shapes inside it become obstacles.
    let wall_points = MultiPoint::from_iter(walls.iter().flatten().map(|point| (point.x, point.y)));
    let hull_polygon = wall_points.convex_hull();
    let hull_ring: Vec<Vec2> =
        hull_polygon.exterior().0.iter().map(|corner| Vec2::new(corner.x, corner.y)).collect();
    let hull = Patch::inside([&hull_ring]);
    let largest_area = without_role.iter().map(|patch| patch.area()).fold(0.0, f64::max);
    if !has_floor_role && hull.area() > largest_area {
        notes.push("no closed outline holds the walls, so the floor is their convex hull".into());
        floors.push(hull);
    }
    let is_floor_known = !floors.is_empty();
    let stated_obstacle_count = obstacles.len();
    // The largest come first, so that a floor is known before the areas inside it.
    without_role.sort_by(|a, b| b.area().total_cmp(&a.area()));
    for patch in without_role {
        let contains_patch = |outer: &&Patch| outer.overlap(patch) > CONTAINED_SHARE * patch.area();
        // This is `None` if the area lies inside no floor.
        let share_of_floor =
            floors.iter().find(contains_patch).map(|outer| patch.area() / outer.area());
        match share_of_floor {
            // The outer wall is drawn as two outlines, and this is the inner one. It replaces the
            // outer one as the floor.
            Some(share) if share >= INNER_FACE_SHARE && !is_floor_known => {
                floors.retain(|outer| !contains_patch(&outer));
                floors.push(patch.clone());
            }
            None if !is_floor_known => floors.push(patch.clone()),
            _ => obstacles.push(patch.clone()),
        }
    }
    if floors.is_empty() {
        return Err(Error::new(
            "there is no outline of a floor in it",
            "draw one as a closed polygon",
        ));
    }
    if obstacles.len() > stated_obstacle_count {
        notes.push(format!(
            "took {} without a role as obstacles",
            counted(obstacles.len() - stated_obstacle_count, "area")
        ));
    }
    if !walls.is_empty() {
        notes.push(format!("took {} as walls of {WALL} m", counted(walls.len(), "open line")));
    }
    obstacles.extend(walls.iter().flat_map(|line| Patch::wall(line, WALL)));
    Floor::combined(&floors, &obstacles)?.without_cracks()
}

/// Joins lines end to end, wherever exactly two ends meet.
fn join_lines(mut lines: Vec<Vec<Vec2>>) -> Vec<Vec<Vec2>> {
    lines.retain(|line| line.len() >= 2);
    // Two ends meet if they fall into the same cell of a fine grid.
    let cell_of = |point: Vec2| (point / JOIN_DISTANCE).round().as_i64vec2().to_array();
    let mut lines_ending_in = HashMap::<_, Vec<usize>>::new();
    for (index, line) in lines.iter().enumerate() {
        for end in [line[0], line[line.len() - 1]] {
            lines_ending_in.entry(cell_of(end)).or_default().push(index);
        }
    }
    // A line that goes into a chain is left empty in `lines`, so each is used only once.
    let mut chains = Vec::new();
    for first in 0..lines.len() {
        let mut chain = std::mem::take(&mut lines[first]);
        // The first pass extends the chain at its end. The chain is then reversed, so that the
        // second pass extends the other end.
        for _ in 0..2 {
            while let Some(end) = chain.last().map(|&end| cell_of(end))
                && let [a, b] = lines_ending_in[&end][..]
                && let Some(next) = [a, b].into_iter().find(|&index| !lines[index].is_empty())
            {
                let mut line = std::mem::take(&mut lines[next]);
                if cell_of(line[0]) != end {
                    line.reverse();
                }
                chain.extend(&line[1..]);
            }
            chain.reverse();
        }
        if !chain.is_empty() {
            chains.push(chain);
        }
    }
    chains
}
