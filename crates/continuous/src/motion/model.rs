//! What the engine asks of a motion model.

use flaneur_base::{Result, Rng, Vec2};
use flaneur_tracks::Arrival;
use serde::Serialize;

use super::view::View;

/// The time over which velocities are sensed, in seconds, unless a library says otherwise.
pub(super) const DEFAULT_STEP: f64 = 0.4;

/// Gives agents their next velocity, and does nothing else.
pub trait Motion: Clone + Send + Sync {
    /// What the model keeps for each agent.
    type AgentState: Clone + Send + Sync;
    /// Working memory, one for each thread. It must not carry anything from call to call.
    type Scratch: Default + Send;

    /// The time over which velocities are sensed, in seconds.
    fn step(&self) -> f64 {
        DEFAULT_STEP
    }

    /// Whether an agent decides once in a step, and not in every tick.
    fn decides_by_step(&self, _state: &Self::AgentState) -> bool {
        false
    }

    /// Refuses a person whom the model cannot move, such as one with an unknown gait.
    fn check(&self, _arrival: &Arrival) -> Result<()> {
        Ok(())
    }

    /// The state of an agent who enters.
    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Self::AgentState;

    /// The velocity that the agent wants until its next decision.
    fn decide(
        &self,
        view: &View,
        state: &mut Self::AgentState,
        rng: &mut Rng,
        scratch: &mut Self::Scratch,
    ) -> Vec2;

    /// Adjusts the `decided` velocity for the next tick. It is called in every tick.
    fn guard(&self, _: &View, _: &Self::AgentState, decided: Vec2, _: &mut Self::Scratch) -> Vec2 {
        decided
    }

    /// The speed at which an agent wants to walk, in m/s, if the model is sure of it.
    fn desired_speed(_state: &Self::AgentState) -> Option<f64> {
        None
    }

    /// Makes an agent forget how it has moved so far, and go on at `velocity`.
    fn restart(&self, _state: &mut Self::AgentState, _velocity: Vec2) {}

    /// Drops whatever the model has worked out about the floor, because the floor has changed.
    fn forget_floor(&mut self) {}

    fn query_counts(_state: &Self::AgentState) -> QueryCounts {
        QueryCounts::default()
    }
}

/// How often a library was asked, and how often it had nothing like the query.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct QueryCounts {
    pub queries: u64,
    /// No sample was near the query.
    pub far_queries: u64,
    /// The crowd around the agent was denser than in any sample.
    pub unseen_density_queries: u64,
    /// The agent was faster or slower than the people of all samples.
    pub unseen_speed_queries: u64,
}

impl std::ops::AddAssign for QueryCounts {
    fn add_assign(&mut self, other: Self) {
        self.queries += other.queries;
        self.far_queries += other.far_queries;
        self.unseen_density_queries += other.unseen_density_queries;
        self.unseen_speed_queries += other.unseen_speed_queries;
    }
}
