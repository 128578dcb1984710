//! Routes: planned, thinned to waypoints, followed and mended.

use rand::RngExt;

use super::tour::any_of;
use crate::cells::{Cell, distance};
use crate::map::NONE;
use crate::visitor::{Task, Waypoint};
use crate::world::World;
use crate::{Form, Leg, Map, Tile};

/// The most cells from one waypoint to the next, and the same on a way round people.
const SPACING: usize = 8;
const CLOSE_SPACING: usize = 2;
/// From so many cells off, a waypoint may count as passed. People then share a route without
/// sharing a lane.
const WAYPOINT_REACH: f32 = 8.0;
/// From so many metres off, one sees which spots are free.
const APPROACH: f64 = 3.0;
/// Cost factors: of a cell beside a wall, of another's shop, and of where people stand.
const BESIDE_WALL: f32 = 1.2;
const IN_SHOP: f32 = 1.2;
const IN_THE_WAY: f32 = 2.5;

impl World<'_> {
    /// A whole new route: to the errand, or to the landing on the way there.
    pub fn plan(&mut self, who: usize) {
        let (map, own) = (self.map, &mut self.visitors[who]);
        let goal = own.ride.map_or(own.errand.cell, |ride| {
            any_of(&map.links[ride.link].landings[ride.end], &mut own.rng)
        });
        own.route.clear();
        own.route.push(Waypoint { cell: goal, is_strict: true });
        own.blocked_since = None;
        if !map.is_near(own.cell, goal, SPACING as f32) {
            self.lead_to_aim(who, false);
        }
        self.take_aim(who);
        self.record_leg(who);
    }

    /// Finds a way round those who stand, as far as the second waypoint.
    pub fn detour(&mut self, who: usize) {
        let route = &mut self.visitors[who].route;
        route.truncate(route.len().saturating_sub(1).max(1));
        self.lead_to_aim(who, true);
        self.take_aim(who);
        self.visitors[who].has_detoured = true;
        self.tally.moves.detours += 1;
    }

    /// Puts waypoints in front of the aim.
    fn lead_to_aim(&mut self, who: usize, avoids_people: bool) {
        let mut search = std::mem::take(&mut self.search);
        let (map, own) = (self.map, &self.visitors[who]);
        let (ends, is_tempted) =
            ([own.cell, own.aim()], |attractor| self.is_tempted(who, attractor));
        let factor = |cell: Cell| {
            let is_taken = avoids_people
                && self.occupant(cell).is_some_and(|own| self.visitors[own].is_standing());
            if is_taken { IN_THE_WAY } else { cost_factor(map, cell, is_tempted) }
        };
        let path = search.path(map, ends, self.rules.greed as f32, factor);
        let route = &mut self.visitors[who].route;
        let kept = route.len();
        thin(map, path, if avoids_people { CLOSE_SPACING } else { SPACING }, route);
        route[kept..].reverse();
        self.search = search;
    }

    fn take_aim(&mut self, who: usize) {
        let own = &mut self.visitors[who];
        (own.effort, own.shortest) = (0.0, distance(own.cell, own.aim()));
    }

    /// Moves the aim on, or arrives. Gives whether there is still somewhere to walk to.
    pub fn follow(&mut self, who: usize) -> bool {
        let (map, own) = (self.map, &self.visitors[who]);
        if own.route.is_empty() {
            return false;
        } else if !map.sees(own.cell, own.aim()) {
            self.lead_to_aim(who, false);
            self.take_aim(who);
            self.tally.moves.repairs += 1;
        }
        while self.has_passed_aim(who) {
            let own = &mut self.visitors[who];
            own.has_detoured &= own.route.pop().is_some_and(|own| own.is_strict);
            self.take_aim(who);
        }
        let own = &self.visitors[who];
        if let Some(ride) = own.ride {
            return !self.nears_landing(who, ride);
        } else if self.step > own.deadline
            && !matches!(own.errand.task, Task::Leave | Task::Queue(_))
        {
            self.tally.moves.targets_given_up += 1;
            self.next_errand(who);
            return false;
        }
        let has_arrived = self.has_reached_errand(who);
        if has_arrived {
            self.arrive(who);
        }
        !has_arrived
    }

    /// Never unless the next waypoint is in sight.
    fn has_passed_aim(&mut self, who: usize) -> bool {
        let blocked = self.visitors[who].blocked_since.map_or(0.0, |own| self.seconds_since(own));
        let own = &mut self.visitors[who];
        let [.., next, aim] = own.route[..] else { return false };
        let reach = if aim.is_strict { 1.5 } else { WAYPOINT_REACH } + blocked as f32;
        is_reached(distance(own.cell, aim.cell), reach, &mut own.rng)
            && self.map.sees(own.cell, next.cell)
    }

    fn has_reached_errand(&mut self, who: usize) -> bool {
        let (map, goal) = (self.map, self.visitors[who].errand.cell);
        let (is_taken, approach) = (!self.is_free(goal), self.cells_in(APPROACH));
        let own = &mut self.visitors[who];
        let (apart, exit) = (distance(own.cell, goal), map.tiles[goal].entrance);
        match own.errand.task {
            Task::Leave if exit != NONE => {
                if let [last] = &mut own.route[..] {
                    // Any cell of the exit will do, so nobody leaves a lane for one.
                    let cells = map.entrances[usize::from(exit)].cells.iter().copied();
                    let nearest = cells.min_by_key(|cell| cell.distance_squared(own.cell));
                    last.cell =
                        nearest.filter(|&cell| map.sees(own.cell, cell)).unwrap_or(last.cell);
                }
                map.tiles[own.cell].entrance == exit
            }
            Task::Leave => map.is_near(own.cell, goal, 1.5),
            // Entering a shop is enough to look round it.
            Task::Approach(shop) if map.attractors[shop].form == Form::Shop => {
                usize::from(map.tiles[own.cell].shop) == shop || map.is_near(own.cell, goal, 1.5)
            }
            Task::Approach(_) => map.is_near(own.cell, goal, approach),
            Task::Stay(_) | Task::Queue(_) | Task::Serve(_) => {
                apart == 0.0
                    || is_taken && own.blocked_since.is_some() && map.is_near(own.cell, goal, 2.3)
            }
            Task::Pass | Task::Wander | Task::Pay(_) => {
                is_reached(apart, self.rules.reach as f32, &mut own.rng) && map.sees(own.cell, goal)
            }
        }
    }

    fn record_leg(&mut self, who: usize) {
        let time = self.seconds_since(0);
        let Some(all) = &mut self.itineraries else { return };
        let (map, own) = (self.map, &self.visitors[who]);
        let mut target = match own.errand.task {
            Task::Pass => "a place on the floor".into(),
            Task::Wander => "nowhere in particular".into(),
            Task::Leave => {
                let exit = map.entrances.get(usize::from(map.tiles[own.errand.cell].entrance));
                exit.map_or("the goal".into(), |own| format!("out by {}", own.name))
            }
            Task::Approach(own)
            | Task::Stay(own)
            | Task::Pay(own)
            | Task::Queue(own)
            | Task::Serve(own) => map.attractors[own].name.clone(),
        };
        target.extend(own.ride.map(|ride| format!(", by {}", map.links[ride.link].name)));
        let left =
            own.tour.chunk_by(|a, b| a.cell == b.cell).filter(|all| all[0].task != Task::Leave);
        let route =
            [own.cell].into_iter().chain(own.route.iter().rev().map(|own| own.cell)).collect();
        all[who].legs.push(Leg {
            time,
            target,
            goal: own.errand.cell,
            targets_left: left.count(),
            route,
        });
    }
}

/// The nearer, the likelier.
fn is_reached(apart: f32, reach: f32, rng: &mut flaneur_base::Rng) -> bool {
    apart < reach && apart <= reach * rng.random::<f32>()
}

/// Nobody wants to walk through a line, or over a bench that is given by its shape.
fn cost_factor(map: &Map, cell: Cell, is_tempted: impl Fn(u16) -> bool) -> f32 {
    let tile = &map.tiles[cell];
    let ratio = |factor: u8| f32::from(factor.max(6)) / f32::from(Tile::NEUTRAL);
    match map.attractors.get(usize::from(tile.attractor)) {
        Some(own) if own.form != Form::Window && own.hold.is_some() => IN_THE_WAY,
        Some(_) if is_tempted(tile.attractor) => ratio(tile.factor),
        Some(_) => 1.0,
        None if tile.lure.0 != NONE && is_tempted(tile.lure.0) => ratio(tile.lure.1),
        None => {
            let beside = if tile.clearance == 1 { BESIDE_WALL } else { 1.0 };
            ratio(tile.factor) * beside * if tile.shop == NONE { 1.0 } else { IN_SHOP }
        }
    }
}

/// Adds the waypoints between a path's two ends. Each sees the next, and one lies at the heart
/// of each attractor that the path touches.
fn thin(map: &Map, path: &[Cell], spacing: usize, route: &mut Vec<Waypoint>) {
    let pull = |at: usize| {
        let tile = &map.tiles[path[at]];
        if tile.attractor == NONE { u8::MAX } else { tile.factor }
    };
    let is_heart = |at: usize| pull(at) < pull(at - 1) && pull(at) <= pull(at + 1);
    let mut from = 0;
    for at in 1..path.len().saturating_sub(1) {
        if at - from >= spacing || is_heart(at) || !map.sees(path[from], path[at + 1]) {
            route.push(Waypoint { cell: path[at], is_strict: is_heart(at) || spacing < SPACING });
            from = at;
        }
    }
}
