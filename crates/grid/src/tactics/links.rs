//! Using escalators and stairs. A visitor who rides on one is on no cell.
//!
//! A *link* is an escalator or stairs, and a *landing* is one of its two ends. A *ride* is a trip
//! on a link in one direction.

use rand::RngExt;

use crate::cells::Cell;
use crate::map::{Link, Ride};
use crate::rules::ROW_STEP;
use crate::state::{GridState, Rider};
use crate::visitor::Whereabouts;

/// Up to this many random seconds are added to each link's time, so that choices vary.
const CHOICE_NOISE: f64 = 20.0;
/// A visitor who is held up within this many metres of their landing counts as in its queue.
const QUEUE_REACH: f64 = 10.0;
/// A visitor is held up if they walk at less than this share of their desired speed.
const HELD_UP_SHARE: f32 = 0.5;
const SECONDS_PER_MINUTE: f64 = 60.0;

impl GridState {
    /// The ride that reaches the goal soonest with the current queues, or `None` if none is needed.
    pub(super) fn choose_ride(&mut self, visitor_index: usize, goal: Cell) -> Option<Ride> {
        let (map, visitor) = (&*self.map, &mut self.visitors[visitor_index]);
        let timed_rides = map.rides_towards(visitor.cell, goal).map(|ride| {
            let [boarding_cell, alighting_cell] = map.ends_of(ride);
            let link = &map.links[ride.link];
            let walk_cells = map.distances.estimate(visitor.cell, boarding_cell)
                + map.distance_between(alighting_cell, goal);
            let walk_seconds = f64::from(walk_cells / visitor.pace);
            let wait_seconds = self.link_traffic[ride.link].queue_length as f64
                * SECONDS_PER_MINUTE
                / link.per_minute;
            let noise_seconds = CHOICE_NOISE * visitor.rng.random::<f64>();
            (walk_seconds + wait_seconds + link.seconds + noise_seconds, ride)
        });
        timed_rides.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, ride)| ride)
    }

    /// Adds a visitor to the link's queue once they are near. On the landing, they stop and wait to
    /// board. Returns whether they are on the landing.
    pub(super) fn approach_landing(&mut self, visitor_index: usize, ride: Ride) -> bool {
        let queue_reach = self.metres_to_cells(QUEUE_REACH);
        let visitor = &mut self.visitors[visitor_index];
        let traffic = &mut self.link_traffic[ride.link];
        // The route is in reverse order, so `route[0]` is on the landing. Near the landing, at most
        // two waypoints are left.
        let is_on_landing = visitor.route.len() <= 2
            && self.map.links[ride.link].landings[ride.landing].contains(&visitor.cell);
        let is_held_up = visitor.speed < HELD_UP_SHARE * visitor.pace
            && self.map.distances.estimate(visitor.cell, visitor.route[0].cell) < queue_reach;
        let is_in_queue = visitor.waiting_since.is_some();
        if !is_in_queue && (is_on_landing || is_held_up) {
            visitor.waiting_since = Some(self.tick);
            traffic.queue_length += 1;
        }
        if is_on_landing {
            visitor.route.clear();
            traffic.on_landing.push_back(visitor_index);
        }
        is_on_landing
    }

    /// Takes a visitor out of the queue for a link, if they are in one.
    pub(super) fn leave_link_queue(&mut self, visitor_index: usize) {
        let visitor = &mut self.visitors[visitor_index];
        if let Some(ride) = visitor.ride
            && visitor.waiting_since.is_some()
        {
            visitor.waiting_since = None;
            let traffic = &mut self.link_traffic[ride.link];
            traffic.queue_length -= 1;
            traffic.on_landing.retain(|&other| other != visitor_index);
        }
    }

    /// Moves visitors from the landings onto the links, as fast as each link's capacity allows.
    pub fn board_links(&mut self) {
        let now = self.elapsed();
        for link in 0..self.link_traffic.len() {
            let Link { seconds, per_minute, .. } = self.map.links[link];
            while self.link_traffic[link].free_at <= now + 1e-9
                && let Some(visitor_index) = self.link_traffic[link].on_landing.pop_front()
            {
                let since = self.visitors[visitor_index].waiting_since.take().unwrap_or(self.tick);
                let waited = self.seconds_since(since);
                let arrives_at = self.tick_after(seconds);
                self.counters.link_queues[link].waits.add(waited);
                let traffic = &mut self.link_traffic[link];
                // This function runs only once in each `ROW_STEP`. So a visitor counts as having
                // boarded when the link became free, but no earlier than just after the last call.
                let boarded_at = traffic.free_at.max(now - ROW_STEP + 1e-6);
                traffic.free_at = boarded_at + SECONDS_PER_MINUTE / per_minute;
                traffic.queue_length -= 1;
                traffic.riders.push_back(Rider { visitor: visitor_index, arrives_at });
                self.leave_floor(visitor_index, Whereabouts::OnLink);
            }
        }
    }

    /// Puts the riders who have reached the other end on the floor, if a cell is free there. Each
    /// of them then plans a new route to their errand.
    pub fn alight_from_links(&mut self) {
        for link in 0..self.link_traffic.len() {
            // Riders are in order of arrival. A rider who finds no free cell stays on the link, and
            // is skipped.
            let mut rider_position = 0;
            while let Some(&Rider { visitor: visitor_index, arrives_at }) =
                self.link_traffic[link].riders.get(rider_position)
                && arrives_at <= self.tick
            {
                let far_landing =
                    self.visitors[visitor_index].ride.map_or(0, |ride| 1 - ride.landing);
                let exits = &self.link_traffic[link].exits[far_landing];
                let Some(&cell) = exits.iter().find(|&&cell| self.is_free(cell)) else {
                    rider_position += 1;
                    continue;
                };
                self.link_traffic[link].riders.remove(rider_position);
                self.enter_floor(visitor_index, cell);
                self.start_errand(visitor_index, self.visitors[visitor_index].errand);
            }
        }
    }

    pub fn remove_rider(&mut self, visitor_index: usize) {
        for traffic in &mut self.link_traffic {
            traffic.riders.retain(|rider| rider.visitor != visitor_index);
        }
    }
}
