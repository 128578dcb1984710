//! What one walker senses. Recorded people and simulated agents go through this same code.
//!
//! Glossary:
//! - *step*: the time between two samples of a walker.
//! - *target*: the next corner of the walker's route, or else its goal.
//! - *frame*: the walker's own axes: x points at the target, y to the left of that.
//! - *percept*: all that a walker senses at one moment, in its frame. It uses the past only.
//! - *situation*: avoidance while a collision threatens, and locomotion otherwise.

mod crowd;
mod environment;
mod frame;
mod lane;
mod memory;
mod neighbours;
mod opening;
mod percept;
mod senses;

pub use crowd::{Body, Crowd};
pub use environment::sight_lines;
pub use frame::Frame;
pub use memory::Memory;
pub use percept::{Percept, SECTORS, SLICES, Situation};
pub use senses::{Senses, Settings, Surroundings};
