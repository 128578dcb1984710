//! One simulation, on either engine: how it is set up, the loop over its ticks, and its edits.
//!
//! Commands, calibration, verification and the typed interface all take the same three steps:
//! 1. A [`Setup`] says what to simulate.
//! 2. [`Setup::check`] refuses what is wrong, and gives a [`CheckedSetup`].
//! 3. [`CheckedSetup::start`] gives a [`Simulation`] for a seed, as often as is wanted.
//!
//! Glossary:
//! - *engine*: what moves people. It is the continuous engine with a motion model, or the grid.
//! - *sink*: what takes the rows of the tracks as they are made.
//! - *edit*: a change between two ticks, such as adding a person or changing the site.
//! - *fork*: a clone of a simulation. It goes on exactly as the original does, until one is edited.
//!
//! ```
//! use flaneur_scenario::Scenario;
//! use flaneur_simulation::{Collector, Setup, Until};
//!
//! let text = r#"
//!     model = "orca"
//!     floor.outline = [0, 0, 12, 4]
//!     zones = { west = [0, 0, 3, 4], east = [11, 0, 12, 4] }
//!     sources = [{ at = "west", to = "east", count = 10 }]
//! "#;
//! let mut notes = Vec::new();
//! let scenario = Scenario::parse(text, None)?.load(&mut notes)?;
//! let mut simulation = Setup::of_scenario(scenario, None, None, &mut notes)?.check(&mut notes)?.start(1)?;
//! let mut collector = Collector::default();
//! simulation.run(Until::End, &mut collector)?;
//! assert_eq!(collector.into_tracks(simulation.labels()).tracks.len(), 10);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod arrivals;
mod checked;
mod engine;
mod setup;
mod simulation;
mod sink;

pub use arrivals::{Arrivals, arrivals_to_replay};
pub use checked::{CheckedSetup, DEFAULT_SEED};
pub use engine::{EngineOutcome, Status};
pub use setup::{
    GridOptions, LearnedVariant, Setup, for_grid_alone, for_learned_alone, missing_library,
};
pub use simulation::{Simulation, Until};
pub use sink::{Collector, Discard, Sink};
