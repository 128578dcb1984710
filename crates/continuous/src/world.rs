//! Everyone on the floor, and the clock.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, Mutex, PoisonError};

use flaneur_base::Vec2;
use flaneur_geometry::WayFinder;
use flaneur_perception::Crowd;
use flaneur_tracks::{Arrival, Id, to_microseconds};
use rayon::prelude::*;

use crate::agent::{Agent, Entrant, Frozen, JAM_SECONDS, Workspace};
use crate::bodies::{has_room_to_enter, movers_over_limit};
use crate::motion::{DeadlockRules, Motion, Movement, WALL_MARGIN};
use crate::outcome::Outcome;
use crate::overload::{Held, OverloadWatch};
use crate::random::Stream;

/// The longest tick, in seconds.
const MAX_TICK: f64 = 0.1;
/// Two times that are this close, in seconds, are the same moment.
pub(crate) const SLACK: f64 = 1e-5;
/// An arrival waits while someone is nearer than this to its start, in metres.
const ARRIVAL_CLEARANCE: f64 = 0.25;
/// Nobody further off than this many metres can keep someone from entering.
const ENTRY_RANGE: f64 = 2.0;
/// An agent among fewer people per m² than this cannot be over the limit of packing a tick later.
const SAFE_DENSITY: f64 = 2.5;
/// The floor is searched for jams about once in this many seconds.
const WATCH_INTERVAL: f64 = 1.0;
/// Agents go to threads in batches of this many.
const BATCH: usize = 16;

/// What a run works with. None of it changes as time passes.
#[derive(Debug, Clone)]
pub struct Environment<M> {
    pub way_finder: Arc<dyn WayFinder>,
    pub motion: M,
    pub deadlock: DeadlockRules,
    /// How firmly people keep to one side when they meet, from -1 (right) to 1 (left).
    pub passing_habit: f64,
    pub seed: u64,
}

impl<M> Environment<M> {
    /// Moves one person's preferred side towards the side that people keep to here.
    pub(crate) fn with_habit(&self, preferred_side: f64) -> f64 {
        (preferred_side + self.passing_habit).clamp(-1.0, 1.0)
    }

    /// The side that everyone steps to in a tie: 1 for left, -1 for right. Without a habit, the
    /// seed decides.
    fn passing_side(&self) -> f64 {
        let by_seed = if self.seed.is_multiple_of(2) { 1.0 } else { -1.0 };
        if self.passing_habit == 0.0 { by_seed } else { self.passing_habit.signum() }
    }
}

/// One position of one agent, as tracks have it.
#[derive(Debug, Clone, PartialEq)]
pub struct Row {
    pub id: Id,
    pub time: f64,
    pub position: Vec2,
    /// An index into the run's labels.
    pub label: u8,
}

impl Row {
    /// Rounds the position to a tenth of a millimetre, which keeps text files short.
    pub(crate) fn new(id: &Id, time: f64, position: Vec2, label: u8) -> Self {
        // Adding zero turns -0 into 0.
        Self { id: id.clone(), time, position: (position * 1e4).round() / 1e4 + 0.0, label }
    }
}

/// `A` is what the activities keep for each agent.
#[derive(Clone)]
pub struct World<M: Motion, A> {
    pub(crate) environment: Arc<Environment<M>>,
    /// The length of a tick, in seconds.
    pub(crate) tick: f64,
    /// How many ticks have passed.
    pub(crate) ticks: u64,
    /// The seconds that had passed when someone last entered.
    pub(crate) last_entry: f64,
    /// The seconds that had passed when someone last left.
    pub(crate) last_exit: f64,
    /// In order of entry.
    pub(crate) agents: Vec<Agent<M, A>>,
    /// The agents as they were when they were last *frozen*, which means copied by `freeze`.
    pub(crate) crowd: Crowd,
    /// The counts so far.
    pub(crate) outcome: Outcome,
    /// The rows that have not been taken yet.
    pub(crate) rows: Vec<Row>,
    /// The ids of everyone whom an edit has added.
    pub(crate) added_ids: HashSet<Id>,
    pub(crate) overload_watch: OverloadWatch,
    /// Where someone has long been waiting to enter, as of the last tick.
    blocked_entrances: Vec<Vec2>,
    ticks_per_step: usize,
    movements: Vec<Movement>,
    /// Whether anyone has moved, or been removed by an edit, since the agents were last frozen.
    is_crowd_stale: bool,
    /// The positions of the agents who have entered since the last `freeze`, by cell.
    newcomers: HashMap<[i64; 2], Vec<Vec2>>,
    scratch: ScratchPool<M>,
}

impl<M: Motion, A: Send> World<M, A> {
    /// Makes an empty world whose clock shows `start`. The motion model's step is split into equal
    /// ticks of at most `MAX_TICK`.
    pub(crate) fn new(environment: Environment<M>, start: f64) -> Self {
        let step = environment.motion.step();
        // `SLACK` keeps a rounding error from adding one more tick.
        let ticks_per_step = (step / MAX_TICK - SLACK).ceil() as usize;
        Self {
            environment: Arc::new(environment),
            tick: step / ticks_per_step as f64,
            ticks: 0,
            last_entry: 0.0,
            last_exit: 0.0,
            agents: Vec::new(),
            crowd: Crowd::default(),
            outcome: Outcome { start, ..Outcome::default() },
            rows: Vec::new(),
            added_ids: HashSet::new(),
            overload_watch: OverloadWatch::default(),
            blocked_entrances: Vec::new(),
            ticks_per_step,
            movements: Vec::new(),
            is_crowd_stale: true,
            newcomers: HashMap::new(),
            scratch: ScratchPool(Vec::new()),
        }
    }

    /// The seconds since the start.
    pub(crate) fn elapsed(&self) -> f64 {
        self.ticks as f64 * self.tick
    }

    /// The time on the clock of the tracks.
    pub(crate) fn now(&self) -> f64 {
        to_microseconds(self.outcome.start + self.elapsed())
    }

    /// Whether nobody is within `clearance` metres of a point, and the crowd there is not packed.
    /// People behind a wall do not count. If the frozen crowd is out of date, this freezes the agents again.
    pub(crate) fn has_room(&mut self, point: Vec2, clearance: f64) -> bool {
        if self.is_crowd_stale {
            self.freeze();
        }
        let is_in_sight = |other: Vec2| self.environment.way_finder.floor().sees(point, other);
        let mut is_taken = false;
        self.crowd.near(point, clearance, |_, other| {
            is_taken = is_taken || is_in_sight(other.position);
        });
        if is_taken {
            return false;
        }
        // Those who have just entered are not in the frozen crowd. They are looked for in the
        // 3 × 3 cells around the point.
        let [column, row] = cell(point);
        let cells = (0..9).filter_map(|i| {
            let (column_offset, row_offset) = (i % 3 - 1, i / 3 - 1);
            self.newcomers.get(&[column + column_offset, row + row_offset])
        });
        let is_too_near = |&other: &Vec2| other.distance(point) <= clearance && is_in_sight(other);
        let newcomers = Vec::from_iter(cells.flatten().copied());
        !newcomers.iter().any(is_too_near) && has_room_to_enter(&self.crowd, &newcomers, point)
    }

    /// Notes that someone has found no room to enter at `position` for `seconds`.
    pub(crate) fn keep_waiting(&mut self, position: Vec2, seconds: f64) {
        if seconds > JAM_SECONDS {
            self.blocked_entrances.push(position);
        }
    }

    /// Puts a new agent on the floor, without checking for room, and returns it.
    pub(crate) fn enter(
        &mut self,
        entrant: Entrant,
        model_state: M::AgentState,
        activity: A,
    ) -> &mut Agent<M, A> {
        self.last_entry = self.elapsed();
        self.newcomers.entry(cell(entrant.position)).or_default().push(entrant.position);
        let index = self.agents.len();
        self.agents.push(Agent::new(
            entrant,
            model_state,
            activity,
            self.tick,
            self.ticks_per_step,
        ));
        &mut self.agents[index]
    }

    /// Lets an arrival enter, if there is room. An arrival that was due `seconds_late` ago, between
    /// two ticks, enters where it would have walked to by now.
    pub(crate) fn try_entering(
        &mut self,
        arrival: &Arrival,
        seconds_late: f64,
        activity: A,
    ) -> Option<&mut Agent<M, A>> {
        let Arrival { position: start, velocity, .. } = *arrival;
        let floor = self.environment.way_finder.floor();
        let position = if seconds_late > 0.0 {
            floor.slide(start, start + velocity * seconds_late, WALL_MARGIN)
        } else {
            start
        };
        if !self.has_room(position, ARRIVAL_CLEARANCE) {
            return None;
        }
        let Environment { way_finder, motion, seed, .. } = &*self.environment;
        let Stream { mut rng, preferred_side } = Stream::named(&arrival.id.to_string(), *seed);
        let preferred_side = self.environment.with_habit(preferred_side);
        let way = way_finder.plan(start, arrival.goal, preferred_side)?;
        let model_state = motion.enter(arrival, &mut rng);
        let id = arrival.id.clone();
        let entrant = Entrant { id, position, velocity, way, preferred_side, rng };
        Some(self.enter(entrant, model_state, activity))
    }

    /// Removes each agent for whom `has_left` is true, and counts it as arrived.
    pub(crate) fn dismiss(&mut self, mut has_left: impl FnMut(&Agent<M, A>) -> bool) {
        let elapsed = self.elapsed();
        for agent in self.agents.extract_if(.., |agent| has_left(agent)) {
            self.last_exit = elapsed;
            self.outcome.arrived += 1;
            self.outcome.query_counts += M::query_counts(&agent.model_state);
        }
    }

    /// Takes one agent off the floor, without counting it as arrived.
    pub(crate) fn remove(&mut self, index: usize) {
        self.outcome.query_counts += M::query_counts(&self.agents.remove(index).model_state);
        self.is_crowd_stale = true;
    }

    /// Adds a row at the present time for each agent whose index is `first` or higher.
    pub(crate) fn record(&mut self, first: usize) {
        let now = self.now();
        let row = |agent: &Agent<M, A>| Row::new(&agent.id, now, agent.position, agent.label);
        self.rows.extend(self.agents[first..].iter().map(row));
    }

    /// Copies what others can see of each agent, so that all agents can move at once.
    pub(crate) fn freeze(&mut self) {
        let step = self.environment.motion.step();
        self.crowd.refill(self.agents.iter().map(|agent| agent.body(step)));
        self.movements.clear();
        self.movements.extend(self.agents.iter().map(Agent::movement));
        if !self.newcomers.is_empty() {
            self.newcomers = HashMap::new();
        }
        self.is_crowd_stale = false;
    }

    /// Moves the clock and everyone by one tick.
    pub(crate) fn advance(&mut self) {
        self.ticks += 1;
        self.freeze();
        self.scratch.0.resize_with(rayon::current_num_threads(), Mutex::default);
        let Self { environment, crowd, movements, scratch: ScratchPool(scratch), .. } = self;
        let frozen = Frozen {
            floor: environment.way_finder.floor(),
            crowd,
            movements,
            deadlock: &environment.deadlock,
            tick: self.tick,
            passing_side: environment.passing_side(),
            passing_habit: environment.passing_habit,
        };
        let advance_batch = |(batch, agents): (usize, &mut [Agent<M, A>])| {
            // Each thread has its own working memory, so the lock does not make it wait.
            let thread = rayon::current_thread_index().unwrap_or(0) % scratch.len();
            let mut scratch = scratch[thread].lock().unwrap_or_else(PoisonError::into_inner);
            for (me, agent) in (batch * BATCH..).zip(agents) {
                agent.advance(me, &frozen, &environment.motion, &mut scratch);
            }
        };
        if is_worth_threads(self.agents.len()) {
            self.agents.par_chunks_mut(BATCH).enumerate().for_each(advance_batch);
        } else {
            advance_batch((0, &mut self.agents));
        }
        self.is_crowd_stale = true;
        self.take_back_overpacking();
        self.watch_for_jams();
    }

    /// Takes back the moves that have packed a crowd past its limit. That can leave someone else
    /// over the limit, so it is repeated. At worst everyone is back where they were.
    fn take_back_overpacking(&mut self) {
        let is_suspect = |agent: &Agent<M, A>| agent.packing.density > SAFE_DENSITY;
        while self.agents.iter().any(is_suspect) {
            self.freeze();
            let suspects = (0..self.agents.len()).filter(|&index| is_suspect(&self.agents[index]));
            let before = |index: usize| self.agents[index].previous_position();
            let movers = movers_over_limit(&self.crowd, before, suspects);
            // The activities may yet remove agents or give them new goals.
            self.is_crowd_stale = true;
            if movers.is_empty() {
                break;
            }
            movers.into_iter().for_each(|index| self.agents[index].take_back_move());
        }
    }

    fn watch_for_jams(&mut self) {
        let interval_ticks = (WATCH_INTERVAL / self.tick).round();
        if self.ticks.is_multiple_of(interval_ticks as u64) {
            let held = self.agents.iter().filter_map(|agent| agent.held(self.tick));
            let waiting =
                self.blocked_entrances.iter().map(|&position| Held { position, density: 0.0 });
            self.overload_watch.observe(
                self.now(),
                interval_ticks * self.tick,
                held.chain(waiting),
            );
        }
        self.blocked_entrances.clear();
    }
}

/// Whether a crowd is large enough for threads. Waking them costs more than moving a small crowd.
pub fn is_worth_threads(agents: usize) -> bool {
    agents > 2 * BATCH
}

/// Working memory for each thread. It carries nothing from tick to tick, so a clone starts empty.
struct ScratchPool<M: Motion>(Vec<Mutex<Workspace<M>>>);

impl<M: Motion> Clone for ScratchPool<M> {
    fn clone(&self) -> Self {
        Self(Vec::new())
    }
}

/// The column and the row of the cell under which a newcomer at `point` is filed.
fn cell(point: Vec2) -> [i64; 2] {
    (point / ENTRY_RANGE).floor().as_i64vec2().to_array()
}
