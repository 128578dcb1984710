//! Lines at tills and counters: first come, first served.

use std::collections::VecDeque;

use crate::Attractor;
use crate::cells::Cell;
use crate::visitor::{Errand, Task};
use crate::world::World;

#[derive(Debug)]
pub(crate) struct Queue {
    pub members: VecDeque<usize>,
    /// The servers that have no customer.
    idle: Vec<Cell>,
    /// How much longer each one in line makes the wait.
    seconds_each: f64,
}

impl Queue {
    pub fn new(attractor: &Attractor) -> Self {
        let (idle, seconds) =
            (attractor.servers.clone(), attractor.hold.map_or(0.0, |own| own.rough_mean()));
        Self { members: VecDeque::new(), seconds_each: seconds / idle.len().max(1) as f64, idle }
    }

    /// Those in line, less the servers who wait for them.
    pub fn load(&self) -> isize {
        self.members.len() as isize - self.idle.len() as isize
    }
}

impl World<'_> {
    /// Where the next to come would stand.
    pub fn end_of_line(&self, queue: usize) -> Cell {
        let places = &self.map.attractors[queue].places;
        places[self.queues[queue].members.len().min(places.len() - 1)]
    }

    /// Whoever finds the line full, or the wait too long, gives up.
    pub fn join(&mut self, who: usize, queue: usize) {
        let (Queue { members, seconds_each, .. }, rules) = (&self.queues[queue], self.rules);
        let is_slow = members.len() as f64 * seconds_each * rules.hold > rules.longest_wait;
        if is_slow || members.len() >= self.map.attractors[queue].places.len() {
            self.tally.turned_away[queue] += 1;
            return self.next_errand(who);
        }
        self.visitors[who].waits_since = Some(self.step);
        self.queues[queue].members.push_back(who);
        self.close_up(queue);
    }

    pub fn free_server(&mut self, queue: usize, server: Cell) {
        self.queues[queue].idle.push(server);
        self.close_up(queue);
    }

    /// Calls the first to the idle servers, and sends the others to their places.
    fn close_up(&mut self, queue: usize) {
        while !self.queues[queue].members.is_empty()
            && let Some(cell) = self.queues[queue].idle.pop()
            && let Some(who) = self.queues[queue].members.pop_front()
        {
            let since = self.visitors[who].waits_since.take().unwrap_or(self.step);
            let seconds = self.seconds_since(since);
            self.tally.lines[queue].waits.add(seconds);
            self.start(who, Errand { task: Task::Serve(queue), cell });
        }
        for rank in 0..self.queues[queue].members.len() {
            let who = self.queues[queue].members[rank];
            let errand =
                Errand { task: Task::Queue(queue), cell: self.map.attractors[queue].places[rank] };
            if self.visitors[who].errand != errand {
                self.start(who, errand);
            }
        }
    }

    /// Someone in line who made way for another steps back.
    pub fn keep_place(&mut self, who: usize) {
        let errand = self.visitors[who].errand;
        if matches!(errand.task, Task::Queue(_)) && self.is_free(errand.cell) {
            self.plan(who);
        }
    }
}
