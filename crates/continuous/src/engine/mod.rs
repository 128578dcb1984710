//! The continuous engine: one tick, and the rules for when a run is over.

mod edits;

use flaneur_base::{Result, Vec2};
use flaneur_geometry::Floor;
use flaneur_tracks::{Arrival, Id, Label};

use crate::activities::Activities;
use crate::motion::Motion;
use crate::outcome::{Ending, Outcome};
use crate::world::{Environment, Row, SLACK, World};

/// After this many seconds without progress by anyone, the crowd is deadlocked.
const DEADLOCK: f64 = 60.0;
/// A deadlocked run without a duration goes on if someone is due within this many seconds.
const LONGEST_WAIT: f64 = 3600.0;
/// A run without a duration ends at the latest this many seconds after anyone last entered.
const LONGEST_STAY: f64 = 86_400.0;

/// A crowd on a floor, at one moment. It owns all of its state, so a clone continues exactly as the
/// original does.
#[derive(Clone)]
pub struct ContinuousEngine<M: Motion, A: Activities<M>> {
    world: World<M, A::AgentActivity>,
    activities: A,
    /// People whom edits have added, and who wait for room to enter.
    added: Vec<AddedPerson<A::AgentActivity>>,
    /// The highest number that an edit has used as an id, or 0.
    highest_added_id: i64,
    duration: Option<f64>,
}

#[derive(Clone)]
struct AddedPerson<A> {
    arrival: Arrival,
    stops_at_goal: bool,
    activity: A,
}

/// What can be seen of one agent at one moment.
#[derive(Debug, Clone, PartialEq)]
pub struct AgentSnapshot {
    pub id: Id,
    pub position: Vec2,
    pub velocity: Vec2,
    pub goal: Vec2,
    pub is_standing: bool,
}

impl<M: Motion, A: Activities<M>> ContinuousEngine<M, A> {
    /// Lets in everyone who is due at the start. `duration` is in seconds from then.
    pub fn new(environment: Environment<M>, activities: A, duration: Option<f64>) -> Result<Self> {
        let world = World::new(environment, activities.start_time());
        let mut engine =
            Self { world, activities, added: Vec::new(), highest_added_id: 0, duration };
        engine.admit_record_and_direct()?;
        Ok(engine)
    }

    /// One tick: everyone moves, newcomers enter, all get a row, and the activities react.
    pub fn step(&mut self) -> Result<()> {
        self.world.advance();
        self.admit_record_and_direct()
    }

    fn admit_record_and_direct(&mut self) -> Result<()> {
        self.activities.admit(&mut self.world)?;
        self.admit_added(0);
        self.world.record(0);
        self.activities.direct(&mut self.world);
        Ok(())
    }

    /// Lets in each person of `self.added[first..]` who has room to enter.
    fn admit_added(&mut self, first: usize) {
        let has_entered = |person: &mut AddedPerson<A::AgentActivity>| {
            let agent = self.world.try_entering(&person.arrival, 0.0, person.activity.clone());
            let Some(agent) = agent else { return false };
            (agent.stops_at_goal, agent.is_directed_by_edits) = (person.stops_at_goal, true);
            agent.label = A::label_of(&person.activity);
            true
        };
        // `has_entered` lets a person in if it can. Those who got in are removed from the list.
        self.added.extract_if(first.., has_entered).for_each(drop);
    }

    /// If the floor is empty, moves the clock on so that the next tick is one at which someone is
    /// due.
    pub fn skip_idle_time(&mut self) {
        self.world.ticks = self.next_busy_tick() - 1;
    }

    /// Replaces the content of `buffer` by the rows that were made since the last call. The engine
    /// keeps no copy of them.
    pub fn take_rows(&mut self, buffer: &mut Vec<Row>) {
        buffer.clear();
        std::mem::swap(&mut self.world.rows, buffer);
    }

    /// Why the run is over, or `None` if it goes on.
    pub fn ending(&self) -> Option<Ending> {
        let (world, activities) = (&self.world, &self.activities);
        let due = activities.next_due();
        // The backlog is the people who are due, but have had no room to enter.
        let has_backlog = self.waiting() > 0;
        // An agent is settled if it stands, and nothing is to come that would move it on.
        let mut active =
            world.agents.iter().filter(|agent| !activities.is_settled(agent)).peekable();
        let is_at_rest = active.peek().is_none();
        // People who have settled permanently may block an entrance.
        let is_entrance_blocked = has_backlog && !world.agents.is_empty();
        let are_all_stalled =
            active.all(|agent| agent.stalled_ticks as f64 * world.tick >= DEADLOCK);
        let has_nobody_left_lately = world.elapsed() - world.last_exit >= DEADLOCK - SLACK;
        let is_locked =
            are_all_stalled && has_nobody_left_lately && (!is_at_rest || is_entrance_blocked);
        let time_limit = if self.duration.is_none() && due.is_none() {
            Some(world.last_entry + LONGEST_STAY)
        } else {
            self.duration
        };
        let is_past = |limit: f64| self.next_busy_tick() as f64 * world.tick > limit + SLACK;
        if is_at_rest && due.is_none() && !has_backlog {
            Some(if world.agents.is_empty() { Ending::AllArrived } else { Ending::Settled })
        } else if time_limit.is_some_and(is_past) {
            Some(if is_locked { Ending::Deadlock } else { Ending::TimeUp })
        } else {
            // A run with a duration is taken to its end, even if it is locked.
            let is_anyone_coming = due.is_some_and(|due| due < world.now() + LONGEST_WAIT);
            (is_locked && self.duration.is_none() && !is_anyone_coming).then_some(Ending::Deadlock)
        }
    }

    /// How the run has gone. If the run is not over yet, the ending is given as `TimeUp`.
    pub fn outcome(&self) -> Outcome {
        let world = &self.world;
        let ending = self.ending();
        let mut outcome = Outcome {
            ending: ending.unwrap_or(Ending::TimeUp),
            end: world.now(),
            people: world.added_ids.len(),
            not_entered: self.added.iter().map(|person| person.arrival.id.clone()).collect(),
            overloads: world.overload_watch.overloads(),
            ..world.outcome.clone()
        };
        for agent in &world.agents {
            match outcome.ending {
                Ending::Settled => outcome.settled += 1,
                _ => outcome.not_arrived.push(agent.id.clone()),
            }
            outcome.query_counts += M::query_counts(&agent.model_state);
        }
        let duration_if_ended = self.duration.filter(|_| ending.is_some());
        self.activities.complete(&mut outcome, duration_if_ended);
        outcome.not_arrived.sort();
        outcome.not_entered.sort();
        outcome
    }

    /// Everyone on the floor.
    pub fn agents(&self) -> impl ExactSizeIterator<Item = AgentSnapshot> {
        self.world.agents.iter().map(|agent| AgentSnapshot {
            id: agent.id.clone(),
            position: agent.position,
            velocity: agent.velocity,
            goal: agent.goal(),
            is_standing: agent.is_standing(),
        })
    }

    /// The time on the clock of the tracks.
    pub fn now(&self) -> f64 {
        self.world.now()
    }

    /// The seconds since the start.
    pub fn elapsed(&self) -> f64 {
        self.world.elapsed()
    }

    /// The length of a tick, in seconds.
    pub fn tick(&self) -> f64 {
        self.world.tick
    }

    /// How many have reached their last goal and left.
    pub fn arrived(&self) -> usize {
        self.world.outcome.arrived
    }

    /// How many are due, but have had no room to enter.
    pub fn waiting(&self) -> usize {
        self.activities.waiting() + self.added.len()
    }

    /// The labels that rows refer to by index.
    pub fn labels(&self) -> &[Label] {
        self.activities.labels()
    }

    pub fn floor(&self) -> &Floor {
        self.world.environment.way_finder.floor()
    }

    /// The next tick in which anything can happen.
    fn next_busy_tick(&self) -> u64 {
        let world = &self.world;
        let is_idle = world.agents.is_empty() && self.waiting() == 0;
        let tick_of = |due: f64| ((due - world.outcome.start - SLACK) / world.tick).ceil() as u64;
        let next_tick = world.ticks + 1;
        match self.activities.next_due() {
            Some(due) if is_idle => tick_of(due).max(next_tick),
            _ => next_tick,
        }
    }
}
