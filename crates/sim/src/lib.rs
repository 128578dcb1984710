//! Moves a crowd over a floor, tick by tick.
//!
//! Glossary:
//! - *agent*: a simulated person who has entered and not yet left.
//! - *tick*: the engine's time step, at most 0.1 s. Tracks have one row per agent and tick.
//! - *step*: the time over which velocities are sensed: a whole number of ticks.
//! - *director*: says who enters and where to go: a list of arrivals, or a scenario.
//! - *motion model*: gives an agent its next velocity, and nothing else.
//! - *pace*: the speed at which someone would go if left alone.
//! - *wish*: the velocity that a model decided on, before its *guard* made room for others.
//! - *party*: companions who enter, walk and leave together. Its first member decides.
//!
//! The engine, not the model, sees to it that nobody crosses a wall and that no state is NaN.

mod agent;
mod demand;
mod engine;
mod motion;
mod outcome;
pub mod scenario;
mod stepper;
mod timetable;
mod tuning;
mod world;

pub use demand::{Demand, MAX_ARRIVALS};
pub use engine::{Collector, Discard, Sink};
pub use motion::{
    Learned, Model, Models, Motion, Orca, Peer, Reynolds, Sensor, SensorRules, SocialForce, Tally,
    View,
};
pub use outcome::{Ending, Outcome};
pub use stepper::Stepper;
pub use timetable::simulate;
pub use tuning::{Knob, Tuning};

/// The hand-written kernel, for the benchmark that justifies it.
#[doc(hidden)]
pub mod kernels {
    pub use crate::motion::half_planes::{HalfPlane, Solver};
}
