//! A k-d tree for 15 to 30 dimensions, laid out flat so that it can be searched in a mapped file.
//!
//! In this many dimensions a tree prunes little, so scanning must be cheap. A *leaf* holds 64
//! points column by column, and a *node* holds the bounding boxes of 16 children the same way:
//! four levels of splits in one vectorised pass. Child `c` of node `n` is number `16n + c` on the
//! level below, so there are no pointers. `benches/decision` compares it with kiddo.
//!
//! ```
//! use flaneur_learn::index::{Search, Tree, WIDTH, build};
//! let rows: Vec<_> = (0..100).map(|i| [i as f32; WIDTH]).collect();
//! let data = build(rows, 3);
//! let tree = Tree::new(&data, 100, 3);
//! let mut search = Search::default();
//! let nearest = search.nearest(&tree, &tree.rotated(&[41.2; WIDTH]), 1, usize::MAX)[0];
//! assert!((tree.row(nearest.slot())[WIDTH - 1] - 41.0).abs() < 1e-3);
//! ```

mod axes;
mod build;
mod leaf;
mod search;

pub use build::build;
use leaf::Leaf;
pub use search::{MAX_K, Neighbour, Search};

/// The length of a row.
pub const WIDTH: usize = 32;
/// The last two places of a row hold the response, which is stored but not searched.
pub const RESPONSE: usize = WIDTH - 2;
const LEAF: usize = 64;
const FAN: usize = 16;
/// Enough levels of nodes for 2³⁴ points.
const MAX_LEVELS: usize = 7;

/// Features, then zeros, then the response.
pub type Row = [f32; WIDTH];

/// A view of what [`build`] made.
#[derive(Debug, Clone, Copy)]
pub struct Tree<'a> {
    axes: &'a [Row],
    leaves: &'a [Row],
    /// For each node, a pair of lower and upper bounds for each feature. The lowest level first.
    levels: [&'a [[f32; FAN]]; MAX_LEVELS],
    height: usize,
    len: usize,
    dims: usize,
}

impl<'a> Tree<'a> {
    /// `data` must have the length that [`Tree::floats`] gives.
    pub fn new(data: &'a [f32], len: usize, dims: usize) -> Self {
        let (axes, data) = data.split_at(dims * WIDTH);
        let (leaves, mut rest) = data.split_at(len.div_ceil(LEAF) * Leaf::size(dims) * WIDTH);
        let (mut levels, mut height) = ([&[][..]; MAX_LEVELS], 0);
        for nodes in level_sizes(len) {
            let (level, above) = rest.split_at(nodes * dims * 2 * FAN);
            (levels[height], rest) = (level.as_chunks().0, above);
            height += 1;
        }
        Self { axes: axes.as_chunks().0, leaves: leaves.as_chunks().0, levels, height, len, dims }
    }

    /// The size of a tree of `len` points.
    pub fn floats(len: usize, dims: usize) -> usize {
        dims * WIDTH
            + len.div_ceil(LEAF) * Leaf::size(dims) * WIDTH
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

    /// Features as the tree holds them: along its own axes. Queries must be given so.
    #[inline]
    pub fn rotated(&self, features: &Row) -> Row {
        axes::rotate(self.axes, features)
    }

    /// Along the tree's axes, and rounded to 1/65,535 of the range in its leaf.
    #[inline]
    pub fn row(&self, slot: usize) -> Row {
        self.leaf(slot / LEAF).row(slot % LEAF)
    }

    #[inline(always)]
    fn leaf(&self, number: usize) -> Leaf<'a> {
        let size = Leaf::size(self.dims);
        Leaf::new(&self.leaves[number * size..][..size])
    }
}

/// The number of nodes on each level, from the lowest up to the root.
fn level_sizes(len: usize) -> impl Iterator<Item = usize> {
    let lowest = Some(len.div_ceil(LEAF * FAN)).filter(|&nodes| nodes > 0);
    std::iter::successors(lowest, |&nodes| (nodes > 1).then(|| nodes.div_ceil(FAN)))
}
