//! Escalators and stairs at work. Whoever is on one is on no cell.

use std::collections::VecDeque;

use rand::RngExt;

use crate::cells::{Cell, Way};
use crate::map::{NONE, Ride};
use crate::world::World;
use crate::{Link, Map, ROW_STEP};

/// When a landing is full, people step off onto so many cells round it.
const OVERFLOW: usize = 40;
/// Up to so many seconds of liking or dislike, for each link and each choice.
const WHIM: f64 = 20.0;
/// Whoever is held up within so many metres of their landing is in its line.
const LINE_REACH: f64 = 10.0;

#[derive(Debug)]
pub(crate) struct Lift {
    /// Those on a landing, in order of coming.
    ready: VecDeque<usize>,
    /// These, and those who are held up on their way there.
    pub waiting: usize,
    /// When the next may step on, in seconds.
    free_at: f64,
    /// Each with the step when it reaches the other end.
    riders: VecDeque<(usize, u64)>,
    /// For each landing, its cells and then those round it.
    exits: [Vec<Cell>; 2],
}

impl Lift {
    pub fn new(link: &Link, map: &Map) -> Self {
        let exits = link.landings.clone().map(|mut cells| {
            let (most, mut done) = (cells.len() + OVERFLOW, 0);
            let mut seen: std::collections::HashSet<_> = cells.iter().copied().collect();
            while let Some(&cell) = cells.get(done).filter(|_| cells.len() < most) {
                let beside = Way::SQUARE.into_iter().map(|way| cell + way.step());
                cells.extend(beside.filter(|&own| map.tiles[own].is_floor() && seen.insert(own)));
                done += 1;
            }
            cells
        });
        Self { ready: VecDeque::new(), waiting: 0, free_at: 0.0, riders: VecDeque::new(), exits }
    }
}

impl World<'_> {
    /// The one that gets to the goal soonest, with its line as it is now.
    pub fn choose_ride(&mut self, who: usize, goal: Cell) -> Option<Ride> {
        let (map, own) = (self.map, &mut self.visitors[who]);
        let rides = map.rides(own.cell, goal).map(|ride| {
            let ([on, off], link) = (map.ends_of(ride), &map.links[ride.link]);
            let walk =
                (map.distances.estimate(own.cell, on) + map.distance_between(off, goal)) / own.pace;
            let wait = self.lifts[ride.link].waiting as f64 * 60.0 / link.per_minute;
            (f64::from(walk) + wait + link.seconds + WHIM * own.rng.random::<f64>(), ride)
        });
        rides.min_by(|a, b| a.0.total_cmp(&b.0)).map(|own| own.1)
    }

    /// Whether the visitor has reached the landing, and now stands there.
    pub fn nears_landing(&mut self, who: usize, ride: Ride) -> bool {
        let own = &self.visitors[who];
        let is_there = own.route.len() <= 2
            && self.map.links[ride.link].landings[ride.end].contains(&own.cell);
        let is_held_up = own.speed < 0.5 * own.pace
            && self.map.distances.estimate(own.cell, own.route[0].cell) < self.cells_in(LINE_REACH);
        let (own, lift) = (&mut self.visitors[who], &mut self.lifts[ride.link]);
        if own.waits_since.is_none() && (is_there || is_held_up) {
            own.waits_since = Some(self.step);
            lift.waiting += 1;
        }
        if is_there {
            own.route.clear();
            lift.ready.push_back(who);
        }
        is_there
    }

    pub fn board(&mut self, present: &mut Vec<usize>) {
        let now = self.seconds_since(0);
        for (index, link) in self.map.links.iter().enumerate() {
            while self.lifts[index].free_at <= now + 1e-9
                && let Some(who) = self.lifts[index].ready.pop_front()
            {
                let since = self.visitors[who].waits_since.take().unwrap_or(self.step);
                let (waited, arrives) = (self.seconds_since(since), self.step_after(link.seconds));
                self.tally.lifts[index].waits.add(waited);
                let lift = &mut self.lifts[index];
                // A turn that fell between two rows is not lost, but none is saved up for later.
                lift.free_at = lift.free_at.max(now - ROW_STEP + 1e-6) + 60.0 / link.per_minute;
                lift.waiting -= 1;
                lift.riders.push_back((who, arrives));
                self.lift(who);
                self.enter_shop(who, NONE);
                present.retain(|&own| own != who);
            }
        }
    }

    pub fn alight(&mut self, present: &mut Vec<usize>) {
        for index in 0..self.lifts.len() {
            let mut place = 0;
            while let Some(&(who, _)) =
                self.lifts[index].riders.get(place).filter(|own| own.1 <= self.step)
            {
                let end = self.visitors[who].ride.map_or(0, |own| 1 - own.end);
                let Some(&cell) =
                    self.lifts[index].exits[end].iter().find(|&&own| self.is_free(own))
                else {
                    place += 1;
                    continue;
                };
                self.lifts[index].riders.remove(place);
                self.place(who, cell);
                self.start(who, self.visitors[who].errand);
                present.push(who);
            }
        }
    }

    pub fn is_anyone_riding(&self) -> bool {
        self.lifts.iter().any(|own| !own.riders.is_empty())
    }

    pub fn riders(&self) -> impl Iterator<Item = usize> {
        self.lifts.iter().flat_map(|own| &own.riders).map(|own| own.0)
    }
}
