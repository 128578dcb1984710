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

/// How many paths meet at a node, and the edge indices of the first and the last of them.
#[derive(Clone, Copy, Default)]
struct PathsAtNode {
    count: usize,
    first: usize,
    last: usize,
}

impl Layout {
    /// Returns all stretches, which are the paths from one junction to the next. A stretch also
    /// ends at an entrance, and where the width changes.
    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        let mut paths_at = vec![PathsAtNode::default(); self.nodes.len()];
        for (index, edge) in self.edges.iter().enumerate().filter(|(_, edge)| edge.kind.is_path()) {
            for end in edge.ends {
                let paths = &mut paths_at[end];
                if paths.count == 0 {
                    paths.first = index;
                } else {
                    paths.last = index;
                }
                paths.count += 1;
            }
        }
        let passes_through = |node: usize| {
            let PathsAtNode { count, first, last } = paths_at[node];
            count == 2
                && self.edges[first].kind == self.edges[last].kind
                && self.nodes[node].entrance.is_none()
        };
        let mut is_traced = vec![false; self.edges.len()];
        let mut stretches = Vec::new();
        // Adds the stretch that leaves `node` by `edge`, unless it is traced already.
        let mut trace = |mut node: usize, mut edge: usize| {
            let Some(width) = self.edges[edge].kind.width() else { return };
            if is_traced[edge] {
                return;
            }
            let mut stretch = Stretch { nodes: vec![node], edges: Vec::new(), width };
            // A ring ends when it comes back to its first edge.
            while !is_traced[edge] {
                is_traced[edge] = true;
                node = self.edges[edge].other(node);
                stretch.nodes.push(node);
                stretch.edges.push(edge);
                if !passes_through(node) {
                    break;
                }
                let PathsAtNode { first, last, .. } = paths_at[node];
                edge = if first == edge { last } else { first };
            }
            stretches.push(stretch);
        };
        for (index, edge) in self.edges.iter().enumerate() {
            if let Some(junction) = edge.ends.into_iter().find(|&end| !passes_through(end)) {
                trace(junction, index);
            }
        }
        // Only rings without any junction are left. They may start at any node.
        for (index, edge) in self.edges.iter().enumerate() {
            trace(edge.ends[0], index);
        }
        stretches
    }

    /// Returns, for each node, the lowest index among the nodes that paths connect it to.
    pub(crate) fn path_components(&self) -> Vec<usize> {
        self.components(|kind| kind.is_path())
    }

    /// Returns, for each node, the lowest index among the nodes that it is connected to. An edge
    /// connects its nodes only if `joins` accepts its kind.
    pub(crate) fn components(&self, joins: impl Fn(EdgeKind) -> bool) -> Vec<usize> {
        // This is a union-find forest, in which no parent has a higher index than its child.
        let mut parents = Vec::from_iter(0..self.nodes.len());
        let root = |parents: &[usize], mut node: usize| {
            while parents[node] != node {
                node = parents[node];
            }
            node
        };
        for edge in self.edges.iter().filter(|edge| joins(edge.kind)) {
            let [a, b] = edge.ends.map(|end| root(&parents, end));
            parents[a.max(b)] = a.min(b);
        }
        // Parents come before their children, so one pass points every node at its root.
        (0..parents.len()).for_each(|node| parents[node] = parents[parents[node]]);
        parents
    }
}
