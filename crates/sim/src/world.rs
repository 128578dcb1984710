//! Everyone on the floor, and the clock.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

use flaneur_base::Vec2;
use flaneur_geometry::Planner;
use flaneur_perception::Crowd;
use flaneur_tracks::to_microseconds;
use rayon::prelude::*;

use crate::agent::{Agent, Entrant, Scene};
use crate::{Motion, Outcome, Peer};

/// The longest tick, in seconds.
const MAX_TICK: f64 = 0.1;
/// Times this close, in seconds, are one moment.
pub(crate) const SLACK: f64 = 1e-5;
/// Nobody is ever asked to keep more than this many metres from others on entering.
const MOST_ENTRY_ROOM: f64 = 0.5;
/// Agents go to threads in batches of this many.
const BATCH: usize = 16;

pub(crate) struct World<'a, M: Motion, R> {
    pub planner: &'a Planner,
    pub motion: &'a M,
    pub seed: u64,
    pub tick: f64,
    pub ticks: u64,
    /// The seconds that had passed when someone last entered, and last left.
    pub last_entry: f64,
    pub last_exit: f64,
    /// In order of entry.
    pub agents: Vec<Agent<M, R>>,
    /// As they were at the last freeze.
    pub crowd: Crowd,
    pub outcome: Outcome,
    ticks_per_step: usize,
    peers: Vec<Peer>,
    /// Those who entered since the last freeze, by cell.
    newcomers: HashMap<[i64; 2], Vec<Vec2>>,
    /// One for each thread.
    scratch: Vec<Mutex<M::Scratch>>,
}

impl<'a, M: Motion, R: Send> World<'a, M, R> {
    pub fn new(planner: &'a Planner, motion: &'a M, seed: u64, start: f64) -> Self {
        let ticks_per_step = (motion.step() / MAX_TICK - SLACK).ceil() as usize;
        Self {
            planner,
            motion,
            seed,
            tick: motion.step() / ticks_per_step as f64,
            ticks: 0,
            last_entry: 0.0,
            last_exit: 0.0,
            agents: Vec::new(),
            crowd: Crowd::default(),
            outcome: Outcome { start, ..Outcome::default() },
            ticks_per_step,
            peers: Vec::new(),
            newcomers: HashMap::new(),
            scratch: (0..rayon::current_num_threads()).map(|_| Mutex::default()).collect(),
        }
    }

    pub fn elapsed(&self) -> f64 {
        self.ticks as f64 * self.tick
    }

    pub fn now(&self) -> f64 {
        to_microseconds(self.outcome.start + self.elapsed())
    }

    /// Whether nobody is within `room` metres. Freeze first, once in the tick.
    pub fn has_room(&self, spot: Vec2, room: f64) -> bool {
        let is_in_the_way = |other: Vec2| self.planner.floor().sees(spot, other);
        let mut is_taken = false;
        self.crowd
            .near(spot, room, |_, other| is_taken = is_taken || is_in_the_way(other.position));
        let [x, y] = cell(spot);
        let cells = (0..9).filter_map(|i| self.newcomers.get(&[x + i % 3 - 1, y + i / 3 - 1]));
        !is_taken && !cells.flatten().any(|&own| own.distance(spot) <= room && is_in_the_way(own))
    }

    pub fn enter(&mut self, entrant: Entrant, mind: M::Mind, role: R) {
        self.last_entry = self.elapsed();
        self.newcomers.entry(cell(entrant.position)).or_default().push(entrant.position);
        self.agents.push(Agent::new(entrant, mind, role, self.tick, self.ticks_per_step));
    }

    /// Takes those off the floor who have arrived for good.
    pub fn dismiss(&mut self, mut is_done: impl FnMut(&Agent<M, R>) -> bool) {
        let elapsed = self.elapsed();
        for agent in self.agents.extract_if(.., |agent| is_done(agent)) {
            self.last_exit = elapsed;
            self.outcome.arrived += 1;
            self.outcome.tally += M::tally(&agent.mind);
        }
    }

    pub fn freeze(&mut self) {
        let step = self.motion.step();
        self.crowd.refill(self.agents.iter().map(|agent| agent.body(step)));
        self.peers.clear();
        self.peers.extend(self.agents.iter().map(Agent::peer));
        if !self.newcomers.is_empty() {
            self.newcomers = HashMap::new();
        }
    }

    /// Waking other threads costs more than a small crowd does.
    pub fn is_worth_threads(&self) -> bool {
        self.agents.len() > 2 * BATCH
    }

    /// Moves everyone by one tick.
    pub fn advance(&mut self) {
        self.freeze();
        let is_worth_threads = self.is_worth_threads();
        let Self { planner, crowd, peers, scratch, motion, .. } = self;
        let hand = if self.seed.is_multiple_of(2) { 1.0 } else { -1.0 };
        let scene = Scene { planner, crowd, peers, tick: self.tick, hand };
        let advance = |(batch, agents): (usize, &mut [Agent<M, R>])| {
            let thread = rayon::current_thread_index().unwrap_or(0) % scratch.len();
            let mut scratch = scratch[thread].lock().unwrap_or_else(PoisonError::into_inner);
            for (me, agent) in (batch * BATCH..).zip(agents) {
                agent.advance(me, &scene, motion, &mut scratch);
            }
        };
        if is_worth_threads {
            self.agents.par_chunks_mut(BATCH).enumerate().for_each(advance);
        } else {
            advance((0, &mut self.agents));
        }
    }
}

fn cell(point: Vec2) -> [i64; 2] {
    (point / MOST_ENTRY_ROOM).floor().as_i64vec2().to_array()
}
