//! The paths from junction to junction.

use super::Layout;

#[derive(Debug)]
pub(crate) struct Stretch {
    /// One more than its edges.
    pub nodes: Vec<usize>,
    pub edges: Vec<usize>,
    pub width: f64,
}

impl Layout {
    /// A stretch also ends at an entrance, and where the width changes.
    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        let mut at_node = vec![([0; 2], 0); self.nodes.len()];
        let mut is_left = Vec::from_iter(self.edges.iter().map(|own| own.line.is_path()));
        for (index, edge) in self.edges.iter().enumerate().filter(|own| own.1.line.is_path()) {
            for end in edge.ends {
                let own = &mut at_node[end];
                own.0[own.1.min(1)] = index;
                own.1 += 1;
            }
        }
        let goes_on = |node: usize| {
            let ([a, b], count) = at_node[node];
            count == 2
                && self.edges[a].line == self.edges[b].line
                && self.nodes[node].entrance.is_none()
        };
        let mut stretches = Vec::new();
        // What is left for the second round is a ring without any junction.
        for is_ring in [false, true] {
            for (first, edge) in self.edges.iter().enumerate() {
                let start = edge.ends.into_iter().find(|&own| is_ring || !goes_on(own));
                let (Some(mut node), Some(width), true) =
                    (start, edge.line.width(), is_left[first])
                else {
                    continue;
                };
                let (mut own, mut index) =
                    (Stretch { nodes: vec![node], edges: Vec::new(), width }, first);
                while std::mem::take(&mut is_left[index]) {
                    node = self.edges[index].other(node);
                    own.nodes.push(node);
                    own.edges.push(index);
                    if goes_on(node) {
                        index = at_node[node].0[usize::from(at_node[node].0[0] == index)];
                    }
                }
                stretches.push(own);
            }
        }
        stretches
    }

    /// For each node, the first node that paths join it to.
    pub(crate) fn networks(&self) -> Vec<usize> {
        self.joined_by(|line| line.is_path())
    }

    pub(crate) fn joined_by(&self, joins: impl Fn(super::Line) -> bool) -> Vec<usize> {
        let mut first = Vec::from_iter(0..self.nodes.len());
        let root = |first: &[usize], node| {
            std::iter::successors(Some(node), |&own| Some(first[own]).filter(|&up| up != own))
                .last()
                .unwrap_or(node)
        };
        for edge in self.edges.iter().filter(|own| joins(own.line)) {
            let [a, b] = edge.ends.map(|own| root(&first, own));
            first[a.max(b)] = a.min(b);
        }
        (0..first.len()).for_each(|own| first[own] = first[first[own]]);
        first
    }
}
