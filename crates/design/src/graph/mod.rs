//! The planar graph, and the few operations that change it.

mod assemble;
mod check;
mod shape;
mod stretches;

use std::sync::Arc;

use flaneur_base::Vec2;
use serde::{Deserialize, Serialize};

pub(crate) use assemble::{Mark, Stroke};
pub use shape::Door;
use shape::Shape;
pub(crate) use stretches::Stretch;

use crate::geometry::sides;

pub const MOST_SITES: usize = 300;

/// Its points are metres from the `origin`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Layout {
    pub origin: Vec2,
    pub epsg: Option<u32>,
    /// Anticlockwise.
    #[serde(skip)]
    pub boundary: Arc<[Vec2]>,
    /// Of an imported plan: the outlines that are built. Sites lie only within them.
    #[serde(skip)]
    pub(crate) blocks: Arc<[Vec<Vec2>]>,
    /// Those that it was designed for, if it was.
    pub wishes: Vec<usize>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) edges: Vec<Edge>,
    pub sites: Vec<Plot>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Node {
    pub at: Vec2,
    pub is_outer: bool,
    /// Whether it is one of the boundary's own points.
    pub is_corner: bool,
    pub entrance: Option<Entrance>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Entrance {
    pub name: String,
    pub is_locked: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Edge {
    pub ends: [usize; 2],
    pub line: Line,
    pub is_locked: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Line {
    Outer,
    Wall,
    /// One with a `built` width is a corridor of an imported plan: it stays, and can only widen.
    Path {
        width: f64,
        built: Option<f64>,
    },
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Plot {
    /// None for the atrium.
    pub sort: Option<usize>,
    /// May be empty.
    pub name: String,
    pub is_locked: bool,
    /// Its nodes, anticlockwise.
    pub(crate) ring: Vec<usize>,
    /// The flaw that it came with. No move makes it worse.
    pub(crate) allowance: f64,
    #[serde(skip)]
    pub(crate) shape: Arc<Shape>,
}

impl Line {
    pub(crate) fn path(width: f64) -> Self {
        Self::Path { width, built: None }
    }

    pub fn width(self) -> Option<f64> {
        if let Self::Path { width, .. } = self { Some(width) } else { None }
    }

    pub(crate) fn is_path(self) -> bool {
        self.width().is_some()
    }
}

impl Edge {
    /// Whether it may be moved or removed.
    pub fn is_free(&self) -> bool {
        !self.is_locked && matches!(self.line, Line::Wall | Line::Path { built: None, .. })
    }

    pub fn other(&self, end: usize) -> usize {
        self.ends[usize::from(self.ends[0] == end)]
    }
}

impl Layout {
    pub fn area(&self) -> f64 {
        flaneur_geometry::area(&self.boundary)
    }

    /// The greatest distance across, which for a rectangle is its diagonal.
    pub(crate) fn diagonal(&self) -> f64 {
        let from =
            |a: &Vec2| self.boundary.iter().map(|b| a.distance_squared(*b)).fold(0.0, f64::max);
        self.boundary.iter().map(from).fold(0.0, f64::max).sqrt()
    }

    /// Whether it is no more than a boundary, and perhaps entrances.
    pub fn is_bare(&self) -> bool {
        self.edges.iter().all(|own| own.line == Line::Outer)
    }

    /// Of each sort.
    pub fn counts(&self, sorts: usize) -> Vec<usize> {
        let mut counts = vec![0; sorts];
        self.sites.iter().filter_map(|own| own.sort).for_each(|own| counts[own] += 1);
        counts
    }

    /// The share of the area that sites take.
    pub fn site_ratio(&self) -> f64 {
        self.sites.iter().filter(|own| own.sort.is_some()).map(Plot::area).sum::<f64>()
            / self.area()
    }

    /// Each edge's ends, and what it is.
    pub fn lines(&self) -> impl Iterator<Item = ([Vec2; 2], Line)> {
        self.edges.iter().map(|own| (self.segment(own.ends), own.line))
    }

    /// Each with its name, and the way in as long as its path is wide.
    pub fn entrances(&self) -> impl Iterator<Item = (&str, Vec2, Vec2)> {
        self.nodes.iter().enumerate().filter_map(|(index, own)| {
            let name = &own.entrance.as_ref()?.name;
            let path = self.edges_at(index).find(|edge| edge.line.is_path())?;
            Some((&name[..], own.at, self.way(index, path) * path.line.width()?))
        })
    }

    pub(crate) fn segment(&self, ends: [usize; 2]) -> [Vec2; 2] {
        ends.map(|own| self.nodes[own].at)
    }

    pub(crate) fn length(&self, [from, to]: [usize; 2]) -> f64 {
        self.nodes[from].at.distance(self.nodes[to].at)
    }

    /// Along an edge, away from one of its nodes.
    pub(crate) fn way(&self, node: usize, edge: &Edge) -> Vec2 {
        (self.nodes[edge.other(node)].at - self.nodes[node].at).normalize_or_zero()
    }

    pub(crate) fn face(&self, site: usize) -> Vec<Vec2> {
        self.sites[site].ring.iter().map(|&own| self.nodes[own].at).collect()
    }

    /// Of two nodes that follow each other in a ring.
    pub(crate) fn edge(&self, [a, b]: [usize; 2]) -> usize {
        let found = self.edges.iter().position(|own| own.ends == [a, b] || own.ends == [b, a]);
        found.expect("each side of a ring is an edge")
    }

    pub(crate) fn edges_at(&self, node: usize) -> impl Iterator<Item = &Edge> + Clone {
        self.edges.iter().filter(move |own| own.ends.contains(&node))
    }

    /// The site that has an edge on its ring in this direction.
    pub(crate) fn site_left_of(&self, ends: [usize; 2]) -> Option<usize> {
        self.sites.iter().position(|own| sides(&own.ring).any(|side| side == ends))
    }

    pub(crate) fn insert_node(&mut self, ends: [usize; 2], at: Vec2) -> usize {
        let (node, index) = (self.nodes.len(), self.edge(ends));
        let edge = self.edges[index];
        self.nodes.push(Node { at, is_outer: edge.line == Line::Outer, ..Node::default() });
        self.edges[index].ends[1] = node;
        self.edges.push(Edge { ends: [node, edge.ends[1]], ..edge });
        for site in &mut self.sites {
            let place = sides(&site.ring).position(|[a, b]| [a, b] == ends || [b, a] == ends);
            place.into_iter().for_each(|own| site.ring.insert(own + 1, node));
        }
        node
    }

    /// Joins two nodes of a site's ring. The smaller part becomes the last site.
    pub(crate) fn split(&mut self, site: usize, ends: [usize; 2], line: Line) -> Option<()> {
        let mut ring = self.sites[site].ring.clone();
        let first = ring.iter().position(|&own| own == ends[0])?;
        ring.rotate_left(first);
        let place = ring
            .iter()
            .position(|&own| own == ends[1])
            .filter(|own| (2..ring.len() - 1).contains(own))?;
        let mut parts = [ring[..=place].to_vec(), [&ring[place..], &ring[..1]].concat()];
        let area = |ring: &[usize]| {
            flaneur_geometry::area(&Vec::from_iter(ring.iter().map(|&own| self.nodes[own].at)))
        };
        parts.sort_by(|a, b| area(a).total_cmp(&area(b)));
        [ring, self.sites[site].ring] = parts;
        self.sites.push(Plot { ring, name: String::new(), ..self.sites[site].clone() });
        self.edges.push(Edge { ends, line, is_locked: false });
        Some(())
    }

    /// The edges between two sites.
    pub(crate) fn between(&self, a: usize, b: usize) -> impl Iterator<Item = [usize; 2]> {
        sides(&self.sites[a].ring)
            .filter(move |&[from, to]| sides(&self.sites[b].ring).any(|own| own == [to, from]))
    }

    /// Adds a site to the one that is `kept`, unless the two would enclose something.
    pub(crate) fn merge(&mut self, kept: usize, gone: usize) -> Option<()> {
        let shared = Vec::from_iter(self.between(kept, gone));
        let is_shared = |[a, b]: [usize; 2]| shared.contains(&[a, b]) || shared.contains(&[b, a]);
        let both = sides(&self.sites[kept].ring).chain(sides(&self.sites[gone].ring));
        let left = Vec::from_iter(both.filter(|&own| !is_shared(own)));
        let next = std::collections::BTreeMap::from_iter(left.iter().map(|&[from, to]| (from, to)));
        let start = left.first()?[0];
        let after = |own: &usize| next.get(own).copied().filter(|&own| own != start);
        let ring = Vec::from_iter(std::iter::successors(Some(start), after).take(left.len() + 1));
        if shared.is_empty() || next.len() != left.len() || ring.len() != left.len() {
            return None;
        }
        self.edges.retain(|own| !is_shared(own.ends));
        self.sites[kept].ring = ring;
        self.sites[kept].allowance = self.sites[kept].allowance.max(self.sites[gone].allowance);
        self.sites.remove(gone);
        Some(())
    }

    /// Removes the nodes that have no edge, and those that lie midway on a straight line.
    pub(crate) fn tidy(&mut self) {
        let mut degrees = vec![0; self.nodes.len()];
        self.edges.iter().flat_map(|own| own.ends).for_each(|own| degrees[own] += 1);
        for (node, degree) in degrees.iter_mut().enumerate() {
            if *degree != 2 || self.nodes[node].is_corner || self.nodes[node].entrance.is_some() {
                continue;
            }
            let [a, b] = Vec::from_iter(self.edges_at(node).copied())[..] else { continue };
            let is_straight = (self.way(node, &a) + self.way(node, &b)).length() < 2e-3;
            if is_straight && (a.line, a.is_locked) == (b.line, b.is_locked) {
                self.edges.retain(|own| !own.ends.contains(&node));
                self.edges.push(Edge { ends: [a.other(node), b.other(node)], ..a });
                self.sites.iter_mut().for_each(|site| site.ring.retain(|&own| own != node));
                *degree = 0;
            }
        }
        let places =
            Vec::from_iter(degrees.iter().scan(0, |count, &own| {
                Some(std::mem::replace(count, *count + usize::from(own > 0)))
            }));
        let rings = self.sites.iter_mut().flat_map(|own| &mut own.ring);
        rings
            .chain(self.edges.iter_mut().flat_map(|own| &mut own.ends))
            .for_each(|own| *own = places[*own]);
        let mut degrees = degrees.into_iter();
        self.nodes.retain(|_| degrees.next() > Some(0));
    }
}
