//! The typed interface: values in memory, and what can be done with them.
//!
//! Every item here must keep working in all later releases, so each wraps an internal type and
//! shows little of it. Positions are `[x, y]` in metres, and times are in seconds.

mod builder;
mod choices;
mod comparison;
mod extrapolation;
mod library;
mod notes;
mod person;
mod results;
mod scenario;
mod simulation;
mod site;
mod tracks;

/// Runs the example of the manual as a test.
#[cfg(doctest)]
#[doc = include_str!("../../../../docs/rust.md")]
struct Manual;

pub use builder::SimulationBuilder;
pub use choices::{Model, Part, Preset, WayFinding};
pub use comparison::{Comparison, ReplayErrors, Score, compare};
pub(crate) use extrapolation::extrapolation_reasons;
pub use library::Library;
pub use person::{Person, PersonId};
pub use results::{AgentState, Outcome, Overload, Snapshot};
pub use scenario::Scenario;
pub use simulation::Simulation;
pub use site::Site;
pub use tracks::{Track, Tracks};
