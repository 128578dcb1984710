//! Turns loose lines into a planar graph with its faces.

use std::collections::BTreeMap;

use flaneur_base::Vec2;

use super::layout::{EdgeKind, Layout, LayoutEdge, LayoutEntrance, LayoutNode, Plot};
use crate::geometry::{contains_point, crossing, nearest_on, nearest_on_ring, polygon_of, sides};

/// Points that are closer than this many metres become one node.
const SNAP: f64 = 0.2;

/// A straight wall or path as it was drawn, before it is cut at its crossings.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stroke {
    pub ends: [Vec2; 2],
    pub kind: EdgeKind,
    pub is_locked: bool,
}

/// A point that gives the face around it the type, the name and the lock of `plot`.
#[derive(Debug, Clone)]
pub(crate) struct PlotMarker {
    pub position: Vec2,
    pub plot: Plot,
}

impl Layout {
    /// Replaces the whole graph by the boundary and some strokes. Returns the edges that were left
    /// out because they do not separate two faces. The new plots have no type yet.
    pub(crate) fn draw(&mut self, strokes: &[Stroke]) -> Vec<Stroke> {
        self.nodes = self
            .boundary
            .iter()
            .map(|&position| LayoutNode {
                position,
                is_outer: true,
                is_corner: true,
                entrance: None,
            })
            .collect();
        let outer = sides(&self.boundary).map(|ends| Stroke {
            ends,
            kind: EdgeKind::Outer,
            is_locked: false,
        });
        let mut all_strokes = Vec::from_iter(outer);
        for stroke in strokes {
            all_strokes
                .push(Stroke { ends: stroke.ends.map(|end| self.snap_to_node(end)), ..*stroke });
        }
        // Each crossing of two strokes gets a node.
        for (index, a) in all_strokes.iter().enumerate().skip(self.boundary.len()) {
            all_strokes[..index]
                .iter()
                .filter_map(|b| crossing(a.ends, b.ends))
                .for_each(|point| _ = self.snap_to_node(point));
        }
        // Where two edges coincide, the first one is kept. So outer walls are sorted first, then
        // paths, then inner walls.
        all_strokes
            .sort_by_key(|stroke| (stroke.kind != EdgeKind::Outer, stroke.kind == EdgeKind::Wall));
        let mut edges = BTreeMap::new();
        let boundary_polygon = polygon_of(&self.boundary);
        for Stroke { ends, kind, is_locked } in all_strokes {
            // Each stroke is cut into edges at the nodes that lie on it.
            let is_on_stroke = |index: &usize| {
                let node = &self.nodes[*index];
                if kind == EdgeKind::Outer && !node.is_outer {
                    return false;
                }
                let reach = if kind == EdgeKind::Outer { 1e-6 } else { 0.5 * SNAP };
                nearest_on(ends, node.position).distance(node.position) < reach
            };
            let mut nodes_on_stroke = Vec::from_iter((0..self.nodes.len()).filter(is_on_stroke));
            nodes_on_stroke.sort_by(|&a, &b| {
                let distance_from_start = |node: usize| self.nodes[node].position.distance(ends[0]);
                distance_from_start(a).total_cmp(&distance_from_start(b))
            });
            for pair in nodes_on_stroke.windows(2) {
                let ends = [pair[0], pair[1]];
                let [from, to] = self.segment(ends);
                if kind == EdgeKind::Outer || contains_point(&boundary_polygon, from.midpoint(to)) {
                    edges
                        .entry([ends[0].min(ends[1]), ends[0].max(ends[1])])
                        .or_insert(LayoutEdge { ends, kind, is_locked });
                }
            }
        }
        self.edges = edges.into_values().collect();

        self.keep_only_faces()
    }

    /// Makes a plot of each face. It first removes the edges that have the same face on both sides
    /// or are not connected to the boundary, and returns the removed edges.
    fn keep_only_faces(&mut self) -> Vec<Stroke> {
        let mut loose = Vec::new();
        // Removing edges changes the rings, so this repeats until a pass removes none.
        loop {
            let rings = self.rings();
            let components = self.components(|_| true);
            let loose_count_before = loose.len();
            let ring_of = BTreeMap::from_iter(
                rings
                    .iter()
                    .enumerate()
                    .flat_map(|(index, ring)| sides(ring).map(move |side| (side, index))),
            );
            let nodes = &self.nodes;
            self.edges.retain(|&LayoutEdge { ends: [a, b], kind, is_locked }| {
                // A component has the number of its lowest node. Node 0 is a corner of the
                // boundary, so component 0 is all that is connected to the boundary.
                let separates_faces = ring_of[&[a, b]] != ring_of[&[b, a]] && components[a] == 0;
                if !separates_faces {
                    loose.push(Stroke {
                        ends: [nodes[a].position, nodes[b].position],
                        kind,
                        is_locked,
                    });
                }
                separates_faces
            });
            if loose.len() == loose_count_before {
                // The ring of the outside runs clockwise, so its area is negative.
                let is_face = |ring: &Vec<usize>| {
                    let corners = Vec::from_iter(ring.iter().map(|&node| nodes[node].position));
                    flaneur_geometry::area(&corners) > 0.0
                };
                self.plots = rings
                    .into_iter()
                    .filter(is_face)
                    .map(|ring| Plot { ring, ..Plot::default() })
                    .collect();
                return loose;
            }
        }
    }

    /// Returns, for each face, the markers that lie in it.
    pub(crate) fn markers_by_face<'a>(
        &self,
        markers: &'a [PlotMarker],
    ) -> Vec<Vec<&'a PlotMarker>> {
        let faces = (0..self.plots.len()).map(|plot| polygon_of(&self.face(plot)));
        faces
            .map(|face| {
                markers.iter().filter(|marker| contains_point(&face, marker.position)).collect()
            })
            .collect()
    }

    /// Puts an entrance on the suitable node of the boundary that is nearest to `position`. Returns
    /// that node, or `None` if there is none within `reach` metres.
    pub(crate) fn open_entrance(
        &mut self,
        position: Vec2,
        reach: f64,
        entrance: LayoutEntrance,
        is_suitable: impl Fn(&Self, usize) -> bool,
    ) -> Option<usize> {
        let distance_to = |node: &usize| self.nodes[*node].position.distance(position);
        let near = (0..self.nodes.len()).filter(|node| {
            self.nodes[*node].is_outer && distance_to(node) <= reach && is_suitable(self, *node)
        });
        let node = near.min_by(|a, b| distance_to(a).total_cmp(&distance_to(b)))?;
        self.nodes[node].entrance = Some(entrance);
        Some(node)
    }

    /// Returns the position of the node at a point. It adds a node if none is near. A point that is
    /// near the boundary is first moved onto it.
    fn snap_to_node(&mut self, point: Vec2) -> Vec2 {
        let (_, on_boundary) = nearest_on_ring(&self.boundary, point);
        let is_outer = on_boundary.distance(point) < SNAP;
        let position = if is_outer { on_boundary } else { point };
        let near_nodes = self
            .nodes
            .iter()
            .map(|node| node.position)
            .filter(|other| other.distance(position) < SNAP);
        near_nodes
            .min_by(|a, b| a.distance(position).total_cmp(&b.distance(position)))
            .unwrap_or_else(|| {
                self.nodes.push(LayoutNode { position, is_outer, ..LayoutNode::default() });
                position
            })
    }

    /// Returns the nodes around each face, with the face on their left. The outside counts as a
    /// face.
    fn rings(&self) -> Vec<Vec<usize>> {
        // For each node, its neighbours in anticlockwise order.
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for [a, b] in self.edges.iter().map(|edge| edge.ends) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        for (node, others) in neighbours.iter_mut().enumerate() {
            let angle = |other: &usize| {
                (self.nodes[*other].position - self.nodes[node].position).to_angle()
            };
            others.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        }
        let mut untraced = std::collections::BTreeSet::from_iter(
            self.edges.iter().flat_map(|edge| [edge.ends, [edge.ends[1], edge.ends[0]]]),
        );
        let mut rings = Vec::new();
        while let Some(mut side) = untraced.first().copied() {
            let mut ring = Vec::new();
            // The ring is complete when it comes back to its first side, which is traced already.
            while untraced.remove(&side) {
                ring.push(side[0]);
                // The sharpest turn to the left keeps the same face on the left.
                let others = &neighbours[side[1]];
                let came_from = others.iter().position(|&other| other == side[0]).unwrap_or(0);
                let next_clockwise = if came_from == 0 { others.len() - 1 } else { came_from - 1 };
                side = [side[1], others[next_clockwise]];
            }
            rings.push(ring);
        }
        rings
    }

    /// Returns a layout that has only a boundary, which runs anticlockwise and is in metres from
    /// `origin`.
    pub(crate) fn bare(boundary: Vec<Vec2>, origin: Vec2) -> Self {
        let mut layout = Self { origin, boundary: boundary.into(), ..Self::default() };
        layout.draw(&[]);
        layout
    }
}
