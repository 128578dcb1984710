//! Learn a crowd simulator from recorded pedestrian tracks, and see how far to trust it.
//!
//! Each command of the `flaneur` program is a type here: make it, set its options, and run it.
//!
//! ```no_run
//! use flaneur::{BuildLibrary, Compare, Featurize, Simulate};
//!
//! Featurize::new("real.csv", "samples.parquet").floor("floor.wkt").run()?;
//! BuildLibrary::new(["samples.parquet"], "crowd.library").run()?;
//! Simulate::from_replay("real.csv", "sim.csv").library("crowd.library").floor("floor.wkt").run()?;
//! let score = Compare::new("real.csv", "sim.csv").output("report.html").run()?;
//! println!("off by {:?} m", score.number("errors.path"));
//! # Ok::<(), flaneur::Error>(())
//! ```
//!
//! Work is spread over as many threads as rayon's current pool has, and their number never changes a result.

#![warn(missing_docs)]

#[macro_use]
mod commands;

mod api;
mod cli;
mod digest;
mod pipeline;
mod starters;
mod summary;
mod tasks;

pub use api::{
    AgentState, Comparison, Library, Model, Outcome, Part, Person, PersonId, Preset, ReplayErrors,
    Scenario, Score, Simulation, SimulationBuilder, Site, Snapshot, Track, Tracks, compare,
};
pub use commands::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, DataSet, DeriveDemand, Explain,
    ExportLayout, Featurize, Fetch, FundamentalDiagram, ImportLayout, Info, Ingest, MeasureCrowd,
    MeasurePaths, NodeLayout, Optimiser, OptimizeLayout, Report, ScoreLayout, ScoreTracking,
    Simulate, SimulateCameras, TestSurrogate, Tune, Venue, Verify,
};
pub use flaneur_base::{Error, Result};
pub use flaneur_formats::{DateOrder, DecimalMark, TimeUnit, Unit};
pub use pipeline::Pipeline;
pub use starters::{Demo, Init};
pub use summary::Summary;

/// For the program and the Python module alone. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::cli::{call, describe, main, simulation};
    pub use crate::tasks::perform_task;
}
