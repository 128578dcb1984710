//! Moves a crowd over a floor, tick by tick.
//!
//! Glossary:
//! - *agent*: a simulated person who has entered and not yet reached their goal.
//! - *tick*: the engine's time step, at most 0.1 s. Tracks have one row per agent and tick.
//! - *step*: the time between two decisions of one agent: a whole number of ticks.
//! - *motion model*: gives an agent its next velocity, and nothing else.
//! - *wish*: the velocity that a model decided on, before its *guard* made room for others.
//!
//! The engine, not the model, sees to it that nobody crosses a wall and that no state is NaN.

mod agent;
mod demand;
mod engine;
mod motion;
mod outcome;

pub use demand::{Demand, MAX_ARRIVALS};
pub use engine::{Sink, simulate};
pub use motion::{Guard, Learned, Motion, Peer, Reynolds, Tally, View};
pub use outcome::{Ending, Outcome};
