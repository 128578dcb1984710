//! The paths from junction to junction.

use super::layout::{EdgeKind, Layout};

/// A path of one width, from one junction to the next.
#[derive(Debug)]
pub(crate) struct Stretch {
    /// The nodes in order. There is one more node than there are edges.
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
    pub width: f64,
}

impl Layout {
    /// All stretches. A stretch also ends at an entrance, and where the width changes.
    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        // For each node: two of the paths that meet there, and how many meet.
        let mut at_node = vec![([0; 2], 0); self.nodes.len()];
        let mut is_untraced = Vec::from_iter(self.edges.iter().map(|edge| edge.kind.is_path()));
        for (index, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.kind.is_path()) {
            for end in edge.ends {
                let (paths, count) = &mut at_node[end];
                paths[(*count).min(1)] = index;
                *count += 1;
            }
        }
        let passes_through = |node: usize| {
            let ([a, b], count) = at_node[node];
            count == 2
                && self.edges[a].kind == self.edges[b].kind
                && self.nodes[node].entrance.is_none()
        };
        let mut stretches = Vec::new();
        // Only a ring without any junction is left for the second round.
        for is_ring in [false, true] {
            for (first, edge) in self.edges.iter().enumerate() {
                let start = edge.ends.into_iter().find(|&end| is_ring || !passes_through(end));
                let (Some(mut node), Some(width), true) =
                    (start, edge.kind.width(), is_untraced[first])
                else {
                    continue;
                };
                let (mut stretch, mut index) =
                    (Stretch { nodes: vec![node], edges: Vec::new(), width }, first);
                while std::mem::take(&mut is_untraced[index]) {
                    node = self.edges[index].other(node);
                    stretch.nodes.push(node);
                    stretch.edges.push(index);
                    if passes_through(node) {
                        let ([a, b], _) = at_node[node];
                        index = if a == index { b } else { a };
                    }
                }
                stretches.push(stretch);
            }
        }
        stretches
    }

    /// For each node, the lowest node that paths connect it to.
    pub(crate) fn path_components(&self) -> Vec<usize> {
        self.components(|kind| kind.is_path())
    }

    /// For each node, the lowest node that it is connected to by edges of the kinds that `joins`
    /// accepts.
    pub(crate) fn components(&self, joins: impl Fn(EdgeKind) -> bool) -> Vec<usize> {
        let mut first = Vec::from_iter(0..self.nodes.len());
        let root = |first: &[usize], node| {
            std::iter::successors(Some(node), |&child| Some(first[child]).filter(|&up| up != child))
                .last()
                .unwrap_or(node)
        };
        for edge in self.edges.iter().filter(|edge| joins(edge.kind)) {
            let [a, b] = edge.ends.map(|end| root(&first, end));
            first[a.max(b)] = a.min(b);
        }
        (0..first.len()).for_each(|node| first[node] = first[first[node]]);
        first
    }
}
