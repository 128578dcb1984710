//! The interface between the engine and the part that decides what people do.

use flaneur_base::Result;
use flaneur_tracks::{Id, Label};

use crate::agent::Agent;
use crate::motion::Motion;
use crate::outcome::Outcome;
use crate::scenario::CheckedScenario;
use crate::world::World;

/// Says who enters, where they go and when they leave. It never moves anyone.
pub trait Activities<M: Motion>: Clone + Send {
    /// What it keeps for each agent.
    type AgentActivity: Clone + Send;

    /// The time at which the run starts.
    fn start_time(&self) -> f64;

    /// Lets in everyone who is due and has room.
    fn admit(&mut self, world: &mut World<M, Self::AgentActivity>) -> Result<()>;

    /// Gives new goals, and removes the agents who have finished.
    fn direct(&mut self, world: &mut World<M, Self::AgentActivity>);

    /// How many are due, but have had no room to enter.
    fn waiting(&self) -> usize;

    /// When the next person is due.
    fn next_due(&self) -> Option<f64>;

    /// Whether an agent stands, with nothing to come that would move it on.
    fn is_settled(&self, agent: &Agent<M, Self::AgentActivity>) -> bool {
        agent.is_standing()
    }

    /// The labels that rows refer to by index.
    fn labels(&self) -> &[Label] {
        &[]
    }

    /// The label of the first row of a person whom an edit adds.
    fn label_of(_activity: &Self::AgentActivity) -> u8 {
        0
    }

    /// Adds what only the activities know to an outcome. `duration` is the run's time limit. It is
    /// `None` if the run has no limit or is not over yet.
    fn complete(&self, outcome: &mut Outcome, duration: Option<f64>);

    /// Whether it has given this id to someone, or has reserved it for someone who is still to
    /// come.
    fn has_id(&self, id: &Id) -> bool;

    /// The highest number among those ids, or 0.
    fn highest_id(&self) -> i64;

    /// The activity of a person whom an edit adds.
    fn activity_of_added(&mut self) -> Result<Self::AgentActivity>;

    /// Stops directing the agent at `index`, and frees whatever it holds. Returns the index that
    /// the agent has afterwards.
    fn release(&mut self, _: &mut World<M, Self::AgentActivity>, index: usize) -> Result<usize> {
        Ok(index)
    }

    /// Gives the agents that it directs new ways, after the floor has changed. `scenario` is the
    /// run's scenario on the new floor, if the run has one.
    fn follow_new_floor(
        &mut self,
        world: &mut World<M, Self::AgentActivity>,
        scenario: Option<CheckedScenario>,
    ) -> Result<()>;
}
