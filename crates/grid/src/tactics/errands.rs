//! Starting, finishing and giving up errands.
//!
//! An *errand* is one thing to do at one cell, and a *tour* is a visitor's errands. A *hold* is a
//! stop at an attractor: a shop, a window, a bench or a queue.

use rand::RngExt;

use crate::cells::Cell;
use crate::map::{AttractorForm, NONE};
use crate::random::random_cell;
use crate::state::GridState;
use crate::visitor::{Errand, ErrandTask};

/// How far a wandering visitor goes at a time, in metres.
const WANDER_REACH: f64 = 12.0;
/// How many random cells are tried to find a suitable one.
const TRIES: usize = 20;
/// An errand is given up after this many times its walking time, plus `DEADLINE_GRACE` seconds.
const DEADLINE_FACTOR: f64 = 6.0;
const DEADLINE_GRACE: f64 = 120.0;
/// A walk counts as at most this many seconds, since it is infinite if there is no way.
const LONGEST_WALK: f64 = 1e6;
/// A wandering visitor only chooses cells whose walking distance is at most this many times
/// `WANDER_REACH`.
const WANDER_DETOUR: f32 = 1.5;
/// How many free cells of an attractor a visitor compares.
const SPOTS_COMPARED: usize = 3;

impl GridState {
    /// Ends a stop whose time is up, which may start the next errand. A visitor who was pushed off
    /// their place in a queue is sent back to it. Returns whether the visitor may walk in this
    /// tick.
    pub fn pursue_errand(&mut self, visitor_index: usize) -> bool {
        let visitor = &mut self.visitors[visitor_index];
        match visitor.hold {
            Some(hold) if hold.until_tick > self.tick => false,
            Some(hold) => {
                visitor.hold = None;
                if hold.ends_errand {
                    self.next_errand(visitor_index);
                }
                true
            }
            // A visitor with no route is waiting, for example in a queue.
            None if visitor.route.is_empty() => {
                self.return_to_queue_place(visitor_index);
                false
            }
            None => true,
        }
    }

    /// Ends the current errand, whether it is done or not, and starts the next one.
    pub fn next_errand(&mut self, visitor_index: usize) {
        self.release_claim(visitor_index);
        let wander_errand =
            self.wander_target(visitor_index).map(|cell| Errand { task: ErrandTask::Wander, cell });
        let Some(next) = wander_errand.or_else(|| self.visitors[visitor_index].tour.pop()) else {
            return;
        };
        let approach_queue =
            |queue| Errand { task: ErrandTask::Approach(queue), cell: self.end_of_queue(queue) };
        // Which till is best, and where a queue ends, is only known now.
        let next = match next.task {
            ErrandTask::Pay(shop) => {
                let tills = self.map.attractors[shop].tills.iter().copied();
                tills.min_by_key(|&till| self.queues[till].load()).map_or(next, approach_queue)
            }
            ErrandTask::Approach(queue) if self.is_queue(queue) => approach_queue(queue),
            _ => next,
        };
        self.start_errand(visitor_index, next);
    }

    /// Makes `errand` the current one, and plans the route to it. It also ends any stop, sets the
    /// deadline, and chooses an escalator or stairs if one is needed.
    pub fn start_errand(&mut self, visitor_index: usize, errand: Errand) {
        let visitor = &self.visitors[visitor_index];
        let walking_seconds =
            f64::from(self.map.distance_between(visitor.cell, errand.cell) / visitor.pace);
        let deadline =
            self.tick_after(DEADLINE_GRACE + DEADLINE_FACTOR * walking_seconds.min(LONGEST_WALK));
        let ride = self.choose_ride(visitor_index, errand.cell);
        let visitor = &mut self.visitors[visitor_index];
        visitor.errand = errand;
        visitor.deadline = deadline;
        visitor.ride = ride;
        visitor.hold = None;
        // The seed decides which attractors the visitor stops at on the way.
        visitor.temptation_seed = visitor.rng.random();
        self.plan_route(visitor_index);
    }

    /// Frees all that a visitor has taken for the current errand: a spot, a server or a place in a queue.
    pub fn abandon_errand(&mut self, visitor_index: usize) {
        self.leave_link_queue(visitor_index);
        match self.visitors[visitor_index].errand.task {
            ErrandTask::Queue(queue) => self.leave_queue(visitor_index, queue),
            _ => self.release_claim(visitor_index),
        }
    }

    /// Does the errand's task. The visitor is at its cell, or near enough.
    pub(super) fn do_errand(&mut self, visitor_index: usize) {
        self.visitors[visitor_index].route.clear();
        let Errand { task, cell } = self.visitors[visitor_index].errand;
        match task {
            // `Pay` only gets here if the shop has no till. Otherwise `next_errand` replaced it.
            ErrandTask::Pass | ErrandTask::Wander | ErrandTask::Pay(_) => {
                self.next_errand(visitor_index)
            }
            ErrandTask::Leave => self.visitors[visitor_index].has_arrived = true,
            // The visitor waits here until the queue moves up.
            ErrandTask::Queue(_) => {}
            ErrandTask::Approach(queue) if self.is_queue(queue) => {
                self.join_queue(visitor_index, queue)
            }
            ErrandTask::Approach(attractor) => self.claim_spot(visitor_index, attractor),
            ErrandTask::Stay(attractor) | ErrandTask::Serve(attractor) => {
                let hold_time = self.map.attractors[attractor].hold_on(&self.map.tiles[cell]);
                let seconds = hold_time.draw(&mut self.visitors[visitor_index].rng);
                self.begin_hold(visitor_index, attractor, seconds, true);
            }
        }
    }

    fn is_queue(&self, attractor: usize) -> bool {
        self.map.attractors[attractor].form == AttractorForm::Queue
    }

    /// Frees the spot or the server that a visitor has claimed, if any.
    fn release_claim(&mut self, visitor_index: usize) {
        let Errand { task, cell } = self.visitors[visitor_index].errand;
        match task {
            ErrandTask::Stay(_) => self.is_claimed[cell] = false,
            ErrandTask::Serve(queue) => self.free_server(queue, cell),
            _ => {}
        }
    }

    /// Returns a random cell nearby to wander to. A visitor wanders after their last target, until
    /// their time for wandering is over.
    fn wander_target(&mut self, visitor_index: usize) -> Option<Cell> {
        let end_tick = self.tick_after(self.visitors[visitor_index].wander_seconds);
        let reach = self.metres_to_cells(WANDER_REACH) as i32;
        let (map, visitor) = (&*self.map, &mut self.visitors[visitor_index]);
        // One errand of each tour is to leave.
        let has_targets_left = visitor.tour.len() > 1;
        if has_targets_left {
            return None;
        }
        // The time for wandering starts with the first call that gets here.
        let wanders_until = *visitor.wanders_until.get_or_insert(end_tick);
        if self.tick >= wanders_until {
            return None;
        }
        let here = visitor.cell;
        let mut offset = || visitor.rng.random_range(-reach..=reach);
        let is_suitable = |&cell: &Cell| {
            map.tiles.get(cell).is_some_and(|tile| tile.region == map.tiles[here].region)
                && map.attractor_at(cell).is_none()
                && map.distances.estimate(here, cell) <= WANDER_DETOUR * reach as f32
        };
        (0..TRIES).map(|_| here + Cell::new(offset(), offset())).find(is_suitable)
    }

    /// Claims a free cell of the attractor, and walks to it. Of a few random cells, the visitor
    /// takes the one with the longest hold time, which favours the middle of an attractor from a
    /// picture. If no cell is free, the visitor goes on to their next errand.
    fn claim_spot(&mut self, visitor_index: usize, attractor: usize) {
        let (map, cells) = (&*self.map, &self.map.attractors[attractor].cells);
        let is_available = |&cell: &Cell| {
            // A cell's owner is the window, bench or queue on it. A plain cell of a shop has none.
            let owner = usize::from(map.tiles[cell].attractor);
            !self.is_claimed[cell] && (owner == attractor || owner == usize::from(NONE))
        };
        let rng = &mut self.visitors[visitor_index].rng;
        let candidates =
            (0..TRIES).map(|_| random_cell(cells, rng)).filter(is_available).take(SPOTS_COMPARED);
        let spot = candidates
            .max_by_key(|&cell| map.tiles[cell].hold)
            .or_else(|| cells.iter().copied().find(is_available));
        let Some(cell) = spot else {
            self.counters.turned_away[attractor] += 1;
            return self.next_errand(visitor_index);
        };
        self.is_claimed[cell] = true;
        self.start_errand(visitor_index, Errand { task: ErrandTask::Stay(attractor), cell });
    }
}
