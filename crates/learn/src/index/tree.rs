//! The layout of a tree: its axes, then its leaves, then its nodes from the lowest level up.

use super::axes;
use super::leaf::{LEAF, Leaf};
use super::row::{Row, WIDTH};

/// The most children of a node.
pub(super) const FAN: usize = 16;
/// Enough levels of nodes for 2³⁴ points.
const MAX_LEVELS: usize = 7;

/// A view of the data that [`build`](super::build()) made.
#[derive(Debug, Clone, Copy)]
pub struct Tree<'a> {
    axes: &'a [Row],
    leaves: &'a [f32],
    /// For each node, a pair of lower and upper bounds for each feature. The lowest level is first.
    pub(super) levels: [&'a [[f32; FAN]]; MAX_LEVELS],
    pub(super) height: usize,
    pub(super) len: usize,
    pub(super) dims: usize,
}

impl<'a> Tree<'a> {
    /// Splits `data` into the parts of a tree of `len` points with `dims` features each. It must
    /// have the length that [`Tree::floats`] gives.
    pub fn new(data: &'a [f32], len: usize, dims: usize) -> Self {
        let (axes, data) = data.split_at(dims * WIDTH);
        let (leaves, mut rest) = data.split_at(len.div_ceil(LEAF) * Leaf::floats(dims));
        let mut levels = [&[][..]; MAX_LEVELS];
        let mut height = 0;
        for nodes in level_sizes(len) {
            // A node has a lower and an upper bound for each feature of each child.
            let (level, above) = rest.split_at(nodes * dims * 2 * FAN);
            (levels[height], rest) = (level.as_chunks().0, above);
            height += 1;
        }
        Self { axes: axes.as_chunks().0, leaves, levels, height, len, dims }
    }

    /// The room that a tree of `len` points takes, in floats.
    pub fn floats(len: usize, dims: usize) -> usize {
        dims * WIDTH
            + len.div_ceil(LEAF) * Leaf::floats(dims)
            + level_sizes(len).sum::<usize>() * dims * 2 * FAN
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn dims(&self) -> usize {
        self.dims
    }

    /// Rotates features to the tree's axes. A query must be rotated before it is searched for.
    #[inline]
    pub fn rotated(&self, features: &Row) -> Row {
        axes::rotate(self.axes, features)
    }

    /// A stored point. It is rotated, and rounded to 1/65,535 of the range in its leaf.
    #[inline]
    pub fn row(&self, slot: usize) -> Row {
        self.leaf(slot / LEAF).row(slot % LEAF)
    }

    #[inline(always)]
    pub(super) fn leaf(&self, number: usize) -> Leaf<'a> {
        let size = Leaf::floats(self.dims);
        Leaf::new(&self.leaves[number * size..][..size])
    }
}

/// The number of nodes on each level, from the lowest up to the root.
pub(super) fn level_sizes(len: usize) -> impl Iterator<Item = usize> {
    let lowest = Some(len.div_ceil(LEAF * FAN)).filter(|&nodes| nodes > 0);
    std::iter::successors(lowest, |&nodes| (nodes > 1).then(|| nodes.div_ceil(FAN)))
}
