//! The parts of a map that can be walked without a link, and the ways from one to another.

use std::collections::BTreeMap;

use super::{Map, NONE};
use crate::cells::Cell;

/// Stepping onto a link at one of its two landings.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Ride {
    pub link: usize,
    pub end: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Regions {
    pub cells: Vec<Vec<Cell>>,
    /// For each region, the first of those that one can go to and come back from.
    pub wing: Vec<usize>,
    /// Each with the region where it starts and where it ends.
    rides: Vec<(Ride, [u16; 2])>,
    /// The fewest rides from one region to another.
    hops: BTreeMap<[u16; 2], u32>,
}

impl Regions {
    /// The map's tiles have their regions.
    pub(super) fn new(map: &Map, cells: Vec<Vec<Cell>>) -> Self {
        let mut rides = Vec::new();
        for (link, own) in map.links.iter().enumerate() {
            let [from, to] = [0, 1].map(|end| map.tiles[own.landings[end][0]].region);
            rides.push((Ride { link, end: 0 }, [from, to]));
            rides.extend(own.is_two_way.then_some((Ride { link, end: 1 }, [to, from])));
        }
        rides.retain(|(_, ends)| !ends.contains(&NONE));
        let mut hops = BTreeMap::new();
        for start in rides.iter().flat_map(|own| own.1) {
            let mut open = std::collections::VecDeque::from([(start, 0)]);
            while let Some((here, count)) = open.pop_front() {
                if let std::collections::btree_map::Entry::Vacant(entry) = hops.entry([start, here])
                {
                    entry.insert(count);
                    open.extend(
                        rides
                            .iter()
                            .filter(|own| own.1[0] == here)
                            .map(|own| (own.1[1], count + 1)),
                    );
                }
            }
        }
        let wing_of = |own: u16| {
            let reached = hops.range([own, 0]..=[own, NONE]).map(|(ends, _)| ends[1]);
            usize::from(
                reached.into_iter().find(|&other| hops.contains_key(&[other, own])).unwrap_or(own),
            )
        };
        Self { wing: (0..cells.len() as u16).map(wing_of).collect(), cells, rides, hops }
    }
}

impl Map {
    pub(crate) fn wing_of(&self, cell: Cell) -> Option<usize> {
        self.regions.wing.get(usize::from(self.tiles[cell].region)).copied()
    }

    /// The rides that leave fewer to take on the way from one cell to another.
    pub(crate) fn rides(&self, from: Cell, to: Cell) -> impl Iterator<Item = Ride> {
        let (start, goal) = (self.tiles[from].region, self.tiles[to].region);
        let left =
            move |region| self.regions.hops.get(&[region, goal]).copied().unwrap_or(u32::MAX);
        let helps =
            move |own: &&(Ride, [u16; 2])| own.1[0] == start && left(own.1[1]) < left(start);
        self.regions.rides.iter().filter(helps).map(|own| own.0)
    }

    /// Where a ride starts and where it ends.
    pub(crate) fn ends_of(&self, ride: Ride) -> [Cell; 2] {
        [ride.end, 1 - ride.end].map(|end| {
            let landing = &self.links[ride.link].landings[end];
            landing[landing.len() / 2]
        })
    }

    /// In cells, by the nearest link at each change of storey.
    pub(crate) fn distance_between(&self, mut from: Cell, to: Cell) -> f32 {
        let mut sum = 0.0;
        while self.tiles[from].region != self.tiles[to].region {
            let rides = self.rides(from, to).map(|ride| self.ends_of(ride));
            let walks = rides.map(|[on, off]| (self.distances.estimate(from, on), off));
            let Some((walk, off)) = walks.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                return f32::INFINITY;
            };
            (sum, from) = (sum + walk + 20.0 / self.cell as f32, off);
        }
        sum + self.distances.estimate(from, to)
    }
}
