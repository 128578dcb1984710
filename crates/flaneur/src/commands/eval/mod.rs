//! The commands that measure and score.

#[macro_use]
mod options;

mod compare;
mod crowd;
mod csv;
mod diagram;
mod export;
mod paths;
mod report;
mod study;
mod tracking;

pub use compare::Compare;
pub use crowd::MeasureCrowd;
pub use diagram::FundamentalDiagram;
pub use options::NodeLayout;
pub use paths::MeasurePaths;
pub use report::Report;
pub use tracking::ScoreTracking;

/// Of every JSON file that these commands write.
const JSON_VERSION: u32 = 1;
