//! From loose lines to a planar graph with its faces.

use std::collections::BTreeMap;

use flaneur_base::Vec2;

use super::{Edge, Entrance, Layout, Line, Node, Plot};
use crate::geometry::{crossing, holds, nearest_on, nearest_on_ring, polygon_of, sides};

/// Points this many metres apart are one.
const SNAP: f64 = 0.2;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Stroke {
    pub ends: [Vec2; 2],
    pub line: Line,
    pub is_locked: bool,
}

/// A point that says what its face is.
#[derive(Debug, Clone)]
pub(crate) struct Mark {
    pub at: Vec2,
    pub site: Plot,
}

impl Layout {
    /// Draws lines within the boundary, in place of all that was there. Gives the edges that it
    /// left out since they part no two faces. No face has a sort yet.
    pub(crate) fn draw(&mut self, strokes: &[Stroke]) -> Vec<Stroke> {
        self.nodes = self
            .boundary
            .iter()
            .map(|&at| Node { at, is_outer: true, is_corner: true, entrance: None })
            .collect();
        let outer =
            sides(&self.boundary).map(|ends| Stroke { ends, line: Line::Outer, is_locked: false });
        let mut all = Vec::from_iter(outer);
        for stroke in strokes {
            all.push(Stroke { ends: stroke.ends.map(|own| self.snapped(own)), ..*stroke });
        }
        for (index, a) in all.iter().enumerate().skip(self.boundary.len()) {
            all[..index]
                .iter()
                .filter_map(|b| crossing(a.ends, b.ends))
                .for_each(|own| _ = self.snapped(own));
        }
        // Of two edges in one place, an outer wall counts before a path, and that before a wall.
        all.sort_by_key(|own| (own.line != Line::Outer, own.line == Line::Wall));
        let (mut edges, ground) = (BTreeMap::new(), polygon_of(&self.boundary));
        for Stroke { ends, line, is_locked } in all {
            let is_on = |own: &usize| {
                let node = &self.nodes[*own];
                let reach =
                    if line == Line::Outer { f64::from(node.is_outer) * 1e-6 } else { 0.5 * SNAP };
                nearest_on(ends, node.at).distance(node.at) < reach
            };
            let mut on = Vec::from_iter((0..self.nodes.len()).filter(is_on));
            on.sort_by(|&a, &b| {
                self.nodes[a].at.distance(ends[0]).total_cmp(&self.nodes[b].at.distance(ends[0]))
            });
            for pair in on.windows(2) {
                let (ends, [from, to]) = ([pair[0], pair[1]], self.segment([pair[0], pair[1]]));
                if line == Line::Outer || holds(&ground, from.midpoint(to)) {
                    edges.entry([ends[0].min(ends[1]), ends[0].max(ends[1])]).or_insert(Edge {
                        ends,
                        line,
                        is_locked,
                    });
                }
            }
        }
        self.edges = edges.into_values().collect();

        let mut loose = Vec::new();
        loop {
            let (rings, wholes, before) = (self.rings(), self.joined_by(|_| true), loose.len());
            let ring_of = BTreeMap::from_iter(
                rings
                    .iter()
                    .enumerate()
                    .flat_map(|(index, own)| sides(own).map(move |side| (side, index))),
            );
            let nodes = &self.nodes;
            self.edges.retain(|&Edge { ends: [a, b], line, is_locked }| {
                let parts = ring_of[&[a, b]] != ring_of[&[b, a]] && wholes[a] == 0;
                loose.extend((!parts).then_some(Stroke {
                    ends: [nodes[a].at, nodes[b].at],
                    line,
                    is_locked,
                }));
                parts
            });
            if loose.len() == before {
                let is_face = |ring: &Vec<usize>| {
                    flaneur_geometry::area(&Vec::from_iter(ring.iter().map(|&own| nodes[own].at)))
                        > 0.0
                };
                self.sites = rings
                    .into_iter()
                    .filter(is_face)
                    .map(|ring| Plot { ring, ..Plot::default() })
                    .collect();
                return loose;
            }
        }
    }

    /// For each face, the marks in it.
    pub(crate) fn marks_by_face<'a>(&self, marks: &'a [Mark]) -> Vec<Vec<&'a Mark>> {
        let faces = (0..self.sites.len()).map(|own| polygon_of(&self.face(own)));
        faces.map(|face| marks.iter().filter(|own| holds(&face, own.at)).collect()).collect()
    }

    /// Makes the node on the boundary that is nearest to a point an entrance, among those that
    /// `suits` holds for and that are within so many metres.
    pub(crate) fn open_entrance(
        &mut self,
        at: Vec2,
        reach: f64,
        entrance: Entrance,
        suits: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let apart = |own: &usize| self.nodes[*own].at.distance(at);
        let near = (0..self.nodes.len())
            .filter(|own| self.nodes[*own].is_outer && apart(own) <= reach && suits(self, *own));
        let node = near.min_by(|a, b| apart(a).total_cmp(&apart(b)))?;
        self.nodes[node].entrance = Some(entrance);
        Some(node)
    }

    /// Where the node for a point lies, which is made if there is none.
    fn snapped(&mut self, point: Vec2) -> Vec2 {
        let (_, outer) = nearest_on_ring(&self.boundary, point);
        let is_outer = outer.distance(point) < SNAP;
        let at = if is_outer { outer } else { point };
        let known = self.nodes.iter().map(|own| own.at).filter(|own| own.distance(at) < SNAP);
        known.min_by(|a, b| a.distance(at).total_cmp(&b.distance(at))).unwrap_or_else(|| {
            self.nodes.push(Node { at, is_outer, ..Node::default() });
            at
        })
    }

    /// Each with its face on the left, the outside too.
    fn rings(&self) -> Vec<Vec<usize>> {
        let mut around = vec![Vec::new(); self.nodes.len()];
        for [a, b] in self.edges.iter().map(|own| own.ends) {
            around[a].push(b);
            around[b].push(a);
        }
        for (node, others) in around.iter_mut().enumerate() {
            let angle = |own: &usize| (self.nodes[*own].at - self.nodes[node].at).to_angle();
            others.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        }
        let mut left = std::collections::BTreeSet::from_iter(
            self.edges.iter().flat_map(|own| [own.ends, [own.ends[1], own.ends[0]]]),
        );
        let mut rings = Vec::new();
        while let Some(mut side) = left.first().copied() {
            let mut ring = Vec::new();
            while left.remove(&side) {
                ring.push(side[0]);
                let others = &around[side[1]];
                let back = others.iter().position(|&own| own == side[0]).unwrap_or(0);
                side = [side[1], others[(back + others.len() - 1) % others.len()]];
            }
            rings.push(ring);
        }
        rings
    }

    /// The `boundary` is anticlockwise, and in metres from the `origin`.
    pub(crate) fn bare(boundary: Vec<Vec2>, origin: Vec2) -> Self {
        let mut layout = Self { origin, boundary: boundary.into(), ..Self::default() };
        layout.draw(&[]);
        layout
    }
}
