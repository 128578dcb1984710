//! Splits a site by a straight line, square to what is there.

use flaneur_base::{Rng, Vec2, Weighted};
use rand::RngExt;

use crate::geometry::{cast, sides};
use crate::{Layout, Line};

/// In metres. A line that would end nearer than this to another is moved to meet it.
pub(super) const SHORTEST_EDGE: f64 = 2.5;

impl Layout {
    /// The direction that most of the boundary runs in, or square to.
    pub(super) fn axis(&self) -> Vec2 {
        let support = |way: Vec2| {
            let is_square = |own: &Vec2| {
                own.normalize().dot(way).abs().min(own.normalize().perp_dot(way).abs()) < 0.03
            };
            sides(&self.boundary)
                .map(|[a, b]| b - a)
                .filter(is_square)
                .map(Vec2::length)
                .sum::<f64>()
        };
        let ways = sides(&self.boundary)
            .filter(|[a, b]| a.distance(*b) > 1.0)
            .map(|[a, b]| ((b - a).normalize(), a.distance(b)));
        let scored = ways.map(|(way, length)| (support(way) + 1e-3 * length, way));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(Vec2::X, |own| own.1)
    }

    /// Of the four ways of an axis, the nearest to another.
    pub(super) fn squared(axis: Vec2, way: Vec2) -> Vec2 {
        let all = [axis, axis.perp(), -axis, -axis.perp()];
        all.into_iter().max_by(|a, b| a.dot(way).total_cmp(&b.dot(way))).unwrap_or(axis)
    }

    /// From an inner edge: from somewhere along it, or on from a line that ends there.
    pub(super) fn cut(&mut self, site: usize, line: Line, rng: &mut Rng) -> Option<()> {
        let inner = sides(&self.sites[site].ring)
            .filter(|&own| self.edges[self.edge(own)].line != Line::Outer);
        let inner = Vec::from_iter(inner.map(|own| (own, self.length(own))));
        let ends = (!inner.is_empty()).then(|| Weighted(inner).draw(rng))?;
        let ([from, to], face) = (self.segment(ends), self.face(site));
        let (along, length) = ((to - from).normalize(), from.distance(to));
        if length < 2.0 * SHORTEST_EDGE || rng.random_bool(0.3) {
            return self.cut_from(site, ends[rng.random_range(0..2)], along.perp(), line);
        }
        let mut metres = rng.random_range(SHORTEST_EDGE..=length - SHORTEST_EDGE);
        let (side, reach) = cast(&face, from + along * metres, along.perp())?;
        let hit = from + along * metres + along.perp() * reach;
        let near = sides(&self.sites[site].ring).nth(side)?.into_iter().map(|own| &self.nodes[own]);
        if let Some(node) =
            near.into_iter().find(|own| !own.is_corner && own.at.distance(hit) < SHORTEST_EDGE)
        {
            metres = (node.at - from).dot(along);
        }
        (SHORTEST_EDGE..=length - SHORTEST_EDGE).contains(&metres).then_some(())?;
        let start = self.insert_node(ends, from + along * metres);
        self.cut_from(site, start, along.perp(), line)
    }

    pub(super) fn cut_from(
        &mut self,
        site: usize,
        start: usize,
        way: Vec2,
        line: Line,
    ) -> Option<()> {
        self.cut_near(site, start, way, line, 0.01)
    }

    /// It bends to end on a node that is within `slack` metres.
    pub(super) fn cut_near(
        &mut self,
        site: usize,
        start: usize,
        way: Vec2,
        line: Line,
        slack: f64,
    ) -> Option<()> {
        let (origin, face) = (self.nodes[start].at, self.face(site));
        let (side, reach) = cast(&face, origin, way)?;
        let (ends, hit) = (sides(&self.sites[site].ring).nth(side)?, origin + way * reach);
        let is_inward = (self.nodes[ends[1]].at - self.nodes[ends[0]].at).perp_dot(way) < 0.0;
        (is_inward && reach >= SHORTEST_EDGE).then_some(())?;
        let apart = |own: usize| self.nodes[own].at.distance(hit);
        let least = |own: usize| if self.nodes[own].is_corner { 0.3 } else { SHORTEST_EDGE };
        let end = match ends.into_iter().find(|&own| apart(own) < least(own)) {
            Some(own) => Some(own).filter(|&own| apart(own) <= slack)?,
            None => self.insert_node(ends, hit),
        };
        self.split(site, [start, end], line)
    }
}
