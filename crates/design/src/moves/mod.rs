//! The changes that the search tries. Each gives a valid layout, or none.

mod apply;
mod boundaries;
mod cut;
mod scratch;
mod slide;

pub use apply::Move;
pub use boundaries::made_up_boundary;
pub use scratch::from_scratch;
