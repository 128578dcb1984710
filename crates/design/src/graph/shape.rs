//! The shape of each plot, which is the part of its face that no path covers. Also where its door
//! is, and whether it is a usable room.
//!
//! A *band* is the rectangle that a path covers. A plot's *front* is the side that has its door.
//! Its *flaw* is a number that says how far it is from a usable room.

use std::sync::Arc;

use flaneur_base::Vec2;
use geo::{Area, BooleanOps, MultiPolygon, Simplify, unary_union};
use xxhash_rust::xxh3::Xxh3;

use super::layout::LayoutNode;
use super::layout::{EdgeKind, Layout, LayoutEdge, Plot, PlotShape};
use crate::brief::Brief;
use crate::geometry::{
    bounds, boxes_overlap, cast_ray, contains_point, is_simple, nearest_on, nearest_on_ring,
    polygon_of, ring_of, sides,
};

/// Slenderness is the squared perimeter over sixteen times the area. It is 1 for a square, and this
/// limit is about its value for a room of 1 by 4.
const MOST_SLENDERNESS: f64 = 1.57;
/// The least angle of a room's corner, in degrees.
const SHARPEST_CORNER: f64 = 55.0;
/// The least width of any part of a room, in metres.
const LEAST_ROOM_WIDTH: f64 = 3.0;
/// The least length of the path in front of a door, in metres.
const LEAST_FRONTAGE: f64 = 3.0;
/// A line that is closer to a corner than this many metres would be read back as joined to it.
const LEAST_CORNER_CLEARANCE: f64 = 0.22;
/// How many inward corners a room may have.
const MOST_NOTCHES: usize = 1;
/// Bands overlap by this many metres. If they only met, a sliver of plot would stay between them.
const BAND_OVERLAP: f64 = 0.005;
/// A door keeps this many metres from each end of its wall, if the wall is long enough.
const DOOR_MARGIN: f64 = 0.3;
/// The least width of a door, in metres, even in a short wall.
const NARROWEST_DOOR: f64 = 1.2;
/// A corner counts as sharp, or as a notch, only if both its sides are longer than this, in metres.
const SHORTEST_CORNER_SIDE: f64 = 0.3;
/// An inward corner is a notch if the outline turns by more than this many degrees.
const NOTCH_TURN: f64 = 45.0;
/// The flaw that each notch beyond [`MOST_NOTCHES`] adds.
const FLAW_PER_NOTCH: f64 = 0.2;

#[derive(Debug, Clone, Copy)]
pub struct PlotDoor {
    pub position: Vec2,
    /// It points along the wall, and is as long as the door is wide.
    pub along: Vec2,
}

/// The rectangle that a path covers.
struct Band {
    corners: [Vec2; 4],
    bounds: [Vec2; 2],
}

impl Plot {
    /// Returns how far the plot is from a usable room. It is 0 for a room that is large enough and
    /// compact, and has no sharp corner and no narrow part.
    pub(crate) fn flaw(&self, brief: &Brief) -> f64 {
        // An atrium must be near its wished area. If none is wished, any area will do.
        let (least_area, most_area) = match self.plot_type {
            Some(plot_type) => (brief.plot_types[plot_type].least_area, f64::INFINITY),
            None if brief.atrium > 0.0 => (0.7 * brief.atrium, 1.5 * brief.atrium),
            None => (self.area(), self.area()),
        };
        let missing_share = (1.0 - self.area() / least_area).max(0.0);
        let excess_share = (self.area() / most_area - 1.0).max(0.0);
        self.shape.flaw + missing_share + excess_share
    }
}

impl Layout {
    /// Renews the shapes of the plots that a change has touched.
    pub(crate) fn reshape(&mut self) {
        let bands = self.bands();
        for plot in 0..self.plots.len() {
            let face = self.face(plot);
            let mut key = Xxh3::new();
            let face_bounds = bounds(&face);
            let front = self.front_side(plot);
            let near =
                Vec::from_iter(bands.iter().filter(|band| boxes_overlap(band.bounds, face_bounds)));
            // The key is a hash of all that the shape depends on. An equal key means no change.
            for point in face.iter().chain(near.iter().flat_map(|band| &band.corners)) {
                point
                    .to_array()
                    .iter()
                    .for_each(|coordinate| key.update(&coordinate.to_le_bytes()));
            }
            key.update(&front.unwrap_or(usize::MAX).to_le_bytes());
            if key.digest() != self.plots[plot].shape.key {
                let shape = self.shape_of(&face, front, &near);
                let flaw = shape.flaw + self.pinch_count(plot) as f64;
                self.plots[plot].shape = Arc::new(PlotShape { key: key.digest(), flaw, ..shape });
            }
        }
    }

    /// Returns a plot's door. It is in the wall nearest to the middle of the plot's front edge,
    /// among the walls that have free floor in front.
    pub fn door(&self, plot: &Plot) -> Option<PlotDoor> {
        let [from, to] = self.segment(plot.front_edge()?);
        let middle = from.midpoint(to);
        // A larger plot gets a wider door, up to half of its front edge.
        let wished_width = (0.2 * plot.area().sqrt()).min(0.5 * from.distance(to)).clamp(1.6, 5.0);
        let door_in = |[start, end]: [Vec2; 2]| {
            let length = start.distance(end);
            let width = wished_width.min(length - 2.0 * DOOR_MARGIN).max(NARROWEST_DOOR);
            let margin = (0.5 * width + DOOR_MARGIN).min(0.5 * length);
            let wished_from_start = nearest_on([start, end], middle).distance(start);
            let from_start = wished_from_start.min(length - margin).max(margin);
            PlotDoor {
                position: start.move_towards(end, from_start),
                along: (end - start).normalize_or_zero() * width,
            }
        };
        let mut doors = Vec::from_iter(sides(plot.outline()).map(door_in));
        doors.sort_by(|a, b| a.position.distance(middle).total_cmp(&b.position.distance(middle)));
        let is_free = |point: Vec2| {
            contains_point(&polygon_of(&self.boundary), point)
                && self.plots.iter().all(|other| {
                    other.plot_type.is_none()
                        || !contains_point(&polygon_of(other.outline()), point)
                })
        };
        // Three points side by side, a little outside the door, must all be free.
        let has_free_floor = |door: &&PlotDoor| {
            let outwards = -door.along.normalize_or_zero().perp();
            [-0.4, 0.0, 0.4]
                .iter()
                .all(|aside| is_free(door.position + 0.7 * outwards + outwards.perp() * aside))
        };
        doors.iter().find(has_free_floor).or(doors.first()).copied()
    }

    /// Counts the corners of the boundary that reach into one of the plot's paths, or nearly touch
    /// one of its walls.
    fn pinch_count(&self, plot: usize) -> usize {
        let ring = &self.plots[plot].ring;
        let pinches_of_side = |ends: [usize; 2]| {
            let [from, to] = self.segment(ends);
            let half_width = match self.edges[self.edge_between(ends)].kind {
                EdgeKind::Outer | EdgeKind::Path { built: Some(_), .. } => return 0,
                kind => 0.5 * kind.width().unwrap_or(0.0),
            };
            let is_too_close = |node: &&usize| {
                let LayoutNode { position, is_corner, .. } = self.nodes[**node];
                let nearest_point = nearest_on([from, to], position);
                // Where a path ends at the boundary, corners may lie beside it.
                let is_midway = ends.iter().all(|&end| {
                    !self.nodes[end].is_outer
                        || self.nodes[end].position.distance(nearest_point) > half_width
                });
                let clearance = if is_midway {
                    half_width.max(LEAST_CORNER_CLEARANCE)
                } else {
                    LEAST_CORNER_CLEARANCE
                };
                is_corner && !ends.contains(node) && position.distance(nearest_point) < clearance
            };
            ring.iter().filter(is_too_close).count()
        };
        sides(ring).map(pinches_of_side).sum()
    }

    /// Returns the index of the plot's longest side that is a path. Ties are broken by position, so
    /// that the order of the features in a file does not matter.
    fn front_side(&self, plot: usize) -> Option<usize> {
        let paths = sides(&self.plots[plot].ring)
            .enumerate()
            .filter(|&(_, ends)| self.edges[self.edge_between(ends)].kind.is_path());
        // The second term is tiny, and differs from place to place.
        let rank = |ends: [usize; 2]| {
            let [from, to] = self.segment(ends);
            from.distance(to) + (from + to).dot(Vec2::new(5e-4, 8.7e-4))
        };
        paths.max_by(|(_, a), (_, b)| rank(*a).total_cmp(&rank(*b))).map(|(side, _)| side)
    }

    /// Returns the rectangles that the paths take from the plots. An imported corridor takes
    /// nothing until it is wider than it was built.
    fn bands(&self) -> Vec<Band> {
        let band = |edge: &LayoutEdge| {
            let EdgeKind::Path { width, built } = edge.kind else { return None };
            if built.is_some_and(|built| built >= width) {
                return None;
            }
            // A band reaches past the outer wall and round the outside of a bend, so that no thin
            // wedge of a plot is left there.
            let extended_end = |node: usize| {
                let mut others = self
                    .edges_at(node)
                    .filter(|other| other.kind.is_path() && other.ends != edge.ends);
                let direction = self.direction(node, edge);
                let beyond = match (others.next(), others.next()) {
                    _ if self.nodes[node].is_outer => width,
                    (Some(other), None) => {
                        let bend = (-direction).angle_to(self.direction(node, other)).abs();
                        0.5 * other.kind.width().unwrap_or(0.0) * (0.5 * bend).tan().min(1.0)
                    }
                    _ => 0.0,
                };
                self.nodes[node].position - direction * (beyond + BAND_OVERLAP)
            };
            let [from, to] = edge.ends.map(extended_end);
            let half_across = self.direction(edge.ends[0], edge).perp() * 0.5 * width;
            let corners =
                [from - half_across, to - half_across, to + half_across, from + half_across];
            Some(Band { corners, bounds: bounds(&corners) })
        };
        self.edges.iter().filter_map(band).collect()
    }

    /// Returns the largest part of a face that is left beside the bands. The flaw is infinite if no
    /// part is left.
    fn shape_of(&self, face: &[Vec2], front: Option<usize>, bands: &[&Band]) -> PlotShape {
        let broken = PlotShape { flaw: f64::INFINITY, front, ..PlotShape::default() };
        if !is_simple(face) {
            return broken;
        }
        let mut remaining = MultiPolygon(vec![polygon_of(face)]);
        if !self.blocks.is_empty() {
            let near =
                self.blocks.iter().filter(|block| boxes_overlap(bounds(block), bounds(face)));
            remaining = remaining
                .intersection(&MultiPolygon::from_iter(near.map(|block| polygon_of(block))));
        }
        if !bands.is_empty() {
            remaining = remaining.difference(&unary_union(&Vec::from_iter(
                bands.iter().map(|band| polygon_of(&band.corners)),
            )));
        }
        let largest =
            remaining.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
        let Some(largest) = largest.filter(|part| part.unsigned_area() > 1.0) else {
            return broken;
        };
        let outline = without_midway_point(ring_of(&largest.exterior().simplify(0.02)));
        let area = flaneur_geometry::area(&outline);
        let cut_off_share = 1.0 - largest.unsigned_area() / remaining.unsigned_area();
        let frontage = front.and_then(|side| sides(face).nth(side)).map_or(0.0, |[from, to]| {
            // A side that lies within a crossing has no wall to put a door in.
            let (_, wall) = nearest_on_ring(&outline, from.midpoint(to));
            let offset_along_side =
                (wall - from.midpoint(to)).dot((to - from).normalize_or_zero()).abs();
            let is_imported = !self.blocks.is_empty();
            let penalty = if is_imported { 0.0 } else { 10.0 * offset_along_side };
            from.distance(to) - penalty
        });
        let door_flaw =
            if front.is_some() { (1.0 - frontage / LEAST_FRONTAGE).clamp(0.0, 1.0) } else { 0.0 };
        // It is also a flaw if more than 1% of the ground is cut off from the largest part.
        let flaw =
            self.flaw_of(&outline, area) + door_flaw + 10.0 * (cut_off_share - 0.01).max(0.0);
        if area < 1.0 { broken } else { PlotShape { key: 0, outline, area, flaw, front } }
    }

    /// Returns the flaw of an outline, from its slenderness, sharp corners, narrow parts and
    /// notches. The corners of the boundary cannot be changed, so they do not count.
    fn flaw_of(&self, outline: &[Vec2], area: f64) -> f64 {
        let perimeter: f64 = sides(outline).map(|[a, b]| a.distance(b)).sum();
        let slenderness = perimeter * perimeter / (16.0 * area);
        let mut flaw = (slenderness / MOST_SLENDERNESS - 1.0).max(0.0);
        let mut notches = 0_usize;
        for ([before, here], [_, after]) in sides(outline).zip(sides(outline).cycle().skip(1)) {
            let turn = (here - before).angle_to(after - here).to_degrees();
            let shorter_side = here.distance(before).min(here.distance(after));
            let is_boundary_corner =
                || self.boundary.iter().any(|corner| corner.distance(here) < 0.05);
            if turn > 180.0 - SHARPEST_CORNER
                && shorter_side > SHORTEST_CORNER_SIDE
                && !is_boundary_corner()
            {
                flaw += 1.0 - (180.0 - turn) / SHARPEST_CORNER;
            }
            if turn < -NOTCH_TURN && shorter_side > SHORTEST_CORNER_SIDE && !is_boundary_corner() {
                notches += 1;
            }
            // The room's width is measured from the middle of each side that is over a metre long.
            if here.distance(after) > 1.0 {
                let across =
                    cast_ray(outline, here.midpoint(after), (after - here).normalize().perp());
                flaw += across.map_or(0.0, |(_, width)| (1.0 - width / LEAST_ROOM_WIDTH).max(0.0));
            }
        }
        let extra_notches = notches.saturating_sub(MOST_NOTCHES);
        flaw + FLAW_PER_NOTCH * extra_notches as f64
    }
}

/// Removes a ring's last point if it lies midway on a side. `simplify` does not do this, because it
/// always keeps the ends of a line.
fn without_midway_point(mut ring: Vec<Vec2>) -> Vec<Vec2> {
    if let [after, _, .., before, last] = ring[..]
        && nearest_on([before, after], last).distance(last) < 0.02
    {
        ring.pop();
    }
    ring
}
