//! Queuing at tills and counters: first come, first served.
//!
//! A `queue` is the index of its attractor. A *server* is a cell where one visitor is served, and
//! an *errand* is one thing to do at one cell.

use crate::cells::Cell;
use crate::state::GridState;
use crate::visitor::{Errand, ErrandTask};

impl GridState {
    /// The cell where the next visitor to join would stand.
    pub(super) fn end_of_queue(&self, queue: usize) -> Cell {
        let places = &self.map.attractors[queue].places;
        let length = self.queues[queue].members.len();
        let is_full = length >= places.len();
        if is_full { places[places.len() - 1] } else { places[length] }
    }

    /// Joins a queue. A visitor who finds it full or too slow goes on to their next errand instead.
    pub(super) fn join_queue(&mut self, visitor_index: usize, queue: usize) {
        let length = self.queues[queue].members.len();
        // `rules.hold` is a factor on all times of stay and of service.
        let expected_wait = length as f64 * self.queues[queue].seconds_per_member * self.rules.hold;
        let is_full = length >= self.map.attractors[queue].places.len();
        if is_full || expected_wait > self.rules.longest_wait {
            self.counters.turned_away[queue] += 1;
            return self.next_errand(visitor_index);
        }
        self.visitors[visitor_index].waiting_since = Some(self.tick);
        self.queues[queue].members.push_back(visitor_index);
        self.advance_queue(queue);
    }

    /// Takes a visitor out of a queue before their turn. The people behind move up.
    pub(super) fn leave_queue(&mut self, visitor_index: usize, queue: usize) {
        self.visitors[visitor_index].waiting_since = None;
        self.queues[queue].members.retain(|&member| member != visitor_index);
        self.advance_queue(queue);
    }

    pub(super) fn free_server(&mut self, queue: usize, server: Cell) {
        self.queues[queue].idle_servers.push(server);
        self.advance_queue(queue);
    }

    /// If a visitor was pushed off their place in a queue, this sends them back when the place is
    /// free again.
    pub(super) fn return_to_queue_place(&mut self, visitor_index: usize) {
        let errand = self.visitors[visitor_index].errand;
        if matches!(errand.task, ErrandTask::Queue(_)) && self.is_free(errand.cell) {
            self.plan_route(visitor_index);
        }
    }

    /// Calls the first members to the idle servers, and counts their waits. The other members move
    /// up to their new places.
    fn advance_queue(&mut self, queue: usize) {
        while !self.queues[queue].members.is_empty()
            && let Some(server) = self.queues[queue].idle_servers.pop()
            && let Some(visitor_index) = self.queues[queue].members.pop_front()
        {
            let since = self.visitors[visitor_index].waiting_since.take().unwrap_or(self.tick);
            let waited = self.seconds_since(since);
            self.counters.queues[queue].waits.add(waited);
            self.start_errand(
                visitor_index,
                Errand { task: ErrandTask::Serve(queue), cell: server },
            );
        }
        for rank in 0..self.queues[queue].members.len() {
            let visitor_index = self.queues[queue].members[rank];
            let place = self.map.attractors[queue].places[rank];
            let errand = Errand { task: ErrandTask::Queue(queue), cell: place };
            if self.visitors[visitor_index].errand != errand {
                self.start_errand(visitor_index, errand);
            }
        }
    }
}
