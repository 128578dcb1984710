//! The queue and the servers of one service, first come, first served.

use std::collections::VecDeque;

use crate::scenario::Service;
use crate::statistics::ServiceFigures;

/// The state of a service during a run. A customer is stored as the number of their party.
#[derive(Debug, Clone)]
pub(super) struct ServiceQueue {
    queue: VecDeque<u64>,
    /// The party that each server has called.
    servers: Vec<Option<u64>>,
    pub mean_time: f64,
    pub figures: ServiceFigures,
}

impl ServiceQueue {
    pub fn new(service: &Service) -> Self {
        Self {
            queue: VecDeque::new(),
            servers: vec![None; service.servers.len()],
            mean_time: service.time.rough_mean(),
            figures: ServiceFigures::new(service),
        }
    }

    pub fn waiting(&self) -> usize {
        self.queue.len()
    }

    pub fn has_free_server(&self) -> bool {
        self.servers.contains(&None)
    }

    pub fn join(&mut self, party: u64) {
        self.queue.push_back(party);
    }

    /// How many parties are ahead of `party`. If it has not joined, the whole queue is ahead.
    pub fn ahead_of(&self, party: u64) -> usize {
        self.queue.iter().position(|&other| other == party).unwrap_or(self.queue.len())
    }

    /// If the party is first in the queue, moves it to the nearest free server, and returns that
    /// server's index. `distance` gives the distance to a server.
    pub fn call(&mut self, party: u64, distance: impl Fn(usize) -> f64) -> Option<usize> {
        if self.queue.front() != Some(&party) {
            return None;
        }
        let free = (0..self.servers.len()).filter(|&server| self.servers[server].is_none());
        let server = free.min_by_key(|&server| distance(server).to_bits())?;
        self.servers[server] = self.queue.pop_front();
        Some(server)
    }

    /// Frees the party's server, or its place in the queue. Returns whether it had one.
    pub fn release(&mut self, party: u64) -> bool {
        if let Some(server) = self.servers.iter_mut().find(|served| **served == Some(party)) {
            *server = None;
            return true;
        }
        // For a party that is not in the queue, this index is past the end, and nothing is removed.
        let queue_index = self.ahead_of(party);
        self.queue.remove(queue_index).is_some()
    }

    /// Adds the present length of the queue and the busy servers to the figures.
    pub fn pass_time(&mut self, seconds: f64) {
        self.figures.observe(self.queue.len(), self.servers.iter().flatten().count(), seconds);
    }
}
