//! The typed scenario: reading it, changing it, writing it back, checking it, and deriving one from
//! a recording. `docs/scenarios.md` and `docs/grid.md` describe every key.
//!
//! A scenario goes through three steps:
//! 1. [`Scenario`] is plain data, from a file or from code. It knows no floor.
//! 2. [`Scenario::load`] builds its site, and gives a [`LoadedScenario`].
//! 3. [`LoadedScenario::check`] or [`LoadedScenario::mall`] checks the rest against that site, and
//!    gives what an engine runs.
//!
//! ```
//! use flaneur_scenario::{FloorSpec, Overrides, Scenario, ShapeSpec, SourceSpec};
//!
//! let mut scenario = Scenario::on(FloorSpec::outline(ShapeSpec::rectangle(0.0, 0.0, 20.0, 4.0)));
//! scenario.ground.zones.insert("west", ShapeSpec::rectangle(0.0, 0.0, 4.0, 4.0));
//! scenario.ground.zones.insert("east", ShapeSpec::rectangle(18.0, 0.0, 20.0, 4.0));
//! scenario.sources.push(SourceSpec::crowd("west", 12).going_to("east"));
//! assert!(scenario.to_toml()?.contains("count = 12"));
//!
//! let mut notes = Vec::new();
//! let loaded = scenario.load(&mut notes)?;
//! let planner = flaneur_geometry::Planner::new(&loaded.site().floor);
//! let (checked, _labels) = loaded.check(&planner, Overrides::default(), &mut notes)?;
//! assert_eq!(checked.expected(None), 12.0);
//! # Ok::<(), flaneur_base::Error>(())
//! ```
//!
//! Glossary:
//! - *spec*: the typed form of one table or value of a scenario. It refers to others by name.
//! - *node*: one value of a TOML file, with its key and its line. A *tree* is the node of a whole file.
//! - *place*: a zone, a door, or some spots.
//! - *target*: a place or a service.
//! - *gate*: an area where the people of a recording come and go.

mod any_site;
mod brief;
mod check;
mod demand;
mod ground;
mod layout;
mod limits;
mod loaded;
mod mall;
mod node;
mod numbers;
mod parameter_set;
mod parameters;
mod read;
mod spec;
mod store;
mod write;

pub use any_site::read_any_site;
pub use brief::{BRIEF_DURATIONS, read_brief, set_in_brief};
pub use demand::{Derived, MeanAndDeviation, derive};
pub use limits::{MAX_DURATION, MULTIPLES};
pub use loaded::{LoadedScenario, Overrides};
pub use mall::{Mall, USUAL_DURATION, read_agents, read_wall_picture};
pub use parameter_set::ParameterSet;
pub use parameters::ParameterValues;
pub use spec::*;
pub use store::is_scenario;
