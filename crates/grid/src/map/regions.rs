//! The regions of a map, and the rides from one region to another.
//!
//! A *link* is an escalator or stairs, and its two ends are its *landings*. A *region* is floor
//! that is connected without a link.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use super::places::Link;
use super::tile::{NONE, Tile};
use crate::cells::{Cell, Cells};

/// A ride on a link, from one of its two landings to the other.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ride {
    pub link: usize,
    /// The landing where the ride starts: 0 or 1.
    pub landing: usize,
}

/// A ride, with the regions where it starts and ends.
#[derive(Debug, Clone, Copy)]
struct Connection {
    ride: Ride,
    from: u16,
    to: u16,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Regions {
    /// The cells of each region.
    pub cells: Vec<Vec<Cell>>,
    /// The wing of each region. A wing has the number of its first region.
    pub wing: Vec<usize>,
    connections: Vec<Connection>,
    /// The fewest rides from one region to another, for each pair with a way between them.
    ride_counts: BTreeMap<[u16; 2], u32>,
}

impl Regions {
    /// Finds the rides between the regions, and groups into one *wing* the regions that can all
    /// reach each other. The `tiles` must already have their region numbers.
    pub(super) fn new(tiles: &Cells<Tile>, links: &[Link], cells: Vec<Vec<Cell>>) -> Self {
        let mut connections = Vec::new();
        for (link, Link { landings, is_two_way, .. }) in links.iter().enumerate() {
            let [from, to] = landings.each_ref().map(|landing| tiles[landing[0]].region);
            connections.push(Connection { ride: Ride { link, landing: 0 }, from, to });
            if *is_two_way {
                connections.push(Connection {
                    ride: Ride { link, landing: 1 },
                    from: to,
                    to: from,
                });
            }
        }
        connections.retain(|connection| connection.from != NONE && connection.to != NONE);
        let ride_counts = count_rides(&connections);
        // The wing's number is the lowest region that can be reached from `region` and has a way
        // back to it. The range covers all pairs that start at `region`, in rising order.
        let wing_of = |region: u16| {
            let mut reached =
                ride_counts.range([region, 0]..=[region, NONE]).map(|(&[_, to], _)| to);
            let leads_back = |&other: &u16| ride_counts.contains_key(&[other, region]);
            usize::from(reached.find(leads_back).unwrap_or(region))
        };
        Self {
            wing: (0..cells.len() as u16).map(wing_of).collect(),
            cells,
            connections,
            ride_counts,
        }
    }

    /// The rides from the region `start` after which fewer rides are needed to reach `goal`.
    pub(super) fn rides_towards(&self, start: u16, goal: u16) -> impl Iterator<Item = Ride> {
        let rides_left =
            move |region| self.ride_counts.get(&[region, goal]).copied().unwrap_or(u32::MAX);
        self.connections
            .iter()
            .filter(move |connection| {
                connection.from == start && rides_left(connection.to) < rides_left(start)
            })
            .map(|connection| connection.ride)
    }
}

/// Finds the fewest rides between regions, by a breadth-first search from each region with a link.
fn count_rides(connections: &[Connection]) -> BTreeMap<[u16; 2], u32> {
    let mut ride_counts = BTreeMap::new();
    for start in connections.iter().flat_map(|connection| [connection.from, connection.to]) {
        let mut open = VecDeque::from([(start, 0)]);
        while let Some((here, count)) = open.pop_front() {
            if let Entry::Vacant(slot) = ride_counts.entry([start, here]) {
                slot.insert(count);
                let onward = connections.iter().filter(|connection| connection.from == here);
                open.extend(onward.map(|connection| (connection.to, count + 1)));
            }
        }
    }
    ride_counts
}
