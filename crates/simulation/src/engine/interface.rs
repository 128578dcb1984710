//! What a simulation asks of its engine.

use std::sync::Arc;

use flaneur_base::{Result, Vec2};
use flaneur_continuous::scenario::CheckedScenario;
use flaneur_continuous::{AgentSnapshot, Outcome, Row};
use flaneur_geometry::WayFinder;
use flaneur_grid::GridOutcome;
use flaneur_tracks::{Arrival, Id, Label};

/// A crowd at one moment, which can be moved on by a tick. The rows of that moment are already
/// made. A *row* is the position of one person at one time.
pub(crate) trait Engine: Send {
    fn step(&mut self) -> Result<()>;

    /// If the floor is empty, skips time so that someone is due at the next tick.
    fn skip_idle_time(&mut self) {}

    /// Replaces the contents of `buffer` with the rows that were made since the last call.
    fn take_rows(&mut self, buffer: &mut Vec<Row>);

    /// Whether the next tick runs on several threads. If it does not, waking a thread only to write
    /// rows costs more time than it saves.
    fn uses_threads(&self) -> bool {
        false
    }

    fn has_ended(&self) -> bool;

    fn status(&self) -> Status;

    fn agents(&self) -> Vec<AgentSnapshot>;

    /// The labels that rows refer to by index. A label names a person's kind and state.
    fn labels(&self) -> Vec<Label>;

    fn outcome(&self) -> EngineOutcome;

    /// The number after the highest id so far.
    fn unused_id(&self) -> Id;

    fn add(&mut self, arrival: Arrival, stops_at_goal: bool) -> Result<()>;

    fn redirect(&mut self, id: &Id, goal: Vec2, stops_at_goal: bool) -> Result<()>;

    fn remove(&mut self, id: &Id) -> Result<()>;

    /// Goes on with another floor. Returns how many people had to be moved onto it.
    fn change_floor(
        &mut self,
        way_finder: Arc<dyn WayFinder>,
        scenario: Option<CheckedScenario>,
    ) -> Result<usize>;

    fn boxed_clone(&self) -> Box<dyn Engine>;
}

impl Clone for Box<dyn Engine> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}

/// The clock of a simulation, and how many people are where.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Status {
    /// The time on the clock of the tracks, in seconds.
    pub now: f64,
    /// The seconds since the start.
    pub elapsed: f64,
    /// The length of a tick, in seconds.
    pub tick: f64,
    /// How many are on the floor.
    pub present: usize,
    /// How many are due, but have had no room to enter.
    pub waiting: usize,
    /// How many have reached their last goal and left.
    pub arrived: usize,
}

/// How a run has gone. The two engines measure different things.
#[derive(Debug, Clone)]
pub enum EngineOutcome {
    Continuous(Box<Outcome>),
    Grid(Box<GridOutcome>),
}
