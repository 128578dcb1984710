//! What the paths leave of each face, where its door is, and whether it is a usable room.

use std::sync::Arc;

use flaneur_base::Vec2;
use geo::{Area, BooleanOps, MultiPolygon, Simplify, unary_union};
use xxhash_rust::xxh3::Xxh3;

use super::{Layout, Line, Plot};
use crate::Brief;
use crate::geometry::{
    bounds, cast, holds, is_simple, nearest_on, nearest_on_ring, overlap, polygon_of, ring_of,
    sides,
};

/// The squared perimeter over sixteen times the area, which is 1 for a square, of a room of 1 by 4.
const SLENDEREST: f64 = 1.57;
/// In degrees.
const SHARPEST: f64 = 55.0;
/// In metres: of any part of a room, and of the path in front of its door.
const NARROWEST: f64 = 3.0;
const LEAST_FRONTAGE: f64 = 3.0;
/// Nearer, a line and a corner would be read back as joined.
const GRAZING: f64 = 0.22;
const MOST_NOTCHES: usize = 1;
/// Bands that only met would leave a hair of site between them. In metres.
const OVERLAP: f64 = 0.005;

#[derive(Debug, Default)]
pub(crate) struct Shape {
    /// Stands for all that it was made from.
    key: u64,
    outline: Vec<Vec2>,
    area: f64,
    flaw: f64,
    /// The side of the site's ring that has the door.
    front: Option<usize>,
}

#[derive(Debug, Clone, Copy)]
pub struct Door {
    pub at: Vec2,
    /// Along the wall, and as long as the door is wide.
    pub along: Vec2,
}

/// The ground that a path takes.
struct Band {
    corners: [Vec2; 4],
    bounds: [Vec2; 2],
}

impl Plot {
    pub fn outline(&self) -> &[Vec2] {
        &self.shape.outline
    }

    pub fn area(&self) -> f64 {
        self.shape.area
    }

    /// Where its name can be written.
    pub fn middle(&self) -> Vec2 {
        crate::geometry::inside(&polygon_of(self.outline()))
    }

    /// The nodes of the path that its door is in the middle of.
    pub(crate) fn front(&self) -> Option<[usize; 2]> {
        sides(&self.ring).nth(self.shape.front?)
    }

    /// Zero for a room that is large enough, compact, and without needles or necks.
    pub(crate) fn flaw(&self, brief: &Brief) -> f64 {
        let (least, most) = match self.sort {
            Some(own) => (brief.sorts[own].least_area, f64::INFINITY),
            None if brief.atrium > 0.0 => (0.7 * brief.atrium, 1.5 * brief.atrium),
            None => (self.area(), self.area()),
        };
        self.shape.flaw + (1.0 - self.area() / least).max(0.0) + (self.area() / most - 1.0).max(0.0)
    }
}

impl Layout {
    /// Renews the shapes of the sites that a change has touched.
    pub(crate) fn reshape(&mut self) {
        let bands = self.bands();
        for site in 0..self.sites.len() {
            let (face, mut key) = (self.face(site), Xxh3::new());
            let (reach, front) = (bounds(&face), self.front_of(site));
            let near = Vec::from_iter(bands.iter().filter(|own| overlap(own.bounds, reach)));
            for point in face.iter().chain(near.iter().flat_map(|own| &own.corners)) {
                point.to_array().iter().for_each(|own| key.update(&own.to_le_bytes()));
            }
            key.update(&front.unwrap_or(usize::MAX).to_le_bytes());
            if key.digest() != self.sites[site].shape.key {
                let shape = self.shape_of(&face, front, &near);
                let flaw = shape.flaw + self.pinches(site) as f64;
                self.sites[site].shape = Arc::new(Shape { key: key.digest(), flaw, ..shape });
            }
        }
    }

    /// In the wall that is nearest to the middle of its path, of those with free floor in front.
    pub fn door(&self, site: &Plot) -> Option<Door> {
        let [from, to] = self.segment(site.front()?);
        let (middle, width) = (
            from.midpoint(to),
            (0.2 * site.area().sqrt()).min(0.5 * from.distance(to)).clamp(1.6, 5.0),
        );
        let door = |[start, end]: [Vec2; 2]| {
            let (length, width) =
                (start.distance(end), width.min(start.distance(end) - 0.6).max(1.2));
            let margin = (0.5 * width + 0.3).min(0.5 * length);
            let metres =
                nearest_on([start, end], middle).distance(start).min(length - margin).max(margin);
            Door {
                at: start.move_towards(end, metres),
                along: (end - start).normalize_or_zero() * width,
            }
        };
        let mut doors = Vec::from_iter(sides(site.outline()).map(door));
        doors.sort_by(|a, b| a.at.distance(middle).total_cmp(&b.at.distance(middle)));
        let is_free = |point: Vec2| {
            holds(&polygon_of(&self.boundary), point)
                && self
                    .sites
                    .iter()
                    .all(|own| own.sort.is_none() || !holds(&polygon_of(own.outline()), point))
        };
        let opens = |own: &&Door| {
            let outwards = -own.along.normalize_or_zero().perp();
            [-0.4, 0.0, 0.4]
                .iter()
                .all(|aside| is_free(own.at + 0.7 * outwards + outwards.perp() * aside))
        };
        doors.iter().find(opens).or(doors.first()).copied()
    }

    /// How often a corner of the boundary juts into one of the site's paths, or grazes a wall.
    fn pinches(&self, site: usize) -> usize {
        let ring = &self.sites[site].ring;
        let of_side = |ends: [usize; 2]| {
            let [from, to] = self.segment(ends);
            let room = match self.edges[self.edge(ends)].line {
                Line::Outer | Line::Path { built: Some(_), .. } => return 0,
                own => 0.5 * own.width().unwrap_or(0.0),
            };
            let juts = |own: &&usize| {
                let (at, foot) =
                    (self.nodes[**own].at, nearest_on([from, to], self.nodes[**own].at));
                // Where a path ends at the boundary, corners may lie beside it.
                let is_midway = ends.iter().all(|&end| {
                    !self.nodes[end].is_outer || self.nodes[end].at.distance(foot) > room
                });
                self.nodes[**own].is_corner
                    && !ends.contains(own)
                    && at.distance(foot) < if is_midway { room.max(GRAZING) } else { GRAZING }
            };
            ring.iter().filter(juts).count()
        };
        sides(ring).map(of_side).sum()
    }

    /// The longest path. Ties go by place, so that the order in a file does not matter.
    fn front_of(&self, site: usize) -> Option<usize> {
        let paths = sides(&self.sites[site].ring)
            .enumerate()
            .filter(|own| self.edges[self.edge(own.1)].line.is_path());
        let worth = |ends: [usize; 2]| {
            let [from, to] = self.segment(ends);
            from.distance(to) + (from + to).dot(Vec2::new(5e-4, 8.7e-4))
        };
        paths.max_by(|a, b| worth(a.1).total_cmp(&worth(b.1))).map(|own| own.0)
    }

    fn bands(&self) -> Vec<Band> {
        let band = |edge: &super::Edge| {
            let Line::Path { width, built } = edge.line else { return None };
            if built.is_some_and(|own| own >= width) {
                return None;
            }
            // Past the outer wall, and round the outside of a bend, so that no wedge is left.
            let end = |node: usize| {
                let mut others =
                    self.edges_at(node).filter(|own| own.line.is_path() && own.ends != edge.ends);
                let way = self.way(node, edge);
                let beyond = match (others.next(), others.next()) {
                    _ if self.nodes[node].is_outer => width,
                    (Some(other), None) => {
                        let bend = (-way).angle_to(self.way(node, other)).abs();
                        0.5 * other.line.width().unwrap_or(0.0) * (0.5 * bend).tan().min(1.0)
                    }
                    _ => 0.0,
                };
                self.nodes[node].at - way * (beyond + OVERLAP)
            };
            let ([from, to], side) =
                (edge.ends.map(end), self.way(edge.ends[0], edge).perp() * 0.5 * width);
            let corners = [from - side, to - side, to + side, from + side];
            Some(Band { corners, bounds: bounds(&corners) })
        };
        self.edges.iter().filter_map(band).collect()
    }

    fn shape_of(&self, face: &[Vec2], front: Option<usize>, bands: &[&Band]) -> Shape {
        let broken = Shape { flaw: f64::INFINITY, front, ..Shape::default() };
        if !is_simple(face) {
            return broken;
        }
        let mut left = MultiPolygon(vec![polygon_of(face)]);
        if !self.blocks.is_empty() {
            let near = self.blocks.iter().filter(|own| overlap(bounds(own), bounds(face)));
            left = left.intersection(&MultiPolygon::from_iter(near.map(|own| polygon_of(own))));
        }
        if !bands.is_empty() {
            left = left.difference(&unary_union(&Vec::from_iter(
                bands.iter().map(|own| polygon_of(&own.corners)),
            )));
        }
        let largest = left.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
        let Some(largest) = largest.filter(|own| own.unsigned_area() > 1.0) else { return broken };
        let outline = straightened(ring_of(&largest.exterior().simplify(0.02)));
        let (area, apart) = (
            flaneur_geometry::area(&outline),
            1.0 - largest.unsigned_area() / left.unsigned_area(),
        );
        let frontage = front.and_then(|own| sides(face).nth(own)).map_or(0.0, |[from, to]| {
            // A side that lies within a crossing has no wall to put a door in.
            let (_, wall) = nearest_on_ring(&outline, from.midpoint(to));
            let aside = (wall - from.midpoint(to)).dot((to - from).normalize_or_zero()).abs();
            from.distance(to) - if self.blocks.is_empty() { 10.0 * aside } else { 0.0 }
        });
        let door =
            if front.is_some() { (1.0 - frontage / LEAST_FRONTAGE).clamp(0.0, 1.0) } else { 0.0 };
        let flaw = self.flaw_of(&outline, area) + door + 10.0 * (apart - 0.01).max(0.0);
        if area < 1.0 { broken } else { Shape { key: 0, outline, area, flaw, front } }
    }

    /// The boundary's own corners are as they are, and count for nothing.
    fn flaw_of(&self, outline: &[Vec2], area: f64) -> f64 {
        let perimeter: f64 = sides(outline).map(|[a, b]| a.distance(b)).sum();
        let (mut flaw, mut notches) =
            ((perimeter * perimeter / (16.0 * area) / SLENDEREST - 1.0).max(0.0), 0_usize);
        for ([before, here], [_, after]) in sides(outline).zip(sides(outline).cycle().skip(1)) {
            let (turn, shorter) = (
                (here - before).angle_to(after - here).to_degrees(),
                here.distance(before).min(here.distance(after)),
            );
            let is_given = || self.boundary.iter().any(|own| own.distance(here) < 0.05);
            if turn > 180.0 - SHARPEST && shorter > 0.3 && !is_given() {
                flaw += 1.0 - (180.0 - turn) / SHARPEST;
            }
            notches += usize::from(turn < -45.0 && shorter > 0.3 && !is_given());
            if here.distance(after) > 1.0 {
                let across = cast(outline, here.midpoint(after), (after - here).normalize().perp());
                flaw += across.map_or(0.0, |own| (1.0 - own.1 / NARROWEST).max(0.0));
            }
        }
        flaw + 0.2 * notches.saturating_sub(MOST_NOTCHES) as f64
    }
}

/// Simplifying keeps a ring's first point, even midway on a side.
fn straightened(mut ring: Vec<Vec2>) -> Vec<Vec2> {
    if let [after, _, .., before, last] = ring[..]
        && nearest_on([before, after], last).distance(last) < 0.02
    {
        ring.pop();
    }
    ring
}
