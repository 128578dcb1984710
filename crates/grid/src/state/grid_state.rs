//! The state of a run, and the bookkeeping of who is on which cell.
//!
//! A *row* is a visitor's position as it is written to the tracks, once in several ticks. A *link*
//! is an escalator or stairs.

use std::sync::Arc;

use flaneur_tracks::Id;

use super::counters::Counters;
use super::traffic::{LinkTraffic, ServiceQueue};
use crate::cells::{Cell, Cells, within};
use crate::kind::VisitorKind;
use crate::map::{Map, NONE};
use crate::outcome::Itinerary;
use crate::route_search::RouteSearch;
use crate::rules::Rules;
use crate::tour::Preferences;
use crate::visitor::{Visitor, Whereabouts};

const NOBODY: u32 = u32::MAX;
/// A stay in a shop that is shorter than this many seconds is only a step across its threshold, and
/// is not counted.
const SHORTEST_VISIT: f64 = 2.0;

/// In all its methods, `visitor_index` is an index into `visitors`.
#[derive(Debug, Clone)]
pub(crate) struct GridState {
    pub map: Arc<Map>,
    pub rules: Rules,
    /// One for each kind of visitor.
    pub preferences: Arc<[Preferences]>,
    pub ticks_per_second: u64,
    pub tick: u64,
    /// All visitors who have come so far, including those who have left.
    pub visitors: Vec<Visitor>,
    /// The indices of the visitors who are on a cell.
    pub on_floor: Vec<usize>,
    occupants: Cells<u32>,
    /// Whether a visitor has chosen the cell as a spot to stay on.
    pub is_claimed: Cells<bool>,
    /// One for each attractor, whatever its form.
    pub queues: Vec<ServiceQueue>,
    /// One for each link.
    pub link_traffic: Vec<LinkTraffic>,
    pub search: RouteSearch,
    pub counters: Counters,
    /// One for each visitor, if routes are kept.
    pub itineraries: Option<Vec<Itinerary>>,
}

impl GridState {
    pub fn new(map: Arc<Map>, rules: Rules, kinds: &[VisitorKind], ticks_per_second: u64) -> Self {
        Self {
            rules,
            preferences: kinds.iter().map(|kind| Preferences::new(kind, &map)).collect(),
            ticks_per_second,
            tick: 0,
            visitors: Vec::new(),
            on_floor: Vec::new(),
            occupants: map.tiles.map(|_| NOBODY),
            is_claimed: map.tiles.map(|_| false),
            queues: map.attractors.iter().map(ServiceQueue::new).collect(),
            link_traffic: map.links.iter().map(|link| LinkTraffic::new(link, &map)).collect(),
            search: RouteSearch::new(&map),
            counters: Counters::new(&map),
            itineraries: None,
            map,
        }
    }

    /// The seconds since the start of the run.
    pub fn elapsed(&self) -> f64 {
        self.seconds_since(0)
    }

    pub fn seconds_since(&self, tick: u64) -> f64 {
        (self.tick - tick) as f64 / self.ticks_per_second as f64
    }

    pub fn tick_after(&self, seconds: f64) -> u64 {
        self.tick + (seconds * self.ticks_per_second as f64).round() as u64
    }

    pub fn metres_to_cells(&self, metres: f64) -> f32 {
        (metres / self.map.cell) as f32
    }

    pub fn index_of(&self, id: &Id) -> Option<usize> {
        self.visitors.iter().position(|visitor| visitor.id == *id)
    }

    /// The indices of the visitors who are on the floor or on a link.
    pub fn inside(&self) -> impl Iterator<Item = usize> {
        let riders = self.link_traffic.iter().flat_map(|traffic| &traffic.riders);
        self.on_floor.iter().copied().chain(riders.map(|rider| rider.visitor))
    }

    pub fn occupant(&self, cell: Cell) -> Option<usize> {
        (!self.is_free(cell)).then(|| self.occupants[cell] as usize)
    }

    pub fn is_free(&self, cell: Cell) -> bool {
        self.occupants[cell] == NOBODY
    }

    /// Puts a visitor who comes from outside or from a link on a free cell.
    pub fn enter_floor(&mut self, visitor_index: usize, cell: Cell) {
        self.occupy_cell(visitor_index, cell);
        let visitor = &mut self.visitors[visitor_index];
        visitor.whereabouts = Whereabouts::OnFloor;
        visitor.last_row_cell = cell;
        self.on_floor.push(visitor_index);
    }

    /// Takes a visitor off the floor, which also ends their visit to a shop.
    pub fn leave_floor(&mut self, visitor_index: usize, destination: Whereabouts) {
        self.vacate_cell(visitor_index);
        self.set_shop(visitor_index, NONE);
        self.visitors[visitor_index].whereabouts = destination;
        self.on_floor.retain(|&other| other != visitor_index);
    }

    /// Removes from the floor the visitors who have reached their exit or goal. It ends their visit
    /// to a shop, counts their journey, and marks them as gone.
    pub fn remove_arrived(&mut self) {
        // The list is taken out for the loop, which borrows all of `self`.
        let mut on_floor = std::mem::take(&mut self.on_floor);
        on_floor.retain(|&visitor_index| {
            let has_arrived = self.visitors[visitor_index].has_arrived;
            if has_arrived {
                self.vacate_cell(visitor_index);
                self.set_shop(visitor_index, NONE);
                let journey_seconds = self.seconds_since(self.visitors[visitor_index].entered_at);
                self.counters.journeys.add(journey_seconds);
                self.visitors[visitor_index].retire();
            }
            !has_arrived
        });
        self.on_floor = on_floor;
    }

    /// Puts a visitor on a free cell, and counts the visit to that cell. This may also begin or end
    /// their visit to a shop.
    pub fn occupy_cell(&mut self, visitor_index: usize, cell: Cell) {
        debug_assert!(self.is_free(cell) && self.map.tiles[cell].is_floor());
        self.occupants[cell] = visitor_index as u32;
        self.visitors[visitor_index].cell = cell;
        self.counters.count_visit(cell);
        self.set_shop(visitor_index, self.map.tiles[cell].shop);
    }

    pub fn vacate_cell(&mut self, visitor_index: usize) {
        self.occupants[self.visitors[visitor_index].cell] = NOBODY;
    }

    /// Prepares for writing rows. It sorts the visitors on the floor by index, and stores each
    /// visitor's cell and how far they have moved since their last row.
    pub fn begin_rows(&mut self) {
        self.on_floor.sort();
        for &visitor_index in &self.on_floor {
            let visitor = &mut self.visitors[visitor_index];
            visitor.last_row_offset = visitor.cell - visitor.last_row_cell;
            visitor.last_row_cell = visitor.cell;
        }
    }

    /// Whether the straight line from a visitor's last row to a cell keeps clear of walls. A move
    /// that fails this test waits for the next row, so that no track cuts a corner.
    pub fn is_clear_from_last_row(&self, visitor_index: usize, cell: Cell) -> bool {
        let (last, tiles) = (self.visitors[visitor_index].last_row_cell, &self.map.tiles);
        let is_far_from_walls =
            i32::from(tiles[last].clearance) > (cell - last).abs().max_element();
        // Near a wall, the whole rectangle between the two cells must be floor.
        is_far_from_walls
            || within(last.min(cell), last.max(cell) + 1).all(|between| tiles[between].is_floor())
    }

    /// Records which shop a visitor is in, or `NONE`. If that changes, the visit to the previous
    /// shop ends and is counted.
    fn set_shop(&mut self, visitor_index: usize, shop: u16) {
        let Visitor { shop: previous, in_shop_since, .. } = self.visitors[visitor_index];
        if previous != shop {
            let seconds = self.seconds_since(in_shop_since);
            if previous != NONE && seconds >= SHORTEST_VISIT {
                self.counters.stays[usize::from(previous)].add(seconds);
            }
            self.visitors[visitor_index].shop = shop;
            self.visitors[visitor_index].in_shop_since = self.tick;
        }
    }
}
