//! The queue and the servers of one service. Customers are called in the order in which they join.

use std::collections::VecDeque;

use super::server::Server;
use crate::scenario::Service;
use crate::statistics::ServiceFigures;

/// The state of a service during a run. A customer is stored as the number of their party.
#[derive(Debug, Clone)]
pub(super) struct ServiceQueue {
    /// Those who have joined and have not been called.
    line: VecDeque<u64>,
    pub servers: Vec<Server>,
    /// For each server, the metres that walls add to the way from the head of the queue. It is
    /// empty until the first call on the present floor.
    pub detours: Vec<f64>,
    pub mean_time: f64,
    pub figures: ServiceFigures,
}

impl ServiceQueue {
    pub fn new(service: &Service) -> Self {
        Self {
            line: VecDeque::new(),
            servers: vec![Server::default(); service.servers.len()],
            detours: Vec::new(),
            mean_time: service.time.rough_mean(),
            figures: ServiceFigures::new(service),
        }
    }

    pub fn line_length(&self) -> usize {
        self.line.len()
    }

    pub fn has_free_server(&self) -> bool {
        self.servers.iter().any(Server::is_free)
    }

    pub fn join(&mut self, party: u64) {
        self.line.push_back(party);
    }

    pub fn is_first(&self, party: u64) -> bool {
        self.line.front() == Some(&party)
    }

    /// How many parties are ahead of `party` in the line. If it has not joined, all are ahead.
    pub fn ahead_of(&self, party: u64) -> usize {
        self.line.iter().position(|&other| other == party).unwrap_or(self.line.len())
    }

    /// The index of the server that has called the party, and the index of that call.
    pub fn call_of(&self, party: u64) -> Option<(usize, usize)> {
        let mut servers = self.servers.iter().enumerate();
        servers.find_map(|(index, server)| Some((index, server.index_of(party)?)))
    }

    /// Frees the party's server, or its place in the line. Returns whether it had one.
    pub fn release(&mut self, party: u64) -> bool {
        if self.servers.iter_mut().any(|server| server.release(party)) {
            return true;
        }
        // For a party that is not in the line, this index is past the end, and nothing is removed.
        let line_index = self.ahead_of(party);
        self.line.remove(line_index).is_some()
    }

    /// Adds the parties who wait, in the line or short of a server, and the busy servers to the
    /// figures.
    pub fn pass_time(&mut self, seconds: f64) {
        let calls = self.servers.iter().flat_map(|server| &server.calls);
        let waiting = self.line.len() + calls.filter(|call| call.is_waiting()).count();
        let busy = self.servers.iter().filter(|server| !server.is_free()).count();
        self.figures.observe(waiting, busy, seconds);
        self.servers.iter_mut().for_each(|server| server.pass_time(seconds));
    }
}
