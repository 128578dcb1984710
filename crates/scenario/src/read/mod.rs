//! Turns a tree into a typed scenario. All keys and all ranges are checked here, and no floor is needed.
//!
//! A scenario is read in two parts. The *site part* is what the floor and its places are built from.
//! The *activity part* is the rest: services, kinds, sources and so on. A command that only wants the
//! floor of a scenario is not stopped by a fault in its activity part.

mod ground;
mod people;
mod reader;
mod scenario;

pub(crate) use reader::{EngineChoice, SpecReader};
pub(crate) use scenario::{engine_of, read_activities, read_all, read_site_part};
