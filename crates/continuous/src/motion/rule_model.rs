//! What a motion model that needs no library must provide.

use std::fmt::Debug;

use flaneur_base::{Rng, Vec2};

use super::tunable::Tunable;
use super::view::View;

/// A motion model that follows rules. The type holds the model's parameters, and `Default` gives
/// their usual values. To add one, write its file in `rules/` and list it in `rules/mod.rs`.
pub trait RuleModel: Debug + Copy + Default + PartialEq {
    /// What the model keeps for each agent.
    type AgentState: Debug + Clone + Default;
    /// What the model works out once for a floor. All agents and threads share it.
    type FloorCache: Debug + Default;
    /// Working memory, one for each thread. It must not carry anything from call to call.
    type Scratch: Debug + Default;

    /// The numbers that users can set and calibrate.
    fn parameters(&mut self) -> Vec<Tunable<'_>>;

    /// The state of an agent who starts to move at `velocity`.
    fn start(_velocity: Vec2) -> Self::AgentState {
        Self::AgentState::default()
    }

    /// The agent's velocity for the next tick.
    fn next_velocity(&self, view: &View, walker: Walker<Self>) -> Vec2;
}

/// What a rule model has to work with for one agent, beside the view.
#[derive(Debug)]
pub struct Walker<'a, M: RuleModel> {
    /// The speed at which the agent would walk if it were alone, in m/s.
    pub desired_speed: f64,
    pub state: &'a mut M::AgentState,
    pub floor_cache: &'a M::FloorCache,
    pub scratch: &'a mut M::Scratch,
    /// The agent's random stream.
    pub rng: &'a mut Rng,
}
