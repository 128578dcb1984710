//! `flaneur layout`

#[macro_use]
mod options;

mod export;
mod import;
mod inputs;
mod optimize;
mod results;
mod score;
mod surrogate;
mod venue;

pub use export::ExportLayout;
pub use import::ImportLayout;
pub use optimize::OptimizeLayout;
pub use score::ScoreLayout;
pub use surrogate::TestSurrogate;
pub use venue::Venue;
