//! From one errand to the next, and the stops on the way.

use rand::RngExt;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::tour::any_of;
use crate::Form;
use crate::cells::Cell;
use crate::kind::State;
use crate::map::NONE;
use crate::visitor::{Errand, Hold, Interest, Task};
use crate::world::World;

/// How far a wanderer goes at a time, in metres.
const STROLL: f64 = 12.0;
const TRIES: usize = 20;

impl World<'_> {
    /// Ends the present errand, done or not.
    pub fn next_errand(&mut self, who: usize) {
        let Errand { task, cell } = self.visitors[who].errand;
        match task {
            Task::Stay(_) => self.is_claimed[cell] = false,
            Task::Serve(queue) => self.free_server(queue, cell),
            _ => {}
        }
        let stroll = self.stroll(who).map(|cell| Errand { task: Task::Wander, cell });
        let Some(next) = stroll.or_else(|| self.visitors[who].tour.pop()) else { return };
        let approach =
            |queue| Errand { task: Task::Approach(queue), cell: self.end_of_line(queue) };
        let next = match next.task {
            Task::Pay(shop) => {
                let tills = self.map.attractors[shop].tills.iter().copied();
                tills.min_by_key(|&own| self.queues[own].load()).map_or(next, approach)
            }
            Task::Approach(own) if self.map.attractors[own].form == Form::Queue => approach(own),
            _ => next,
        };
        self.start(who, next);
    }

    pub fn start(&mut self, who: usize, errand: Errand) {
        let own = &self.visitors[who];
        let seconds = self.map.distance_between(own.cell, errand.cell) / own.pace;
        let deadline = self.step_after(120.0 + 6.0 * f64::from(seconds).min(1e6));
        let ride = self.choose_ride(who, errand.cell);
        let own = &mut self.visitors[who];
        (own.errand, own.deadline, own.ride, own.hold) = (errand, deadline, ride, None);
        own.mood = own.rng.random();
        self.plan(who);
    }

    /// Whether an attractor bends this errand's route, and makes the visitor stop on the way.
    pub fn is_tempted(&self, who: usize, attractor: u16) -> bool {
        let own = &self.visitors[who];
        let draw = xxh3_64_with_seed(&attractor.to_le_bytes(), own.mood) as f64 / u64::MAX as f64;
        draw < self.rules.curiosity * self.tastes[own.kind].appeal[usize::from(attractor)]
    }

    /// Somewhere nearby, while only leaving is left and the time to wander is not up.
    fn stroll(&mut self, who: usize) -> Option<Cell> {
        let (end, reach) =
            (self.step_after(self.visitors[who].wander), self.cells_in(STROLL) as i32);
        let (map, own) = (self.map, &mut self.visitors[who]);
        if own.tour.len() > 1 || self.step >= *own.wanders_until.get_or_insert(end) {
            return None;
        }
        let mut offset = || own.rng.random_range(-reach..=reach);
        let here = own.cell;
        (0..TRIES).map(|_| here + Cell::new(offset(), offset())).find(|&cell| {
            map.tiles.get(cell).is_some_and(|tile| tile.region == map.tiles[here].region)
                && map.attractor_at(cell).is_none()
                && map.distances.estimate(here, cell) <= 1.5 * reach as f32
        })
    }

    /// The visitor is at the errand's cell, or near enough.
    pub fn arrive(&mut self, who: usize) {
        let own = &mut self.visitors[who];
        own.route.clear();
        match own.errand.task {
            Task::Pass | Task::Wander | Task::Pay(_) => self.next_errand(who),
            Task::Leave => own.has_arrived = true,
            Task::Queue(_) => {}
            Task::Approach(own) if self.map.attractors[own].form == Form::Queue => {
                self.join(who, own)
            }
            Task::Approach(own) => self.claim_spot(who, own),
            Task::Stay(attractor) | Task::Serve(attractor) => {
                let tile = &self.map.tiles[own.errand.cell];
                let seconds = self.map.attractors[attractor].hold_on(tile).draw(&mut own.rng);
                self.hold(who, attractor, seconds, true);
            }
        }
    }

    /// Where cells hold for different times, one goes for the longer, and so for the middle.
    fn claim_spot(&mut self, who: usize, attractor: usize) {
        let (map, cells) = (self.map, &self.map.attractors[attractor].cells);
        let is_open = |&own: &Cell| {
            let other = usize::from(map.tiles[own].attractor);
            !self.is_claimed[own] && (other == attractor || other == usize::from(NONE))
        };
        let rng = &mut self.visitors[who].rng;
        let drawn = (0..TRIES).map(|_| any_of(cells, rng)).filter(is_open).take(3);
        let spot = drawn
            .max_by_key(|&own| map.tiles[own].hold)
            .or_else(|| cells.iter().copied().find(is_open));
        let Some(cell) = spot else {
            self.tally.turned_away[attractor] += 1;
            return self.next_errand(who);
        };
        self.is_claimed[cell] = true;
        self.start(who, Errand { task: Task::Stay(attractor), cell });
    }

    /// Someone who steps on a window or a painted bench may stop there, and stops again on each
    /// cell that holds for longer than those before.
    pub fn notice(&mut self, who: usize) {
        let tile = &self.map.tiles[self.visitors[who].cell];
        let index = usize::from(tile.attractor);
        let Some(attractor) = self.map.attractors.get(index) else { return };
        let (is_tempted, own) = (self.is_tempted(who, tile.attractor), &mut self.visitors[who]);
        let is_wanted =
            matches!(own.errand.task, Task::Approach(own) | Task::Stay(own) if own == index);
        let is_busy = own.waits_since.is_some() || matches!(own.errand.task, Task::Serve(_));
        let is_painted = attractor.hold.is_none();
        let is_spot = is_wanted && own.cell == own.errand.cell;
        if is_busy || is_spot || !is_painted && (is_wanted || attractor.form != Form::Window) {
            return;
        }
        if own.interest.attractor != tile.attractor {
            let is_curious = is_wanted || is_tempted;
            own.interest =
                Interest { attractor: tile.attractor, is_curious, longest: 0.0, whole: 0.0 };
        }
        if own.interest.is_curious {
            let seconds = attractor.hold_on(tile).draw(&mut own.rng);
            own.interest.is_curious = is_painted;
            if seconds > own.interest.longest {
                own.interest.longest = seconds;
                self.hold(who, index, seconds, false);
            }
        }
    }

    fn hold(&mut self, who: usize, attractor: usize, seconds: f64, ends_errand: bool) {
        let seconds = seconds * self.rules.hold;
        let (until, own) = (self.step_after(seconds), &mut self.visitors[who]);
        let state = match self.map.attractors[attractor].form {
            Form::Shop => State::Browsing,
            Form::Window => State::Looking,
            Form::Bench => State::Resting,
            Form::Queue => State::Served,
        };
        (own.hold, own.blocked_since) = (Some(Hold { until, state, ends_errand }), None);
        if matches!(state, State::Looking | State::Resting) {
            // All stops at one attractor in a row are one visit.
            let (stays, interest) = (&mut self.tally.stays[attractor], &mut own.interest);
            if usize::from(interest.attractor) != attractor || interest.whole == 0.0 {
                stays.count += 1;
                (interest.attractor, interest.whole) = (attractor as u16, 0.0);
            }
            interest.whole += seconds;
            interest.is_curious &= !ends_errand;
            stays.lengthen(seconds, interest.whole);
        }
    }
}
