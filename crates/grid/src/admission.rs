//! Creates visitors when they are due, and lets them onto the floor when there is room.
//!
//! The *demand* says who comes. A *touring* visitor plans a tour of their own. A *listed* one comes
//! from a list of arrivals, and walks to one goal. A *row* is a written position of a visitor.

use std::collections::VecDeque;
use std::sync::Arc;

use flaneur_base::Weighted;
use flaneur_tracks::Id;
use rand::RngExt;

use crate::cells::{Cell, Direction};
use crate::demand::{GridDemand, People, PlacedArrival};
use crate::map::Map;
use crate::outcome::Itinerary;
use crate::random::named_stream;
use crate::rules::ROW_STEP;
use crate::state::GridState;
use crate::visitor::{Errand, ErrandTask, Visitor};

/// A visitor who enters more than this many seconds late counts as delayed.
const SHORTEST_DELAY: f64 = 1.0;
/// A listed arrival that is slower than this, in m/s, stands. Its pace, or desired speed, is then
/// drawn at random.
const STANDING_SPEED: f64 = 0.1;
/// The range that such a pace is drawn from, in m/s.
const DRAWN_PACES: std::ops::Range<f64> = 1.1..1.6;
/// The lowest pace of a listed arrival that is not standing, in m/s.
const LOWEST_LISTED_PACE: f64 = 0.5;

#[derive(Debug, Clone)]
pub(crate) struct Admission {
    demand: Arc<GridDemand>,
    seed: u64,
    /// When each of the demand's visitors is due, in seconds from the start and in rising order.
    due_times: Arc<[f64]>,
    /// How many of the demand's visitors have been created.
    created: usize,
    /// How many visitors were added besides the demand's, and when the last one was added.
    added: usize,
    last_added_time: f64,
    /// For each entrance, the visitors who wait there. They enter in order.
    waiting_at_entrances: Vec<VecDeque<usize>>,
    /// The visitors who wait for a start cell of their own. They do not wait for each other.
    waiting_at_starts: Vec<usize>,
    entrance_weights: Weighted<usize>,
    kind_weights: Weighted<usize>,
}

impl Admission {
    /// Fixes the time at which each visitor of the demand is due. Nobody is created yet.
    pub fn new(demand: Arc<GridDemand>, map: &Map, seed: u64) -> Self {
        let mut rng = named_stream("doors", seed);
        let mut due_times: Vec<_> = match &demand.people {
            People::Touring { count, entering_seconds } => {
                (0..*count).map(|_| entering_seconds * rng.random::<f64>()).collect()
            }
            People::Listed(list) => {
                list.iter().map(|placed| placed.arrival.time - demand.start_time()).collect()
            }
        };
        due_times.sort_by(f64::total_cmp);
        let entrance_widths = map.entrances.iter().map(|entrance| entrance.cells.len() as f64);
        let kind_shares = demand.kinds.iter().map(|kind| kind.share).enumerate();
        Self {
            seed,
            due_times: due_times.into(),
            created: 0,
            added: 0,
            last_added_time: 0.0,
            waiting_at_entrances: vec![VecDeque::new(); map.entrances.len()],
            waiting_at_starts: Vec::new(),
            entrance_weights: Weighted(entrance_widths.enumerate().collect()),
            kind_weights: Weighted(kind_shares.filter(|&(_, share)| share > 0.0).collect()),
            demand,
        }
    }

    /// When the last visitor is due, in seconds from the start.
    pub fn last_due_time(&self) -> f64 {
        self.due_times.last().map_or(0.0, |&time| time).max(self.last_added_time)
    }

    /// The number of visitors in the whole run, including those who are still to come.
    pub fn total_count(&self) -> usize {
        self.due_times.len() + self.added
    }

    pub fn waiting_count(&self) -> usize {
        self.waiting_at_entrances.iter().map(VecDeque::len).sum::<usize>()
            + self.waiting_at_starts.len()
    }

    /// Whether nobody is waiting to enter, and nobody is still to come.
    pub fn is_done(&self) -> bool {
        self.created == self.due_times.len() && self.waiting_count() == 0
    }

    /// Creates the visitors who are now due. Then it puts each waiting visitor on the floor, if
    /// there is room.
    pub fn admit(&mut self, state: &mut GridState) {
        // Visitors enter at the row time that is nearest to their due time, so that listed arrivals
        // are on time on average.
        let latest_due_time = state.elapsed() + 0.5 * ROW_STEP;
        while let Some(&due_time) = self.due_times.get(self.created)
            && due_time <= latest_due_time
        {
            if let People::Listed(list) = &self.demand.people {
                let visitor_index = self.create_listed(state, &list[self.created], due_time);
                self.waiting_at_starts.push(visitor_index);
            } else {
                let (entrance, visitor_index) = self.create_touring(state, due_time);
                self.waiting_at_entrances[entrance].push_back(visitor_index);
            }
            self.created += 1;
        }
        for (entrance, waiting) in self.waiting_at_entrances.iter_mut().enumerate() {
            while let Some(&visitor_index) = waiting.front()
                && enter_by_entrance(state, visitor_index, entrance)
            {
                waiting.pop_front();
            }
        }
        self.waiting_at_starts.retain(|&visitor_index| !enter_at_start(state, visitor_index));
    }

    /// Creates a visitor who is not in the demand. They enter at once if there is room.
    pub fn add(&mut self, state: &mut GridState, placed: &PlacedArrival) {
        self.added += 1;
        self.last_added_time = state.elapsed();
        let visitor_index = self.create_listed(state, placed, self.last_added_time);
        if !enter_at_start(state, visitor_index) {
            self.waiting_at_starts.push(visitor_index);
        }
    }

    /// Removes a visitor who is waiting to enter.
    pub fn remove(&mut self, visitor_index: usize) {
        self.waiting_at_starts.retain(|&other| other != visitor_index);
        for waiting in &mut self.waiting_at_entrances {
            waiting.retain(|&other| other != visitor_index);
        }
    }

    /// Creates a visitor who walks to one goal, and returns their index.
    fn create_listed(&self, state: &mut GridState, placed: &PlacedArrival, due_time: f64) -> usize {
        let PlacedArrival { arrival, start, goal } = placed;
        let mut rng = named_stream(&arrival.id.to_string(), self.seed);
        let speed = arrival.velocity.length();
        let pace = if speed < STANDING_SPEED {
            rng.random_range(DRAWN_PACES)
        } else {
            speed.max(LOWEST_LISTED_PACE)
        };
        let tour = vec![Errand { task: ErrandTask::Leave, cell: *goal }];
        let visitor =
            Visitor { due_time, ..Visitor::new(arrival.id.clone(), 0, rng, *start, tour) };
        self.register(state, visitor, pace)
    }

    /// Creates the next visitor with a random tour, and returns their entrance and their index.
    fn create_touring(&self, state: &mut GridState, due_time: f64) -> (usize, usize) {
        let id = Id::Number(self.created as i64 + 1);
        let mut rng = named_stream(&id.to_string(), self.seed);
        let entrance = self.entrance_weights.draw(&mut rng);
        let kind = self.kind_weights.draw(&mut rng);
        let pace = self.demand.kinds[kind].pace.draw(&mut rng);
        let wander_seconds = self.demand.kinds[kind].wander.draw(&mut rng);
        let tour = state.preferences[kind].draw_tour(&state.map, &state.rules, entrance, &mut rng);
        // One errand of each tour is to leave.
        let has_targets = tour.len() > 1;
        let visitor = Visitor {
            due_time,
            // A visitor who only crosses the mall does not wander.
            wander_seconds: if has_targets { wander_seconds } else { 0.0 },
            ..Visitor::new(id, kind, rng, state.map.entrances[entrance].cells[0], tour)
        };
        (entrance, self.register(state, visitor, pace))
    }

    /// Gives a new visitor their `pace` in m/s and their agility, adds them to `state`, and returns
    /// their index. If routes are kept, it also starts their itinerary.
    fn register(&self, state: &mut GridState, mut visitor: Visitor, pace: f64) -> usize {
        let kind = &self.demand.kinds[visitor.kind];
        // Nobody moves more than one cell in a tick.
        visitor.pace =
            state.metres_to_cells(pace * state.rules.pace).min(state.ticks_per_second as f32);
        visitor.speed = visitor.pace;
        visitor.agility = kind.agility;
        if let Some(itineraries) = &mut state.itineraries {
            itineraries.push(Itinerary {
                id: visitor.id.clone(),
                kind: kind.name.clone(),
                pace: f64::from(visitor.pace) * state.map.cell,
                agility: visitor.agility,
                legs: Vec::new(),
            });
        }
        state.visitors.push(visitor);
        state.visitors.len() - 1
    }
}

/// Tries the entrance's cells, starting at a random one. Returns whether the visitor entered.
fn enter_by_entrance(state: &mut GridState, visitor_index: usize, entrance: usize) -> bool {
    let cells = &state.map.entrances[entrance].cells;
    let first_tried = state.visitors[visitor_index].rng.random_range(0..cells.len());
    let (before, after) = cells.split_at(first_tried);
    let mut candidates = after.iter().chain(before).copied();
    let found = candidates.find(|&cell| has_room(state, cell, &Direction::ALL));
    let Some(cell) = found else { return false };
    enter(state, visitor_index, cell);
    true
}

/// Tries the visitor's start cell, and then its neighbours. Returns whether the visitor entered.
fn enter_at_start(state: &mut GridState, visitor_index: usize) -> bool {
    let start = state.visitors[visitor_index].cell;
    let neighbours = state.map.tiles[start].open_directions().map(|to| start + to.offset());
    let has_room_at = |&cell: &Cell| has_room(state, cell, &Direction::ORTHOGONAL);
    let found = [start].into_iter().chain(neighbours).find(has_room_at);
    let Some(cell) = found else { return false };
    enter(state, visitor_index, cell);
    true
}

/// Puts a waiting visitor on a free cell, counts their delay, and starts their first errand.
fn enter(state: &mut GridState, visitor_index: usize, cell: Cell) {
    let delay = state.elapsed() - state.visitors[visitor_index].due_time;
    if delay > SHORTEST_DELAY {
        state.counters.delays.add(delay);
    }
    state.visitors[visitor_index].entered_at = state.tick;
    state.enter_floor(visitor_index, cell);
    state.next_errand(visitor_index);
    let visitor = &mut state.visitors[visitor_index];
    visitor.heading = Direction::towards(visitor.aim() - cell);
}

/// Whether the cell is free, and nobody walks next to it in any of the `directions`.
fn has_room(state: &GridState, cell: Cell, directions: &[Direction]) -> bool {
    let mut neighbours = directions.iter().filter_map(|to| state.occupant(cell + to.offset()));
    state.is_free(cell) && neighbours.all(|other| state.visitors[other].is_standing())
}
