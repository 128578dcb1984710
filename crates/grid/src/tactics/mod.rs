//! Where to go, and by which way.

mod errands;
mod route;
mod search;
mod tour;

pub use search::Search;
pub(crate) use tour::Tastes;
