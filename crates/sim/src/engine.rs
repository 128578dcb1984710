//! The loop over ticks.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use flaneur_base::{Result, Vec2};
use flaneur_perception::Crowd;
use flaneur_tracks::{Arrival, Id, to_microseconds};
use rayon::prelude::*;

use crate::agent::{Agent, Scene};
use crate::{Demand, Ending, Motion, Outcome, Peer};

/// The longest tick, in seconds.
const MAX_TICK: f64 = 0.1;
/// After this many seconds without progress by anyone, the crowd is deadlocked.
const DEADLOCK: f64 = 60.0;
/// An arrival waits while someone is nearer than this to its spot, in metres.
const ENTRY_ROOM: f64 = 0.25;
/// Times this close, in seconds, are one moment.
const SLACK: f64 = 1e-5;
/// Agents go to threads in batches of this many.
const BATCH: usize = 16;

/// Takes the tracks as they are made, so that none is held in memory.
pub trait Sink {
    fn row(&mut self, id: &Id, time: f64, position: Vec2) -> Result<()>;

    /// Called after each tick, with the seconds simulated and the number who have arrived.
    fn progress(&mut self, _elapsed: f64, _arrived: usize) {}
}

/// Runs until everyone has arrived, `duration` seconds after the first arrival, or a deadlock.
pub fn simulate<M: Motion>(
    demand: &Demand,
    motion: &M,
    seed: u64,
    duration: Option<f64>,
    sink: &mut impl Sink,
) -> Result<Outcome> {
    let mut run = Run::new(demand, motion, seed);
    let ending = loop {
        run.admit(sink)?;
        run.write(sink)?;
        run.dismiss();
        sink.progress(run.elapsed(), run.outcome.arrived);
        if let Some(ending) = run.ending(duration) {
            break ending;
        }
        run.freeze();
        run.advance();
    };
    Ok(run.finish(ending))
}

struct Run<'a, M: Motion> {
    demand: &'a Demand<'a>,
    motion: &'a M,
    seed: u64,
    ticks_per_step: usize,
    tick: f64,
    ticks: u64,
    coming: &'a [Arrival],
    waiting: Vec<&'a Arrival>,
    agents: Vec<Agent<'a, M>>,
    crowd: Crowd,
    peers: Vec<Peer>,
    /// One for each thread.
    scratch: Vec<Mutex<M::Scratch>>,
    outcome: Outcome,
}

impl<'a, M: Motion> Run<'a, M> {
    fn new(demand: &'a Demand, motion: &'a M, seed: u64) -> Self {
        let ticks_per_step = (motion.step() / MAX_TICK - SLACK).ceil() as usize;
        let (start, people) = (demand.arrivals[0].time, demand.arrivals.len());
        Self {
            demand,
            motion,
            seed,
            ticks_per_step,
            tick: motion.step() / ticks_per_step as f64,
            ticks: 0,
            coming: &demand.arrivals,
            waiting: Vec::new(),
            agents: Vec::new(),
            crowd: Crowd::default(),
            peers: Vec::new(),
            scratch: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
            outcome: Outcome { start, people, ..Outcome::default() },
        }
    }

    fn elapsed(&self) -> f64 {
        self.ticks as f64 * self.tick
    }

    fn now(&self) -> f64 {
        to_microseconds(self.outcome.start + self.elapsed())
    }

    /// Lets in whoever is due and has room.
    fn admit(&mut self, sink: &mut impl Sink) -> Result<()> {
        let (now, planner) = (self.now(), self.demand.planner);
        let (due, later) =
            self.coming.split_at(self.coming.partition_point(|a| a.time <= now + SLACK));
        let waited = self.waiting.len();
        self.coming = later;
        self.waiting.extend(due);
        if self.waiting.is_empty() {
            return Ok(());
        }
        self.freeze();
        let mut newcomers = Newcomers::default();
        for (place, arrival) in std::mem::take(&mut self.waiting).into_iter().enumerate() {
            // Who is due between two ticks enters on time, and has walked on a little since.
            let (delay, is_on_time) = (now - arrival.time, place >= waited);
            let late = if is_on_time && delay > SLACK { delay } else { 0.0 };
            let spot = Agent::<M>::entry_point(arrival, planner, late);
            let mut is_taken = newcomers.near(spot).any(|other| planner.floor().sees(spot, other));
            self.crowd.near(spot, ENTRY_ROOM, |_, other| {
                is_taken = is_taken || planner.floor().sees(spot, other.position);
            });
            let enter = || {
                Agent::enter(arrival, spot, (planner, self.motion), self.ticks_per_step, self.seed)
            };
            let Some(agent) = (!is_taken).then(enter).flatten() else {
                self.waiting.push(arrival);
                continue;
            };
            if late > 0.0 {
                sink.row(&arrival.id, arrival.time, rounded(arrival.position))?;
            } else if !is_on_time {
                self.outcome.delayed += 1;
                self.outcome.longest_delay = self.outcome.longest_delay.max(delay);
            }
            newcomers.add(spot);
            self.agents.push(agent);
        }
        Ok(())
    }

    fn write(&self, sink: &mut impl Sink) -> Result<()> {
        let now = self.now();
        self.agents
            .iter()
            .try_for_each(|agent| sink.row(&agent.arrival.id, now, rounded(agent.position)))
    }

    fn dismiss(&mut self) {
        for agent in self.agents.extract_if(.., |agent| agent.has_arrived) {
            self.outcome.arrived += 1;
            self.outcome.tally += M::tally(&agent.mind);
        }
    }

    fn ending(&self, duration: Option<f64>) -> Option<Ending> {
        let is_time_up =
            duration.is_some_and(|limit| self.next_tick() as f64 * self.tick > limit + SLACK);
        let is_stalled = |agent: &Agent<M>| agent.stalled as f64 * self.tick >= DEADLOCK;
        let is_locked = || !self.agents.is_empty() && self.agents.iter().all(is_stalled);
        if self.outcome.arrived == self.outcome.people {
            Some(Ending::AllArrived)
        } else if is_time_up {
            Some(if is_locked() { Ending::Deadlock } else { Ending::TimeUp })
        } else {
            // A duration is run to its end. Without one, give up unless someone is about to come.
            let is_expected = |arrival: &Arrival| arrival.time < self.now() + 60.0 * DEADLOCK;
            let is_hopeless = duration.is_none() && !self.coming.first().is_some_and(is_expected);
            (is_hopeless && is_locked()).then_some(Ending::Deadlock)
        }
    }

    /// Time in which the floor is empty is skipped.
    fn next_tick(&self) -> u64 {
        let next =
            self.coming.first().filter(|_| self.agents.is_empty() && self.waiting.is_empty());
        let due =
            |arrival: &Arrival| ((arrival.time - self.outcome.start - SLACK) / self.tick).ceil();
        next.map_or(0, |arrival| due(arrival) as u64).max(self.ticks + 1)
    }

    fn freeze(&mut self) {
        self.crowd.refill(self.agents.iter().map(|agent| agent.body(self.motion.step())));
        self.peers.clear();
        self.peers.extend(self.agents.iter().map(Agent::peer));
    }

    fn advance(&mut self) {
        self.ticks = self.next_tick();
        let Self { crowd, peers, scratch, motion, .. } = self;
        let hand = if self.seed.is_multiple_of(2) { 1.0 } else { -1.0 };
        let scene = Scene { planner: self.demand.planner, crowd, peers, tick: self.tick, hand };
        let advance = |(batch, agents): (usize, &mut [Agent<M>])| {
            let thread = rayon::current_thread_index().unwrap_or(0) % scratch.len();
            let mut scratch = scratch[thread].lock().unwrap_or_else(PoisonError::into_inner);
            for (me, agent) in (batch * BATCH..).zip(agents) {
                agent.advance(me, &scene, motion, &mut scratch);
            }
        };
        // Waking other threads costs more than a small crowd does.
        if self.agents.len() <= 2 * BATCH {
            advance((0, &mut self.agents));
        } else {
            self.agents.par_chunks_mut(BATCH).enumerate().for_each(advance);
        }
    }

    fn finish(self, ending: Ending) -> Outcome {
        let mut outcome = Outcome { ending, end: self.now(), ..self.outcome };
        for agent in &self.agents {
            outcome.not_arrived.push(agent.arrival.id.clone());
            outcome.tally += M::tally(&agent.mind);
        }
        outcome.not_entered =
            self.waiting.into_iter().chain(self.coming).map(|a| a.id.clone()).collect();
        outcome.not_arrived.sort();
        outcome.not_entered.sort();
        outcome
    }
}

/// Those who entered in this tick, and so are not in the frozen crowd yet.
#[derive(Default)]
struct Newcomers(HashMap<[i64; 2], Vec<Vec2>>);

impl Newcomers {
    fn cell(point: Vec2) -> [i64; 2] {
        (point / ENTRY_ROOM).floor().as_i64vec2().to_array()
    }

    fn add(&mut self, point: Vec2) {
        self.0.entry(Self::cell(point)).or_default().push(point);
    }

    fn near(&self, point: Vec2) -> impl Iterator<Item = Vec2> {
        let [x, y] = Self::cell(point);
        let cells = (0..9).filter_map(move |i| self.0.get(&[x + i % 3 - 1, y + i / 3 - 1]));
        cells.flatten().copied().filter(move |other| other.distance(point) <= ENTRY_ROOM)
    }
}

/// To a tenth of a millimetre, which keeps text files short.
fn rounded(position: Vec2) -> Vec2 {
    (position * 1e4).round() / 1e4 + 0.0
}
