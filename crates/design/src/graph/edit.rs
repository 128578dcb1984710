//! The few operations that change a layout's graph.

use flaneur_base::Vec2;

use super::layout::{EdgeKind, Layout, LayoutEdge, LayoutNode, Plot};
use crate::geometry::sides;

impl Layout {
    /// Divides an edge by a new node, and returns that node.
    pub(crate) fn insert_node(&mut self, ends: [usize; 2], position: Vec2) -> usize {
        let node = self.nodes.len();
        let index = self.edge_between(ends);
        let edge = self.edges[index];
        self.nodes.push(LayoutNode {
            position,
            is_outer: edge.kind == EdgeKind::Outer,
            ..LayoutNode::default()
        });
        self.edges[index].ends[1] = node;
        self.edges.push(LayoutEdge { ends: [node, edge.ends[1]], ..edge });
        for plot in &mut self.plots {
            let ring_index = sides(&plot.ring).position(|[a, b]| [a, b] == ends || [b, a] == ends);
            if let Some(side) = ring_index {
                plot.ring.insert(side + 1, node);
            }
        }
        node
    }

    /// Splits a plot by an edge between two nodes of its ring. The smaller part becomes the last
    /// plot. Returns `None` if the nodes are neighbours, or are not both in the ring.
    pub(crate) fn split(&mut self, plot: usize, ends: [usize; 2], kind: EdgeKind) -> Option<()> {
        let mut ring = self.plots[plot].ring.clone();
        let first = ring.iter().position(|&node| node == ends[0])?;
        ring.rotate_left(first);
        let ring_index = ring
            .iter()
            .position(|&node| node == ends[1])
            .filter(|index| (2..ring.len() - 1).contains(index))?;
        let mut parts = [ring[..=ring_index].to_vec(), [&ring[ring_index..], &ring[..1]].concat()];
        let area = |ring: &[usize]| {
            flaneur_geometry::area(&Vec::from_iter(
                ring.iter().map(|&node| self.nodes[node].position),
            ))
        };
        parts.sort_by(|a, b| area(a).total_cmp(&area(b)));
        let [smaller, larger] = parts;
        self.plots[plot].ring = larger;
        self.plots.push(Plot { ring: smaller, name: String::new(), ..self.plots[plot].clone() });
        self.edges.push(LayoutEdge { ends, kind, is_locked: false });
        Some(())
    }

    /// Returns the edges between two plots.
    pub(crate) fn shared_edges(&self, a: usize, b: usize) -> impl Iterator<Item = [usize; 2]> {
        sides(&self.plots[a].ring)
            .filter(move |&[from, to]| sides(&self.plots[b].ring).any(|side| side == [to, from]))
    }

    /// Adds the plot `removed` to the plot `kept`, and deletes `removed`, so later plots get lower
    /// indices. Returns `None` if the two share no edge, or would enclose something.
    pub(crate) fn merge(&mut self, kept: usize, removed: usize) -> Option<()> {
        let shared = Vec::from_iter(self.shared_edges(kept, removed));
        let is_shared = |[a, b]: [usize; 2]| shared.contains(&[a, b]) || shared.contains(&[b, a]);
        let both = sides(&self.plots[kept].ring).chain(sides(&self.plots[removed].ring));
        let remaining = Vec::from_iter(both.filter(|&side| !is_shared(side)));
        let next_node =
            std::collections::BTreeMap::from_iter(remaining.iter().map(|&[from, to]| (from, to)));
        let start = remaining.first()?[0];
        let node_after =
            |node: &usize| next_node.get(node).copied().filter(|&following| following != start);
        let ring = Vec::from_iter(
            std::iter::successors(Some(start), node_after).take(remaining.len() + 1),
        );
        // The remaining sides must form one ring that visits no node twice. Otherwise the joined
        // plot would touch itself or have a hole.
        let visits_node_twice = next_node.len() != remaining.len();
        let is_one_ring = ring.len() == remaining.len();
        if shared.is_empty() || visits_node_twice || !is_one_ring {
            return None;
        }
        self.edges.retain(|edge| !is_shared(edge.ends));
        self.plots[kept].ring = ring;
        self.plots[kept].allowance = self.plots[kept].allowance.max(self.plots[removed].allowance);
        self.plots.remove(removed);
        Some(())
    }

    /// Removes the nodes that have no edge, and the nodes that only divide a straight line. The
    /// remaining nodes get new indices.
    pub(crate) fn remove_needless_nodes(&mut self) {
        let mut degrees = vec![0; self.nodes.len()];
        self.edges.iter().flat_map(|edge| edge.ends).for_each(|node| degrees[node] += 1);
        for (node, degree) in degrees.iter_mut().enumerate() {
            if *degree != 2 || self.nodes[node].is_corner || self.nodes[node].entrance.is_some() {
                continue;
            }
            let [a, b] = Vec::from_iter(self.edges_at(node).copied())[..] else { continue };
            let is_straight = (self.direction(node, &a) + self.direction(node, &b)).length() < 2e-3;
            if is_straight && (a.kind, a.is_locked) == (b.kind, b.is_locked) {
                self.edges.retain(|edge| !edge.ends.contains(&node));
                self.edges.push(LayoutEdge { ends: [a.other(node), b.other(node)], ..a });
                self.plots.iter_mut().for_each(|plot| plot.ring.retain(|&other| other != node));
                *degree = 0;
            }
        }
        // The nodes that still have an edge are numbered again, without gaps.
        let mut new_indices = Vec::with_capacity(degrees.len());
        let mut kept_count = 0_usize;
        for &degree in &degrees {
            new_indices.push(kept_count);
            if degree > 0 {
                kept_count += 1;
            }
        }
        let rings = self.plots.iter_mut().flat_map(|plot| &mut plot.ring);
        rings
            .chain(self.edges.iter_mut().flat_map(|edge| &mut edge.ends))
            .for_each(|node| *node = new_indices[*node]);
        let mut degrees = degrees.into_iter();
        self.nodes.retain(|_| degrees.next().is_some_and(|degree| degree > 0));
    }
}
