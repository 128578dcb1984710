//! Learn a crowd simulator from recorded pedestrian tracks, and see how far to trust it.
//!
//! # Values in memory
//!
//! The typed interface has [`Tracks`], a [`Site`], a [`Scenario`], a [`Library`] and a
//! [`Simulation`]. This example learns from a recording, and lets the learned model walk the same
//! trips.
//!
//! ```
//! use flaneur::{Library, Simulation, Site, Tracks};
//!
//! let hall = Site::from_text("POLYGON ((0 0, 20 0, 20 10, 0 10, 0 0))")?;
//! // Five people cross the hall at 1.25 m/s. `Tracks::read` takes a real recording from a file.
//! let walk = |id: i64| {
//!     (0..30).map(move |i| (id, 0.4 * f64::from(i), [2.0 + 0.5 * f64::from(i), 1.5 * id as f64]))
//! };
//! let recording = Tracks::from_rows((1..=5).flat_map(walk))?;
//! let library = Library::learn([(&recording, &hall)])?;
//!
//! let mut simulation = Simulation::replay(&recording, &hall).library(&library).start()?;
//! assert_eq!(simulation.run()?.arrived, 5);
//! assert!(simulation.tracks()?.is_simulated());
//! # Ok::<(), flaneur::Error>(())
//! ```
//!
//! A simulation can also be stepped, edited and forked. [`compare`] scores it against a recording.
//!
//! # Commands
//!
//! Each command of the `flaneur` program is a type too: make it, set its options, and run it.
//! Commands read and write files, have all of the program's options, and return a [`Summary`].
//!
//! ```
//! use flaneur::{Model, ScoreTracking, Simulate};
//!
//! let folder = tempfile::tempdir()?;
//! let (arrivals, tracks) = (folder.path().join("arrivals.csv"), folder.path().join("sim.csv"));
//! std::fs::write(&arrivals, "id,t,x,y,vx,vy,goal_x,goal_y\n1,0,0,0,1.3,0,10,0\n")?;
//!
//! let summary = Simulate::from_arrivals(&arrivals, &tracks).model(Model::Orca).run()?;
//! assert_eq!(summary.number("arrived"), Some(1.0));
//! assert_eq!(ScoreTracking::new(&tracks, &tracks).run()?.number("idf1"), Some(1.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Work is spread over the threads of rayon's current pool. Their number never changes a result.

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
    AgentState, Comparison, Library, Model, Outcome, Overload, Part, Person, PersonId, Preset,
    ReplayErrors, Scenario, Score, Simulation, SimulationBuilder, Site, Snapshot, Track, Tracks,
    WayFinding, compare,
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
    pub use crate::cli::{OptionValue, call, describe, main};
    pub use crate::commands::{InMemory, Memory};
    pub use crate::tasks::perform_task;
}
