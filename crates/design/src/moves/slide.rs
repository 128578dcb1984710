//! Slides a straight row of nodes sideways. Each node moves along the line that crosses the row at
//! that node. A node that slid alone would leave slanted walls behind.

use flaneur_base::{Rng, Vec2};
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::cut::{SHORTEST_EDGE, SHORTEST_EDGE_AT_CORNER};
use crate::graph::{EdgeKind, Layout, LayoutEdge};

/// The sine of the greatest bend that a row of edges may have and still count as straight.
const MOST_BEND: f64 = 0.2;
/// The shortest and the longest slide.
const SLIDE_METRES: std::ops::Range<f64> = 0.25..4.0;

impl Layout {
    /// Returns the inner edges that are in line with the edge `first`, in order.
    pub(super) fn edges_in_line(&self, first: usize) -> Vec<usize> {
        let mut row = vec![first];
        let along = self.direction(self.edges[first].ends[0], &self.edges[first]);
        // The row grows from each end in turn. It is reversed after each end, so that pushing
        // always adds to the end that grows.
        for (mut node, direction) in self.edges[first].ends.into_iter().zip([-along, along]) {
            let continues_row = |edge: &LayoutEdge, node| {
                edge.ends.contains(&node)
                    && edge.kind != EdgeKind::Outer
                    && self.direction(node, edge).distance(direction) < MOST_BEND
            };
            while let Some(next) = self.edges.iter().position(|edge| continues_row(edge, node)) {
                row.push(next);
                node = self.edges[next].other(node);
            }
            row.reverse();
        }
        row
    }

    /// Slides the row of a random edge sideways by a random distance. Returns `None` if any of its
    /// nodes cannot follow.
    pub(super) fn slide(&mut self, rng: &mut Rng) -> Option<()> {
        let first = (0..self.edges.len()).filter(|&edge| self.edges[edge].is_free()).choose(rng)?;
        let row =
            Vec::from_iter(self.edges_in_line(first).into_iter().map(|edge| self.edges[edge]));
        // The distance is uniform on a logarithmic scale, so short slides are the most common.
        let log_distance: f64 = rng.random_range(SLIDE_METRES.start.ln()..SLIDE_METRES.end.ln());
        let sign: f64 = if rng.random() { 1.0 } else { -1.0 };
        let sideways_distance = log_distance.exp() * sign;
        let shift = self.direction(self.edges[first].ends[0], &self.edges[first]).perp()
            * sideways_distance;
        let nodes = std::collections::BTreeSet::from_iter(row.iter().flat_map(|edge| edge.ends));
        if !row.iter().all(|edge| edge.is_free()) {
            return None;
        }
        // A node slides along its guide, which is an edge that crosses the row there.
        let new_position = |&node: &usize| {
            let current = &self.nodes[node];
            let guides = Vec::from_iter(self.edges_at(node).filter(|edge| !row.contains(edge)));
            let is_fixed = current.is_corner
                || current.entrance.as_ref().is_some_and(|entrance| entrance.is_locked);
            let guide = match guides[..] {
                _ if is_fixed => return None,
                [] => return Some(current.position + shift),
                [only] if only.is_free() => only,
                // A straight line crosses here. The node follows the half that it moves towards.
                [a, b]
                    if (self.direction(node, a) + self.direction(node, b)).length() < MOST_BEND
                        && a.is_locked == b.is_locked =>
                {
                    if self.direction(node, a).dot(shift) > 0.0 { a } else { b }
                }
                _ => return None,
            };
            let direction: Vec2 = self.direction(node, guide);
            // This distance along the guide moves the node sideways by `shift`. A very slanted
            // guide is refused, and so is a guide that would get too short.
            let guide_distance = shift.length_squared() / direction.dot(shift);
            let shortest_guide = if self.nodes[guide.other(node)].is_corner {
                SHORTEST_EDGE_AT_CORNER
            } else {
                SHORTEST_EDGE
            };
            let is_steep_enough = guide_distance.abs() < 2.0 * sideways_distance.abs();
            let stays_long_enough = self.length(guide.ends) - guide_distance >= shortest_guide;
            (is_steep_enough && stays_long_enough)
                .then(|| current.position + direction * guide_distance)
        };
        let positions = nodes.iter().map(new_position).collect::<Option<Vec<_>>>()?;
        nodes
            .into_iter()
            .zip(positions)
            .for_each(|(node, position)| self.nodes[node].position = position);
        Some(())
    }
}
