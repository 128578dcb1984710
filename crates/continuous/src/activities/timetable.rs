//! The activities of a list of arrivals: each person enters on time, walks to a goal, and leaves.

use std::sync::Arc;

use flaneur_base::{Error, Result, counted};
use flaneur_geometry::WayFinder;
use flaneur_tracks::{Arrival, Id};
use rayon::prelude::*;

use super::interface::Activities;
use crate::motion::Motion;
use crate::outcome::Outcome;
use crate::placement::{MAX_ARRIVALS, about_arrival, place};
use crate::scenario::CheckedScenario;
use crate::world::{Row, SLACK, World};

/// Arrivals with distinct ids, each of whom can reach their goal. The default has nobody.
#[derive(Debug, Clone, Default)]
pub struct Timetable {
    /// In order of time.
    arrivals: Arc<Vec<Arrival>>,
    /// The index of the first arrival that is not due yet.
    next: usize,
    /// The indices of the arrivals that are due, and wait for room.
    waiting: Vec<usize>,
}

impl Timetable {
    /// Checks the arrivals. Starts and goals that lie just off the floor are moved onto it, and a
    /// note says so.
    pub fn new(
        mut arrivals: Vec<Arrival>,
        way_finder: &dyn WayFinder,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        if !(1..=MAX_ARRIVALS).contains(&arrivals.len()) {
            let cause = format!("there are {} arrivals", arrivals.len());
            return Err(Error::new(cause, format!("give from 1 to {MAX_ARRIVALS}")));
        }
        let check = |arrival: &mut Arrival| {
            place(arrival, way_finder).map_err(|error| about_arrival(arrival, error))
        };
        // The results are collected in order first, so the error is the same on any number of
        // threads.
        let moved: Vec<_> = arrivals.par_iter_mut().map(check).collect();
        let moved = moved.into_iter().sum::<Result<usize>>()?;
        if moved > 0 {
            let points = counted(moved, "start or goal point");
            notes.push(format!("moved {points} onto the floor from just outside"));
        }
        arrivals.sort_by(|a, b| a.id.cmp(&b.id));
        if let Some([_, second]) = arrivals.windows(2).find(|pair| pair[0].id == pair[1].id) {
            let error = Error::new("the id is used twice", "give each arrival its own id");
            return Err(about_arrival(second, error));
        }
        // The sort is stable, so arrivals at the same time stay in order of id.
        arrivals.sort_by(|a, b| a.time.total_cmp(&b.time));
        Ok(Self { arrivals: Arc::new(arrivals), ..Self::default() })
    }

    pub fn arrivals(&self) -> &[Arrival] {
        &self.arrivals
    }

    /// Refuses the first arrival that the motion model cannot move.
    pub fn check(&self, motion: &impl Motion) -> Result<()> {
        let check = |arrival| motion.check(arrival).map_err(|error| about_arrival(arrival, error));
        self.arrivals.iter().try_for_each(check)
    }

    /// The indices of the arrivals that have not entered.
    fn indices_not_entered(&self) -> Vec<usize> {
        self.waiting.iter().copied().chain(self.next..self.arrivals.len()).collect()
    }
}

impl<M: Motion> Activities<M> for Timetable {
    type AgentActivity = ();

    fn start_time(&self) -> f64 {
        self.arrivals.first().map_or(0.0, |arrival| arrival.time)
    }

    fn admit(&mut self, world: &mut World<M, ()>) -> Result<()> {
        // Arrivals with an index of `first_on_time` or higher became due in this tick. Earlier
        // arrivals have had to wait.
        let first_on_time = self.next;
        let now = world.now();
        self.next += self.arrivals[self.next..].partition_point(|next| next.time <= now + SLACK);
        self.waiting.extend(first_on_time..self.next);
        self.waiting.retain(|&index| {
            // A person who is due between two ticks enters on time, and has walked a little since.
            let arrival = &self.arrivals[index];
            let delay = now - arrival.time;
            let is_on_time = index >= first_on_time;
            let seconds_late = if is_on_time && delay > SLACK { delay } else { 0.0 };
            let has_entered = world.try_entering(arrival, seconds_late, ()).is_some();
            if has_entered && seconds_late > 0.0 {
                // This extra row makes the track begin at the arrival's own time and position.
                world.rows.push(Row::new(&arrival.id, arrival.time, arrival.position, 0));
            } else if has_entered && !is_on_time {
                world.outcome.count_delay(delay);
            } else if !has_entered {
                world.keep_waiting(arrival.position, delay);
            }
            !has_entered
        });
        Ok(())
    }

    fn direct(&mut self, world: &mut World<M, ()>) {
        world.dismiss(|agent| agent.is_done());
    }

    fn waiting(&self) -> usize {
        self.waiting.len()
    }

    fn next_due(&self) -> Option<f64> {
        self.arrivals.get(self.next).map(|arrival| arrival.time)
    }

    fn complete(&self, outcome: &mut Outcome, _: Option<f64>) {
        outcome.people += self.arrivals.len();
        let indices = self.indices_not_entered().into_iter();
        outcome.not_entered.extend(indices.map(|index| self.arrivals[index].id.clone()));
    }

    fn has_id(&self, id: &Id) -> bool {
        self.arrivals.iter().any(|arrival| arrival.id == *id)
    }

    fn highest_id(&self) -> i64 {
        self.arrivals.iter().filter_map(|arrival| arrival.id.as_number()).fold(0, i64::max)
    }

    fn activity_of_added(&mut self) -> Result<()> {
        Ok(())
    }

    fn follow_new_floor(
        &mut self,
        world: &mut World<M, ()>,
        _: Option<CheckedScenario>,
    ) -> Result<()> {
        let way_finder = &*world.environment.way_finder;
        for agent in world.agents.iter_mut().filter(|agent| !agent.is_directed_by_edits) {
            agent.plan_again(way_finder)?;
        }
        for index in self.indices_not_entered() {
            let arrival = &mut Arc::make_mut(&mut self.arrivals)[index];
            place(arrival, way_finder).map_err(|error| about_arrival(arrival, error))?;
        }
        Ok(())
    }
}
