//! The two engines, behind one trait.

mod continuous;
mod grid;
mod interface;

pub(crate) use grid::SteppedGrid;
pub(crate) use interface::Engine;
pub use interface::{EngineOutcome, Status};
