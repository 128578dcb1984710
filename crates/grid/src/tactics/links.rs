//! Using escalators and stairs. A visitor who rides on one is on no cell.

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

impl GridState {
    /// The ride that reaches the goal soonest with the current queues, or `None` if none is needed.
    pub(super) fn choose_ride(&mut self, index: usize, goal: Cell) -> Option<Ride> {
        let (map, visitor) = (&*self.map, &mut self.visitors[index]);
        let timed_rides = map.rides_towards(visitor.cell, goal).map(|ride| {
            let ([on, off], link) = (map.ends_of(ride), &map.links[ride.link]);
            let cells = map.distances.estimate(visitor.cell, on) + map.distance_between(off, goal);
            let walk = f64::from(cells / visitor.pace);
            let wait = self.link_traffic[ride.link].queue_length as f64 * 60.0 / link.per_minute;
            (walk + wait + link.seconds + CHOICE_NOISE * visitor.rng.random::<f64>(), ride)
        });
        timed_rides.min_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, ride)| ride)
    }

    /// Adds a visitor to the link's queue once they are near. Returns whether they are on the landing.
    pub(super) fn approach_landing(&mut self, index: usize, ride: Ride) -> bool {
        let queue_reach = self.metres_to_cells(QUEUE_REACH);
        let (visitor, traffic) = (&mut self.visitors[index], &mut self.link_traffic[ride.link]);
        let is_on_landing = visitor.route.len() <= 2
            && self.map.links[ride.link].landings[ride.landing].contains(&visitor.cell);
        let is_held_up = visitor.speed < 0.5 * visitor.pace
            && self.map.distances.estimate(visitor.cell, visitor.route[0].cell) < queue_reach;
        if visitor.waiting_since.is_none() && (is_on_landing || is_held_up) {
            visitor.waiting_since = Some(self.tick);
            traffic.queue_length += 1;
        }
        if is_on_landing {
            visitor.route.clear();
            traffic.on_landing.push_back(index);
        }
        is_on_landing
    }

    /// Takes a visitor out of the queue for a link, if they are in one.
    pub(super) fn leave_link_queue(&mut self, index: usize) {
        let visitor = &mut self.visitors[index];
        if let Some(ride) = visitor.ride
            && visitor.waiting_since.take().is_some()
        {
            let traffic = &mut self.link_traffic[ride.link];
            traffic.queue_length -= 1;
            traffic.on_landing.retain(|&other| other != index);
        }
    }

    /// Moves visitors from the landings onto the links, as fast as each link's capacity allows.
    pub fn board_links(&mut self) {
        let now = self.elapsed();
        for link in 0..self.link_traffic.len() {
            let Link { seconds, per_minute, .. } = self.map.links[link];
            while self.link_traffic[link].free_at <= now + 1e-9
                && let Some(index) = self.link_traffic[link].on_landing.pop_front()
            {
                let since = self.visitors[index].waiting_since.take().unwrap_or(self.tick);
                let (waited, arrives_at) = (self.seconds_since(since), self.tick_after(seconds));
                self.counters.link_queues[link].waits.add(waited);
                let traffic = &mut self.link_traffic[link];
                // A turn that fell between two rows is not lost, but none is saved up for later.
                traffic.free_at = traffic.free_at.max(now - ROW_STEP + 1e-6) + 60.0 / per_minute;
                traffic.queue_length -= 1;
                traffic.riders.push_back(Rider { visitor: index, arrives_at });
                self.leave_floor(index, Whereabouts::OnLink);
            }
        }
    }

    /// Puts the riders who have reached the other end on the floor, if a cell is free there.
    pub fn alight_from_links(&mut self) {
        for link in 0..self.link_traffic.len() {
            let mut rank = 0;
            while let Some(&Rider { visitor: index, arrives_at }) =
                self.link_traffic[link].riders.get(rank)
                && arrives_at <= self.tick
            {
                let far_landing = self.visitors[index].ride.map_or(0, |ride| 1 - ride.landing);
                let exits = &self.link_traffic[link].exits[far_landing];
                let Some(&cell) = exits.iter().find(|&&cell| self.is_free(cell)) else {
                    rank += 1;
                    continue;
                };
                self.link_traffic[link].riders.remove(rank);
                self.enter_floor(index, cell);
                self.start_errand(index, self.visitors[index].errand);
            }
        }
    }

    pub fn remove_rider(&mut self, index: usize) {
        for traffic in &mut self.link_traffic {
            traffic.riders.retain(|rider| rider.visitor != index);
        }
    }
}
