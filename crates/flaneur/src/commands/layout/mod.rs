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

pub use export::ExportLayout;
pub use import::ImportLayout;
pub use optimize::OptimizeLayout;
pub use options::Venue;
pub use score::ScoreLayout;
pub use surrogate::TestSurrogate;
