//! What one walker senses. Recorded people and simulated agents go through this same code.
//!
//! Glossary:
//! - *step*: the time between two samples of a walker.
//! - *target*: the point that way-finding tells the walker to aim at.
//! - *frame*: the walker's own axes: x points at the target, y to the left of that.
//! - *percept*: all that a walker senses at one moment, in its frame. It uses the past only.
//! - *situation*: avoidance while a collision threatens, and locomotion otherwise.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, Planner, WayFinder};
//! use flaneur_perception::{Body, Crowd, Memory, Senses, Settings, Surroundings};
//!
//! let (floor, goal) = (Floor::open(), Vec2::new(9.0, 0.0));
//! let mut crowd = Crowd::default();
//! crowd.refill([0.0, 1.5].map(|x| Body { position: Vec2::new(x, 0.0), velocity: Vec2::X, goal }));
//! let aim = Planner::new(&floor).plan(Vec2::ZERO, goal, 1.0).unwrap().aim();
//! let surroundings = Surroundings { floor: &floor, crowd: &crowd, me: 0, aim: &aim };
//! let (percept, _) =
//!     Senses::default().perceive(&Settings::default(), &surroundings, &mut Memory::default());
//! assert_eq!((percept.speed, percept.headway), (1.0, 1.5));
//! ```

mod crowd;
mod environment;
mod frame;
mod memory;
mod neighbours;
mod opening;
mod percept;
mod senses;
mod settings;
mod surroundings;
mod traffic;

pub use crowd::{Body, Crowd};
pub use environment::sight_lines;
pub use frame::Frame;
pub use memory::Memory;
pub use percept::{Percept, SECTORS, SLICES, Situation};
pub use senses::Senses;
pub use settings::Settings;
pub use surroundings::Surroundings;
pub use traffic::CrowdAround;
