//! The two engines, behind one trait.

mod continuous;
mod face;
mod grid;

pub(crate) use face::Engine;
pub use face::{EngineOutcome, Status};
pub(crate) use grid::Grid;
