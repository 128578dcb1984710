//! Builds the site of a storey from its floor, doors, zones, lines and spots.
//!
//! Each function takes a spec and the node that it was read from. The node only locates errors.

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use flaneur_base::{Result, Vec2, quote};
use flaneur_geometry::{Floor, Patch};
use flaneur_site::{Site, WALL, from_ascii, read_site};

use crate::node::Node;
use crate::spec::{FloorBase, FloorSpec, ShapeSpec, StoreySpec};

/// A circle with a radius of one metre has this many corners. The number grows with the square root
/// of the radius, which keeps the gap between the polygon and the circle about the same.
const UNIT_CIRCLE_CORNERS: f64 = 24.0;
const FEWEST_CIRCLE_CORNERS: f64 = 12.0;
const MOST_CIRCLE_CORNERS: f64 = 96.0;

/// Finds the files that a scenario names, and remembers them.
#[derive(Debug)]
pub(crate) struct NamedFiles<'a> {
    /// The folder that relative paths count from.
    folder: &'a Path,
    pub found: Vec<PathBuf>,
}

impl<'a> NamedFiles<'a> {
    pub fn in_folder(folder: &'a Path) -> Self {
        Self { folder, found: Vec::new() }
    }

    pub fn find(&mut self, path: &Path, node: &Node) -> Result<PathBuf> {
        let path = self.folder.join(path);
        if !path.exists() {
            let cause = format!("there is no file {}", path.display());
            return Err(node.fail(cause, "give its path from the scenario's folder"));
        }
        self.found.push(path.clone());
        Ok(path)
    }
}

/// Builds a storey's floor, applies its obstacles, openings and doors, and adds its named places.
pub(crate) fn build_site(
    storey: &StoreySpec,
    table: &Node,
    files: &mut NamedFiles,
    notes: &mut Vec<String>,
) -> Result<Site> {
    let Some(floor) = &storey.floor else {
        return Err(table.lacks("floor", "[floor] with outline = [0, 0, 20, 10]"));
    };
    let floor_table = table.at("floor");
    let mut site = base_site(floor, floor_table, files, notes)?;
    if floor.from_corner {
        let (corner, _) = site.floor.bounds().unwrap_or_default();
        site = site.mapped(|point| point - corner)?;
    }
    let obstacles = all_patches(&floor.obstacles, floor_table.at("obstacles"))?;
    let openings = all_patches(&floor.openings, floor_table.at("openings"))?;
    site.reshape(&obstacles, openings).map_err(|e| floor_table.blame(e))?;
    for (name, &ends) in storey.doors.iter() {
        site.add_door(name, ends).map_err(|e| table.at("doors").at(name).blame(e))?;
    }
    add_places(storey, table, &mut site)?;
    Ok(site)
}

/// Adds the lines, the zones and the spots of a storey to its site.
pub(crate) fn add_places(storey: &StoreySpec, table: &Node, site: &mut Site) -> Result<()> {
    for (name, &[from, to]) in storey.lines.iter() {
        site.places.add_line(name, from, to).map_err(|e| table.at("lines").at(name).blame(e))?;
    }
    for (name, shape) in storey.zones.iter() {
        let node = table.at("zones").at(name);
        let area = Floor::combined(&patches(shape, node)?, &[]).map_err(|_| {
            let cause = format!("the zone {} is under 0.1 m²", quote(name));
            node.fail(cause, "make it larger, or one of the [spots]")
        })?;
        site.places.add_zone(name, area).map_err(|e| node.blame(e))?;
    }
    site.spots.extend(storey.spots.iter().map(|(name, points)| (name.into(), points.clone())));
    Ok(())
}

/// The site before its obstacles, openings and doors are applied.
fn base_site(
    floor: &FloorSpec,
    table: &Node,
    files: &mut NamedFiles,
    notes: &mut Vec<String>,
) -> Result<Site> {
    match &floor.base {
        FloorBase::Outline(shape) => area(shape, table.at("outline")).map(Site::new),
        FloorBase::File(path) => {
            read_site(&files.find(path, table.at("file"))?, floor.scale, notes)
        }
        FloorBase::Ascii(drawing) => from_ascii(drawing, floor.scale.unwrap_or(1.0))
            .map_err(|error| table.at("ascii").blame_lines_below(error.line().unwrap_or(0), error)),
        FloorBase::Site(site) => Ok(Site::clone(site)),
    }
}

pub(crate) fn area(shape: &ShapeSpec, node: &Node) -> Result<Floor> {
    Floor::combined(&patches(shape, node)?, &[]).map_err(|e| node.blame(e))
}

fn all_patches(shapes: &[ShapeSpec], list: &Node) -> Result<Vec<Patch>> {
    let per_shape = shapes.iter().zip(list.items()).map(|(shape, node)| patches(shape, node));
    Ok(per_shape.collect::<Result<Vec<_>>>()?.concat())
}

/// The polygons that make up a shape. A shape without any area is an error.
fn patches(shape: &ShapeSpec, node: &Node) -> Result<Vec<Patch>> {
    let patches = match shape {
        ShapeSpec::Wkt(text) => vec![Floor::from_wkt(text).map_err(|e| node.blame(e))?.to_patch()],
        ShapeSpec::Wall { points, thickness } => {
            Patch::wall(points, thickness.unwrap_or(WALL)).collect()
        }
        &ShapeSpec::Circle { centre, radius } => {
            let corner_count = (UNIT_CIRCLE_CORNERS * radius.sqrt())
                .clamp(FEWEST_CIRCLE_CORNERS, MOST_CIRCLE_CORNERS)
                .round();
            let corner =
                |i: u32| centre + Vec2::from_angle(TAU * f64::from(i) / corner_count) * radius;
            vec![Patch::inside([&(0..corner_count as u32).map(corner).collect()])]
        }
        ShapeSpec::Corners(corners) => {
            let outline = match corners[..] {
                // Two points are opposite corners of a rectangle.
                [a, b] => vec![a, Vec2::new(b.x, a.y), b, Vec2::new(a.x, b.y)],
                _ => corners.clone(),
            };
            vec![Patch::inside([&outline])]
        }
    };
    if patches.iter().all(|patch| patch.area() == 0.0) {
        let remedy = "give two opposite corners, or three or more; a thin wall is { wall = [x0, y0, x1, y1] }";
        return Err(node.fail(format!("a shape of {} has no area", quote(&node.key)), remedy));
    }
    Ok(patches)
}
