//! The continuous engine: it moves a crowd over a floor, tick by tick.
//!
//! It has three parts that can be replaced. [`Activities`] say what people do, a way finder of the geometry crate says
//! where they aim, and a [`Motion`] model gives their next velocity. The engine, not the model,
//! sees to it that nobody crosses a wall, that bodies keep apart, and that no position is NaN.
//!
//! Glossary:
//! - *agent*: a simulated person who has entered and not yet left.
//! - *tick*: the engine's time step, at most 0.1 s. Tracks have one row per agent and tick.
//! - *step*: the time over which velocities are sensed. It is a whole number of ticks.
//! - *desired speed*: the speed at which someone would go if left alone. Files call it `pace`.
//! - *guard*: the part of a motion model that adjusts a decided velocity in every tick.
//! - *stalled*: coming no nearer to the goal. A stalled agent may *squeeze* past the people in its way.
//! - *overload*: a place where people are held in a jam for some time.
//! - *party*: people who enter, walk and leave together. Its *leader* decides for the *companions*.
//! - *edit*: a change from outside between two ticks, such as adding or redirecting a person.
//!
//! ```
//! use std::sync::Arc;
//!
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, LaneFinder};
//! use flaneur_continuous::{ContinuousEngine, Environment, Model, Models, Timetable, Tuning};
//! use flaneur_tracks::{Arrival, Id};
//!
//! let Tuning { rules, deadlock, .. } = Tuning::default();
//! let way_finder = Arc::new(LaneFinder::on(&Floor::open()));
//! let motion = Models::new(Model::Orca, rules, None);
//! let environment = Environment { way_finder, motion, deadlock, passing_habit: 0.0, seed: 1 };
//! let mut engine = ContinuousEngine::new(environment, Timetable::default(), None)?;
//! let (id, position, velocity, goal) = (Id::Number(1), Vec2::ZERO, Vec2::X, Vec2::X * 5.0);
//! engine.add(Arrival { id, time: 0.0, position, velocity, goal, gait: None, line: None }, false)?;
//! while engine.ending().is_none() {
//!     engine.step()?;
//! }
//! assert!(engine.arrived() == 1 && (4.5..5.0).contains(&engine.now()));
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod activities;
mod agent;
mod bodies;
mod engine;
mod motion;
mod outcome;
mod overload;
mod placement;
mod random;
pub mod scenario;
mod statistics;
mod tuning;
mod world;

pub use activities::{Activities, Script, Timetable};
pub use bodies::LEAST_DISTANCE;
pub use engine::{AgentSnapshot, ContinuousEngine};
pub use motion::{
    DeadlockRules, Learned, Model, Models, Motion, Movement, Neighbour, QueryCounts, RuleModel,
    RuleSet, Tunable, View, Walker,
};
pub use outcome::{Ending, Outcome};
pub use overload::Overload;
pub use placement::MAX_ARRIVALS;
pub use statistics::{Durations, ServiceFigures, Statistics};
pub use tuning::{Parameter, Routing, Tuning};
pub use world::{Environment, Row, is_worth_threads};

/// The hand-written kernel, for the benchmark that justifies it.
#[doc(hidden)]
pub mod kernels {
    pub use crate::motion::half_planes::{Encounter, HalfPlane, Solver};
}
