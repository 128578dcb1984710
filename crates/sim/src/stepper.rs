//! A run that its caller moves on tick by tick, and adds people to and redirects in between.

use std::collections::HashSet;

use flaneur_base::{Error, Result, Vec2};
use flaneur_geometry::Planner;
use flaneur_tracks::{Arrival, Id, Tracks};

use crate::demand::{admitted, blame, place, unreachable};
use crate::engine::rounded;
use crate::timetable::entrant;
use crate::world::World;
use crate::{Collector, MAX_ARRIVALS, Models, Motion, Sink};

/// People who are added at a tick walk as the same arrivals of a whole run do.
pub struct Stepper<'a> {
    world: World<'a, Models, ()>,
    /// Whether the world was frozen since anyone last moved.
    is_frozen: bool,
    rows: Option<Collector>,
    /// For room to enter. Each with whether it is to stand at its goal.
    waiting: Vec<(Arrival, bool)>,
    ids: HashSet<Id>,
}

impl<'a> Stepper<'a> {
    pub fn new(planner: &'a Planner, models: &'a Models, seed: u64, keeps_tracks: bool) -> Self {
        Self {
            world: World::new(planner, models, seed, 0.0),
            is_frozen: false,
            rows: keeps_tracks.then(Collector::default),
            waiting: Vec::new(),
            ids: HashSet::new(),
        }
    }

    pub fn now(&self) -> f64 {
        self.world.now()
    }

    /// In seconds.
    pub fn tick(&self) -> f64 {
        self.world.tick
    }

    pub fn arrived(&self) -> usize {
        self.world.outcome.arrived
    }

    /// So far, if they are kept.
    pub fn tracks(&self) -> Option<Tracks> {
        self.rows.clone().map(|own| own.into_tracks(Vec::new()))
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// Each one's id, position, velocity and goal, and whether it stands there.
    pub fn agents(&self) -> impl Iterator<Item = (&Id, [Vec2; 3], bool)> {
        self.world
            .agents
            .iter()
            .map(|own| (&own.id, [own.position, own.velocity, own.route.goal()], own.is_standing()))
    }

    /// Enters now, or as soon as there is room.
    pub fn add(&mut self, mut arrival: Arrival, stays: bool) -> Result<()> {
        let mut check = || {
            if self.ids.contains(&arrival.id) {
                return Err(Error::new("the id is used twice", "give each person their own id"));
            }
            flaneur_base::in_range("the number of people", self.ids.len() + 1, 1..=MAX_ARRIVALS)?;
            place(&mut arrival, self.world.planner)?;
            self.world
                .motion
                .learned
                .iter()
                .try_for_each(|own| own.check_gait(arrival.gait.as_deref()))
        };
        check().map_err(|e| blame(&arrival, e))?;
        self.ids.insert(arrival.id.clone());
        let present = self.world.agents.len();
        self.admit(vec![(arrival, stays)]);
        self.record(present)
    }

    pub fn redirect(&mut self, id: &Id, goal: Vec2, stays: bool) -> Result<()> {
        let (planner, index) = (self.world.planner, self.index_of(id)?);
        let (agent, goal) = (&mut self.world.agents[index], admitted("goal", goal, planner)?);
        if agent.send(planner, goal, stays) {
            Ok(())
        } else {
            Err(unreachable(agent.position, goal))
        }
    }

    pub fn remove(&mut self, id: &Id) -> Result<()> {
        self.world.agents.remove(self.index_of(id)?);
        self.is_frozen = false;
        Ok(())
    }

    pub fn step(&mut self) -> Result<()> {
        self.world.ticks += 1;
        self.world.advance();
        self.is_frozen = false;
        let waiting = std::mem::take(&mut self.waiting);
        self.admit(waiting);
        self.record(0)?;
        self.world.dismiss(|own| own.has_arrived && !own.stops);
        Ok(())
    }

    fn admit(&mut self, people: Vec<(Arrival, bool)>) {
        for (arrival, stays) in people {
            if !std::mem::replace(&mut self.is_frozen, true) {
                self.world.freeze();
            }
            let Some(mut entrant) = entrant(&self.world, &arrival, 0.0) else {
                self.waiting.push((arrival, stays));
                continue;
            };
            let mind = self.world.motion.enter(&arrival, &mut entrant.rng);
            self.world.enter(entrant, mind, ());
            self.world.agents.last_mut().into_iter().for_each(|own| own.stops = stays);
        }
    }

    fn record(&mut self, first: usize) -> Result<()> {
        let (now, Some(rows)) = (self.now(), &mut self.rows) else { return Ok(()) };
        self.world.agents[first..]
            .iter()
            .try_for_each(|own| rows.row(&own.id, now, rounded(own.position), 0))
    }

    fn index_of(&self, id: &Id) -> Result<usize> {
        self.world.agents.iter().position(|own| own.id == *id).ok_or_else(|| {
            let why = match self.waiting.iter().any(|own| own.0.id == *id) {
                true => "is still waiting for room to enter",
                false if self.ids.contains(id) => "has left",
                false => "was never added",
            };
            Error::new(format!("person {} {why}", id.quoted()), "name someone who is on the floor")
        })
    }
}
