//! Splits a plot by a straight line, at a right angle to an existing edge.

use flaneur_base::{Rng, Vec2, Weighted};
use rand::RngExt;

use crate::geometry::{cast_ray, sides};
use crate::graph::{EdgeKind, Layout};

/// A line that would end closer than this many metres to another one is moved to meet it.
pub(super) const SHORTEST_EDGE: f64 = 2.5;
/// An edge that ends at a corner of the boundary may be as short as this, in metres.
pub(super) const SHORTEST_EDGE_AT_CORNER: f64 = 0.3;
/// The chance that a cut starts at an end of its edge, although there is room along it.
const CUT_AT_END_CHANCE: f64 = 0.3;
/// A side counts as parallel or perpendicular if the sine of its deviation is less than this.
const MOST_SKEW: f64 = 0.03;

impl Layout {
    /// Returns the direction that most of the boundary is parallel or perpendicular to.
    pub(super) fn axis(&self) -> Vec2 {
        let aligned_length = |direction: Vec2| {
            let is_aligned = |side: &Vec2| {
                let cosine = side.normalize().dot(direction).abs();
                let sine = side.normalize().perp_dot(direction).abs();
                cosine.min(sine) < MOST_SKEW
            };
            sides(&self.boundary)
                .map(|[a, b]| b - a)
                .filter(is_aligned)
                .map(Vec2::length)
                .sum::<f64>()
        };
        let directions = sides(&self.boundary)
            .filter(|[a, b]| a.distance(*b) > 1.0)
            .map(|[a, b]| ((b - a).normalize(), a.distance(b)));
        // Among equally good directions, the direction of the longest side wins.
        let scored = directions
            .map(|(direction, length)| (aligned_length(direction) + 1e-3 * length, direction));
        scored.max_by(|(a, _), (b, _)| a.total_cmp(b)).map_or(Vec2::X, |(_, direction)| direction)
    }

    /// Returns the direction that is nearest to `direction`, among the four along and across
    /// `axis`.
    pub(super) fn nearest_axis_direction(axis: Vec2, direction: Vec2) -> Vec2 {
        let directions = [axis, axis.perp(), -axis, -axis.perp()];
        directions
            .into_iter()
            .max_by(|a, b| a.dot(direction).total_cmp(&b.dot(direction)))
            .unwrap_or(axis)
    }

    /// Splits a plot, starting from a random inner edge. The cut starts somewhere along that edge,
    /// or at one of its ends.
    pub(super) fn cut(&mut self, plot: usize, kind: EdgeKind, rng: &mut Rng) -> Option<()> {
        let inner = sides(&self.plots[plot].ring)
            .filter(|&side| self.edges[self.edge_between(side)].kind != EdgeKind::Outer);
        let inner = Vec::from_iter(inner.map(|side| (side, self.length(side))));
        let ends = (!inner.is_empty()).then(|| Weighted(inner).draw(rng))?;
        let [from, to] = self.segment(ends);
        let face = self.face(plot);
        let along = (to - from).normalize();
        let length = from.distance(to);
        if length < 2.0 * SHORTEST_EDGE || rng.random_bool(CUT_AT_END_CHANCE) {
            return self.cut_from(plot, ends[rng.random_range(0..2)], along.perp(), kind);
        }
        let mut start_distance = rng.random_range(SHORTEST_EDGE..=length - SHORTEST_EDGE);
        let (side, distance) = cast_ray(&face, from + along * start_distance, along.perp())?;
        let hit = from + along * start_distance + along.perp() * distance;
        let hit_side_nodes =
            sides(&self.plots[plot].ring).nth(side)?.into_iter().map(|node| &self.nodes[node]);
        // If the cut would end near a node, its start moves so that it ends on that node.
        if let Some(node) = hit_side_nodes
            .into_iter()
            .find(|node| !node.is_corner && node.position.distance(hit) < SHORTEST_EDGE)
        {
            start_distance = (node.position - from).dot(along);
        }
        if !(SHORTEST_EDGE..=length - SHORTEST_EDGE).contains(&start_distance) {
            return None;
        }
        let start = self.insert_node(ends, from + along * start_distance);
        self.cut_from(plot, start, along.perp(), kind)
    }

    /// Splits a plot by a straight line from the node `start`.
    pub(super) fn cut_from(
        &mut self,
        plot: usize,
        start: usize,
        direction: Vec2,
        kind: EdgeKind,
    ) -> Option<()> {
        self.cut_near(plot, start, direction, kind, 0.01)
    }

    /// Splits a plot by a straight line from the node `start`. If the line ends within `slack`
    /// metres of a node, it bends to end on that node. Returns `None` if it would leave too short
    /// an edge.
    pub(super) fn cut_near(
        &mut self,
        plot: usize,
        start: usize,
        direction: Vec2,
        kind: EdgeKind,
        slack: f64,
    ) -> Option<()> {
        let origin = self.nodes[start].position;
        let face = self.face(plot);
        let (side, distance) = cast_ray(&face, origin, direction)?;
        let ends = sides(&self.plots[plot].ring).nth(side)?;
        let hit = origin + direction * distance;
        // The ray must meet that side from inside the plot.
        let is_inward =
            (self.nodes[ends[1]].position - self.nodes[ends[0]].position).perp_dot(direction) < 0.0;
        if !is_inward || distance < SHORTEST_EDGE {
            return None;
        }
        let distance_to = |node: usize| self.nodes[node].position.distance(hit);
        let least_distance = |node: usize| {
            if self.nodes[node].is_corner { SHORTEST_EDGE_AT_CORNER } else { SHORTEST_EDGE }
        };
        let end = match ends.into_iter().find(|&node| distance_to(node) < least_distance(node)) {
            Some(node) if distance_to(node) <= slack => node,
            // A new node here would leave too short an edge.
            Some(_) => return None,
            None => self.insert_node(ends, hit),
        };
        self.split(plot, [start, end], kind)
    }
}
