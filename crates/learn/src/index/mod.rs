//! A k-d tree for 15 to 30 dimensions, laid out flat so that it can be searched in a mapped file.
//!
//! In this many dimensions a tree prunes little, so scanning must be cheap. A *leaf* holds 64
//! points column by column, and a *node* holds the bounding boxes of 16 children the same way:
//! four levels of splits in one vectorised pass. Child `c` of node `n` is number `16n + c` on the
//! level below, so there are no pointers. `benches/decision` compares it with kiddo.
//!
//! ```
//! use flaneur_learn::index::{Searcher, Tree, WIDTH, build};
//! let rows: Vec<_> = (0..100).map(|i| [i as f32; WIDTH]).collect();
//! let data = build(rows, 3);
//! let tree = Tree::new(&data, 100, 3);
//! let mut search = Searcher::default();
//! let nearest = search.nearest(&tree, &tree.rotated(&[41.2; WIDTH]), 1, usize::MAX)[0];
//! assert!((tree.row(nearest.slot())[WIDTH - 1] - 41.0).abs() < 1e-3);
//! ```

mod axes;
mod build;
mod leaf;
mod row;
mod search;
mod tree;

pub use build::build;
pub use row::{MAX_FEATURES, RESPONSE, Row, WIDTH, response_of};
pub use search::{MAX_K, NearPoint, Searcher};
pub use tree::Tree;
