//! All that changes during a run, and the one place where people change cells.

use crate::cells::{Cell, Cells, Way, within};
use crate::lifts::Lift;
use crate::map::NONE;
use crate::outcome::Tally;
use crate::queues::Queue;
use crate::tactics::{Search, Tastes};
use crate::visitor::Visitor;
use crate::{Itinerary, Map, Rules, VisitorKind};

const NOBODY: u32 = u32::MAX;
/// Less time in a shop, in seconds, is a step across its threshold and no visit.
const SHORTEST_VISIT: f64 = 2.0;

/// Visitors are named by their place in `visitors`.
pub(crate) struct World<'a> {
    pub map: &'a Map,
    pub rules: &'a Rules,
    pub tastes: Vec<Tastes>,
    /// Steps in a second.
    pub rate: u64,
    pub step: u64,
    pub visitors: Vec<Visitor>,
    occupants: Cells<u32>,
    /// Spots that someone has chosen to stay on.
    pub is_claimed: Cells<bool>,
    /// One for each attractor, and one for each link.
    pub queues: Vec<Queue>,
    pub lifts: Vec<Lift>,
    pub search: Search,
    pub tally: Tally,
    pub itineraries: Option<Vec<Itinerary>>,
}

impl<'a> World<'a> {
    pub fn new(map: &'a Map, rules: &'a Rules, kinds: &[VisitorKind], rate: u64) -> Self {
        Self {
            map,
            rules,
            tastes: kinds.iter().map(|own| Tastes::new(own, map)).collect(),
            rate,
            step: 0,
            visitors: Vec::new(),
            occupants: map.tiles.map(|_| NOBODY),
            is_claimed: map.tiles.map(|_| false),
            queues: map.attractors.iter().map(Queue::new).collect(),
            lifts: map.links.iter().map(|own| Lift::new(own, map)).collect(),
            search: Search::new(map),
            tally: Tally::new(map),
            itineraries: None,
        }
    }

    pub fn seconds_since(&self, step: u64) -> f64 {
        (self.step - step) as f64 / self.rate as f64
    }

    pub fn step_after(&self, seconds: f64) -> u64 {
        self.step + (seconds * self.rate as f64).round() as u64
    }

    pub fn cells_in(&self, metres: f64) -> f32 {
        (metres / self.map.cell) as f32
    }

    pub fn occupant(&self, cell: Cell) -> Option<usize> {
        Some(self.occupants[cell]).filter(|&own| own != NOBODY).map(|own| own as usize)
    }

    pub fn is_free(&self, cell: Cell) -> bool {
        self.occupants[cell] == NOBODY
    }

    /// The cell is free.
    pub fn place(&mut self, who: usize, cell: Cell) {
        debug_assert!(self.is_free(cell) && self.map.tiles[cell].is_floor());
        self.occupants[cell] = who as u32;
        self.visitors[who].cell = cell;
        self.tally.visited += usize::from(self.tally.visits[cell] == 0);
        self.tally.visits[cell] += 1;
        self.enter_shop(who, self.map.tiles[cell].shop);
    }

    /// Takes someone off the floor.
    pub fn lift(&mut self, who: usize) {
        self.occupants[self.visitors[who].cell] = NOBODY;
    }

    /// Whether the straight line from a visitor's last row to a cell keeps clear of walls. A step
    /// that fails this waits for the next row, so that no track cuts a corner.
    pub fn can_show(&self, who: usize, cell: Cell) -> bool {
        let (last, tiles) = (self.visitors[who].last_row, &self.map.tiles);
        i32::from(tiles[last].clearance) > (cell - last).abs().max_element()
            || within(last.min(cell), last.max(cell) + 1).all(|own| tiles[own].is_floor())
    }

    /// Moves to the next cell. Whoever is there gets this one.
    pub fn advance(&mut self, who: usize, way: Way) {
        let from = self.visitors[who].cell;
        debug_assert!(self.map.tiles[from].allows(way));
        let (to, other) = (from + way.step(), self.occupant(from + way.step()));
        self.lift(who);
        if let Some(other) = other {
            self.lift(other);
            self.land(other, from, way);
        }
        self.land(who, to, way);
    }

    fn land(&mut self, who: usize, cell: Cell, way: Way) {
        self.place(who, cell);
        let own = &mut self.visitors[who];
        (own.acted, own.blocked_since) = (self.step, None);
        if !own.is_standing() {
            own.points -= way.length();
            self.notice(who);
        }
    }

    /// With no shop, it only ends the last visit.
    pub fn enter_shop(&mut self, who: usize, shop: u16) {
        let (last, since) = self.visitors[who].shop;
        if last != shop {
            let seconds = self.seconds_since(since);
            if last != NONE && seconds >= SHORTEST_VISIT {
                self.tally.stays[usize::from(last)].add(seconds);
            }
            self.visitors[who].shop = (shop, self.step);
        }
    }
}
