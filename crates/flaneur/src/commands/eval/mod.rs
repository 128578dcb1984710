//! The commands that measure and score. They read files, call `flaneur_metrics`, and write the
//! results.

#[macro_use]
mod options;

mod compare;
mod crowd;
mod csv;
mod diagram;
mod export;
mod inputs;
mod json;
mod paths;
mod report;
mod report_job;
mod tracking;

pub use compare::Compare;
pub use crowd::MeasureCrowd;
pub use diagram::FundamentalDiagram;
pub use options::NodeLayout;
pub use paths::MeasurePaths;
pub use report::Report;
pub use tracking::ScoreTracking;
