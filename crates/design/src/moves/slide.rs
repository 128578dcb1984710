//! Slides a straight row of nodes sideways, each along the line that crosses there. A node that
//! slid alone would leave slanted walls behind.

use flaneur_base::{Rng, Vec2};
use rand::RngExt;
use rand::seq::IteratorRandom;

use super::cut::SHORTEST_EDGE;
use crate::{Layout, Line};

/// The sine of the most that a line may bend, and still be one.
const STRAIGHT: f64 = 0.2;
/// In metres.
const STEPS: std::ops::Range<f64> = 0.25..4.0;

impl Layout {
    /// The inner edges that are in line with one, in order.
    pub(super) fn row(&self, first: usize) -> Vec<usize> {
        let (mut row, along) =
            (vec![first], self.way(self.edges[first].ends[0], &self.edges[first]));
        for (mut node, way) in self.edges[first].ends.into_iter().zip([-along, along]) {
            let goes_on = |own: &crate::graph::Edge, node| {
                own.ends.contains(&node)
                    && own.line != Line::Outer
                    && self.way(node, own).distance(way) < STRAIGHT
            };
            while let Some(next) = self.edges.iter().position(|own| goes_on(own, node)) {
                row.push(next);
                node = self.edges[next].other(node);
            }
            row.reverse();
        }
        row
    }

    pub(super) fn slide(&mut self, rng: &mut Rng) -> Option<()> {
        let first = (0..self.edges.len()).filter(|&own| self.edges[own].is_free()).choose(rng)?;
        let row = Vec::from_iter(self.row(first).into_iter().map(|own| self.edges[own]));
        let metres = rng.random_range(STEPS.start.ln()..STEPS.end.ln()).exp()
            * if rng.random() { 1.0 } else { -1.0 };
        let shift = self.way(self.edges[first].ends[0], &self.edges[first]).perp() * metres;
        let nodes = std::collections::BTreeSet::from_iter(row.iter().flat_map(|own| own.ends));
        row.iter().all(|own| own.is_free()).then_some(())?;
        let place = |&node: &usize| {
            let own = &self.nodes[node];
            let guides = Vec::from_iter(self.edges_at(node).filter(|own| !row.contains(own)));
            let is_held = own.is_corner || own.entrance.as_ref().is_some_and(|own| own.is_locked);
            let guide = match guides[..] {
                _ if is_held => return None,
                [] => return Some(own.at + shift),
                [only] if only.is_free() => only,
                [a, b]
                    if (self.way(node, a) + self.way(node, b)).length() < STRAIGHT
                        && a.is_locked == b.is_locked =>
                {
                    if self.way(node, a).dot(shift) > 0.0 {
                        a
                    } else {
                        b
                    }
                }
                _ => return None,
            };
            let way: Vec2 = self.way(node, guide);
            let along = shift.length_squared() / way.dot(shift);
            let least = if self.nodes[guide.other(node)].is_corner { 0.3 } else { SHORTEST_EDGE };
            (along.abs() < 2.0 * metres.abs() && self.length(guide.ends) - along >= least)
                .then(|| own.at + way * along)
        };
        let places = nodes.iter().map(place).collect::<Option<Vec<_>>>()?;
        nodes.into_iter().zip(places).for_each(|(node, at)| self.nodes[node].at = at);
        Some(())
    }
}
