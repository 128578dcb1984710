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
//! Work is spread over rayon's current thread pool, whose size never changes a result.

#![warn(missing_docs)]

mod commands;
mod demo;
mod pipeline;
mod summary;

pub use commands::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, DeriveDemand, Explain,
    ExportLayout, Featurize, FundamentalDiagram, ImportLayout, Info, Ingest, MeasureCrowd,
    MeasurePaths, Model, NodeLayout, Optimiser, OptimizeLayout, Part, Preset, Report, ScoreLayout,
    ScoreTracking, Simulate, SimulateCameras, TestSurrogate, Tune, Venue, Verify,
};
pub use demo::Demo;
pub use flaneur_base::{Error, Result};
pub use flaneur_formats::{DateOrder, DecimalMark, TimeUnit, Unit};
pub use pipeline::Pipeline;
pub use summary::Summary;
