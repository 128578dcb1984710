//! The continuous engine as an [`Engine`], with any activities.

use std::sync::Arc;

use flaneur_base::{Result, Vec2};
use flaneur_continuous::scenario::CheckedScenario;
use flaneur_continuous::{
    Activities, AgentSnapshot, ContinuousEngine, Models, Row, is_worth_threads,
};
use flaneur_geometry::WayFinder;
use flaneur_tracks::{Arrival, Id, Label};

use super::interface::{Engine, EngineOutcome, Status};

impl<A: Activities<Models> + 'static> Engine for ContinuousEngine<Models, A> {
    fn step(&mut self) -> Result<()> {
        Self::step(self)
    }

    fn skip_idle_time(&mut self) {
        Self::skip_idle_time(self);
    }

    fn take_rows(&mut self, buffer: &mut Vec<Row>) {
        Self::take_rows(self, buffer);
    }

    fn uses_threads(&self) -> bool {
        is_worth_threads(Self::agents(self).len())
    }

    fn has_ended(&self) -> bool {
        self.ending().is_some()
    }

    fn status(&self) -> Status {
        Status {
            now: self.now(),
            elapsed: self.elapsed(),
            tick: self.tick(),
            present: Self::agents(self).len(),
            waiting: self.waiting(),
            arrived: self.arrived(),
        }
    }

    fn agents(&self) -> Vec<AgentSnapshot> {
        Self::agents(self).collect()
    }

    fn labels(&self) -> Vec<Label> {
        Self::labels(self).to_vec()
    }

    fn outcome(&self) -> EngineOutcome {
        EngineOutcome::Continuous(Box::new(Self::outcome(self)))
    }

    fn unused_id(&self) -> Id {
        Self::unused_id(self)
    }

    fn add(&mut self, arrival: Arrival, stops_at_goal: bool) -> Result<()> {
        Self::add(self, arrival, stops_at_goal)
    }

    fn redirect(&mut self, id: &Id, goal: Vec2, stops_at_goal: bool) -> Result<()> {
        Self::redirect(self, id, goal, stops_at_goal)
    }

    fn remove(&mut self, id: &Id) -> Result<()> {
        Self::remove(self, id)
    }

    fn change_floor(
        &mut self,
        way_finder: Arc<dyn WayFinder>,
        scenario: Option<CheckedScenario>,
    ) -> Result<usize> {
        Self::change_floor(self, way_finder, scenario)
    }

    fn boxed_clone(&self) -> Box<dyn Engine> {
        Box::new(self.clone())
    }
}
