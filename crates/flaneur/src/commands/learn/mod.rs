//! The commands that make a library, extend it, and look into it.

mod add;
mod build;
mod explain;
mod shared;

pub use add::AddToLibrary;
pub use build::BuildLibrary;
pub use explain::Explain;
