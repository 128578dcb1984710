//! Changes to a run between two ticks. An edit that is refused changes nothing.

use std::sync::Arc;

use flaneur_base::{Error, Result, Vec2, in_range};
use flaneur_geometry::WayFinder;
use flaneur_tracks::{Arrival, Id};

use super::{AddedPerson, ContinuousEngine};
use crate::activities::Activities;
use crate::motion::{Motion, WALL_MARGIN};
use crate::placement::{
    MAX_ARRIVALS, about_arrival, about_person, nearest_on_floor, onto_floor, place, unreachable,
};
use crate::scenario::CheckedScenario;

impl<M: Motion, A: Activities<M>> ContinuousEngine<M, A> {
    /// Returns an id that is one more than the highest numeric id so far.
    pub fn unused_id(&self) -> Id {
        Id::Number(self.highest_added_id.max(self.activities.highest_id()).saturating_add(1))
    }

    /// Lets someone enter now, or as soon as there is room. The arrival's time is ignored.
    pub fn add(&mut self, mut arrival: Arrival, stops_at_goal: bool) -> Result<()> {
        self.check_added(&mut arrival).map_err(|error| about_arrival(&arrival, error))?;
        let activity = self.activities.activity_of_added()?;
        self.world.added_ids.insert(arrival.id.clone());
        self.highest_added_id = self.highest_added_id.max(arrival.id.as_number().unwrap_or(0));
        let first_added = self.added.len();
        let first_agent = self.world.agents.len();
        self.added.push(AddedPerson { arrival, stops_at_goal, activity });
        // Only the new person tries to enter and gets a row, since no time has passed for the
        // others.
        self.admit_added(first_added);
        self.world.record(first_agent);
        Ok(())
    }

    /// Sends someone to another goal. From then on, the activities leave that person alone.
    pub fn redirect(&mut self, id: &Id, goal: Vec2, stops_at_goal: bool) -> Result<()> {
        let index = self.index_of(id)?;
        let way_finder = self.world.environment.way_finder.clone();
        let goal = onto_floor("goal", goal, way_finder.floor())?;
        let position = self.world.agents[index].position;
        // The way is checked first, so that a refusal leaves the agent with its activities.
        if !way_finder.can_reach(position, goal) {
            return Err(unreachable(position, goal));
        }
        let index = self.release(index)?;
        self.world.agents[index].send(&*way_finder, goal, stops_at_goal);
        Ok(())
    }

    /// Takes someone off the floor. That person does not count as arrived.
    pub fn remove(&mut self, id: &Id) -> Result<()> {
        let index = self.release(self.index_of(id)?)?;
        self.world.remove(index);
        Ok(())
    }

    /// Changes the run's floor to the floor of `way_finder`. Everyone plans a new way, and anyone
    /// who is no longer on the floor is moved to the nearest point of it. Returns how many were
    /// moved.
    pub fn change_floor(
        &mut self,
        way_finder: Arc<dyn WayFinder>,
        scenario: Option<CheckedScenario>,
    ) -> Result<usize> {
        // The work is done on a copy, so that an error leaves the run as it was.
        let mut changed = self.clone();
        let environment = Arc::make_mut(&mut changed.world.environment);
        environment.way_finder = way_finder.clone();
        environment.motion.forget_floor();

        let floor = way_finder.floor();
        let mut moved = 0;
        for agent in &mut changed.world.agents {
            let on_floor = nearest_on_floor(agent.position, floor).ok_or_else(|| {
                about_person(&agent.id, Error::new("there is no floor near", "check the new floor"))
            })?;
            if on_floor != agent.position {
                agent.position = floor.back_off(on_floor, WALL_MARGIN);
                agent.set_velocity(Vec2::ZERO, changed.world.tick);
                moved += 1;
            }
            agent.forget_walls();
            environment.motion.restart(&mut agent.model_state, agent.velocity);
            // The other agents get their new ways from the activities, below.
            if agent.is_directed_by_edits {
                agent.plan_again(&*way_finder)?;
            }
        }
        for AddedPerson { arrival, .. } in &mut changed.added {
            place(arrival, &*way_finder).map_err(|error| about_arrival(arrival, error))?;
        }
        changed.world.freeze();
        changed.activities.follow_new_floor(&mut changed.world, scenario)?;
        *self = changed;
        Ok(moved)
    }

    /// Refuses an arrival that cannot be added. A start or a goal just off the floor is moved onto
    /// it.
    fn check_added(&self, arrival: &mut Arrival) -> Result<()> {
        if self.is_known(&arrival.id) {
            return Err(Error::new("the id is used twice", "give each person their own id"));
        }
        in_range("the number of people", self.world.added_ids.len() + 1, 1..=MAX_ARRIVALS)?;
        place(arrival, &*self.world.environment.way_finder)?;
        self.world.environment.motion.check(arrival)
    }

    /// Hands an agent over from the activities to the edits. Returns its index afterwards.
    fn release(&mut self, index: usize) -> Result<usize> {
        if self.world.agents[index].is_directed_by_edits {
            return Ok(index);
        }
        let index = self.activities.release(&mut self.world, index)?;
        self.world.agents[index].is_directed_by_edits = true;
        Ok(index)
    }

    fn is_known(&self, id: &Id) -> bool {
        self.world.added_ids.contains(id) || self.activities.has_id(id)
    }

    /// The index of the agent with this id. The error says why that person is not on the floor.
    fn index_of(&self, id: &Id) -> Result<usize> {
        self.world.agents.iter().position(|agent| agent.id == *id).ok_or_else(|| {
            let why = if self.added.iter().any(|person| person.arrival.id == *id) {
                "is still waiting for room to enter"
            } else if self.outcome().not_entered.contains(id) {
                "has not entered yet"
            } else if self.is_known(id) {
                "has left"
            } else {
                "was never added"
            };
            Error::new(format!("person {} {why}", id.quoted()), "name someone who is on the floor")
        })
    }
}
