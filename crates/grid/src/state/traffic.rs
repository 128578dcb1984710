//! Who waits at a service, and who waits for or rides on a link.
//!
//! A *link* is an escalator or stairs, and a *landing* is one of its two ends.

use std::collections::{HashSet, VecDeque};

use crate::cells::{Cell, Direction};
use crate::map::{Attractor, Link, Map};

/// When a landing is full, riders step off onto about this many cells round it.
const OVERFLOW_CELLS: usize = 40;

/// The queue at a till or a counter.
#[derive(Debug, Clone)]
pub(crate) struct ServiceQueue {
    /// The visitors who wait, from the head of the queue.
    pub members: VecDeque<usize>,
    pub idle_servers: Vec<Cell>,
    /// By how many seconds each member lengthens the wait of the people behind.
    pub seconds_per_member: f64,
}

impl ServiceQueue {
    pub fn new(attractor: &Attractor) -> Self {
        let service_seconds = attractor.hold.map_or(0.0, |hold| hold.rough_mean());
        Self {
            members: VecDeque::new(),
            idle_servers: attractor.servers.clone(),
            seconds_per_member: service_seconds / attractor.servers.len().max(1) as f64,
        }
    }

    /// The number of members, less the number of idle servers.
    pub fn load(&self) -> isize {
        self.members.len() as isize - self.idle_servers.len() as isize
    }
}

/// The people at one escalator or staircase.
#[derive(Debug, Clone)]
pub(crate) struct LinkTraffic {
    /// The visitors who stand on a landing, in the order in which they came.
    pub on_landing: VecDeque<usize>,
    /// The number of visitors who are on a landing, or are held up on their way to it.
    pub queue_length: usize,
    /// When the next visitor may step on, in seconds from the start.
    pub free_at: f64,
    pub riders: VecDeque<Rider>,
    /// For each landing, the cells to step off onto: first the landing's own cells, then the cells
    /// round it.
    pub exits: [Vec<Cell>; 2],
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Rider {
    pub visitor: usize,
    /// The tick when the rider reaches the other end.
    pub arrives_at: u64,
}

impl LinkTraffic {
    pub fn new(link: &Link, map: &Map) -> Self {
        Self {
            on_landing: VecDeque::new(),
            queue_length: 0,
            free_at: 0.0,
            riders: VecDeque::new(),
            exits: link.landings.clone().map(|landing| with_overflow(landing, map)),
        }
    }
}

/// Extends a landing's cells by the floor cells round them, nearest first.
fn with_overflow(mut cells: Vec<Cell>, map: &Map) -> Vec<Cell> {
    let limit = cells.len() + OVERFLOW_CELLS;
    let mut expanded = 0;
    let mut seen: HashSet<_> = cells.iter().copied().collect();
    // This is a breadth-first search, and `cells` is its queue.
    while cells.len() < limit
        && let Some(&cell) = cells.get(expanded)
    {
        let neighbours = Direction::ORTHOGONAL.into_iter().map(|to| cell + to.offset());
        cells.extend(neighbours.filter(|&next| map.tiles[next].is_floor() && seen.insert(next)));
        expanded += 1;
    }
    cells
}
