//! Planning routes, thinning them to waypoints, following them and mending them.
//!
//! A visitor's `route` is in reverse order. Its last waypoint is the *aim*, which they walk towards
//! now. An *errand* is one thing to do at one cell.

use flaneur_base::Rng;
use rand::RngExt;

use crate::cells::{Cell, distance};
use crate::map::{AttractorForm, Map, NONE, Tile};
use crate::outcome::PlannedRoute;
use crate::random::random_cell;
use crate::state::GridState;
use crate::visitor::{ErrandTask, Waypoint};

/// The most cells from one waypoint to the next, on a usual route and on a detour round people.
const SPACING: usize = 8;
const DETOUR_SPACING: usize = 2;
/// A waypoint may count as passed from this many cells away. People can then share a route
/// without sharing a lane.
const WAYPOINT_REACH: f32 = 8.0;
/// A visitor sees which spots are free from this many metres away.
const APPROACH_REACH: f64 = 3.0;
/// The cost factors of a cell beside a wall, of a cell in a shop, and of a cell where people stand.
const BESIDE_WALL: f32 = 1.2;
const IN_SHOP: f32 = 1.2;
const IN_THE_WAY: f32 = 2.5;
/// A reach that covers the eight cells next to a cell.
const NEXT_CELL_REACH: f32 = 1.5;
/// A blocked visitor whose spot is taken does the errand from up to this many cells away.
const TAKEN_SPOT_REACH: f32 = 2.3;
/// A tile's factor counts as at least this, so that no step is free.
const LOWEST_TILE_FACTOR: u8 = 6;

impl GridState {
    /// Plans a whole new route to the errand, or to the landing on the way there.
    pub(super) fn plan_route(&mut self, visitor_index: usize) {
        let (map, visitor) = (&*self.map, &mut self.visitors[visitor_index]);
        let goal = visitor.ride.map_or(visitor.errand.cell, |ride| {
            random_cell(&map.links[ride.link].landings[ride.landing], &mut visitor.rng)
        });
        visitor.route.clear();
        visitor.route.push(Waypoint { cell: goal, is_strict: true });
        visitor.blocked_since = None;
        if !map.is_near(visitor.cell, goal, SPACING as f32) {
            self.add_waypoints_to_aim(visitor_index, false);
        }
        self.reset_progress(visitor_index);
        self.record_route(visitor_index);
    }

    /// Plans a way round the people who stand, as far as the second waypoint.
    pub fn plan_detour(&mut self, visitor_index: usize) {
        let route = &mut self.visitors[visitor_index].route;
        // The aim is dropped, unless it is the only waypoint.
        route.truncate(route.len().saturating_sub(1).max(1));
        self.add_waypoints_to_aim(visitor_index, true);
        self.reset_progress(visitor_index);
        self.visitors[visitor_index].has_detoured = true;
        self.counters.moves.detours += 1;
    }

    /// Drops the waypoints that are passed, and does the errand if it is reached. Returns whether
    /// the visitor should take a step.
    pub fn follow_route(&mut self, visitor_index: usize) -> bool {
        let visitor = &self.visitors[visitor_index];
        if visitor.route.is_empty() {
            return false;
        } else if !self.map.sees(visitor.cell, visitor.aim()) {
            self.add_waypoints_to_aim(visitor_index, false);
            self.reset_progress(visitor_index);
            self.counters.moves.repairs += 1;
        }
        while self.has_passed_aim(visitor_index) {
            let visitor = &mut self.visitors[visitor_index];
            let was_strict = visitor.route.pop().is_some_and(|passed| passed.is_strict);
            // All waypoints of a detour are strict, so any other waypoint shows that it is over.
            if !was_strict {
                visitor.has_detoured = false;
            }
            self.reset_progress(visitor_index);
        }
        let visitor = &self.visitors[visitor_index];
        if let Some(ride) = visitor.ride {
            return !self.approach_landing(visitor_index, ride);
        } else if self.tick > visitor.deadline
            && !matches!(visitor.errand.task, ErrandTask::Leave | ErrandTask::Queue(_))
        {
            self.counters.moves.targets_given_up += 1;
            self.next_errand(visitor_index);
            return false;
        }
        let has_reached_errand = self.has_reached_errand(visitor_index);
        if has_reached_errand {
            self.do_errand(visitor_index);
        }
        !has_reached_errand
    }

    /// Searches a path from the visitor to their aim, and puts its waypoints before the aim.
    fn add_waypoints_to_aim(&mut self, visitor_index: usize, avoids_people: bool) {
        // The search is taken out while it runs, because its cost function borrows `self`.
        let mut search = std::mem::take(&mut self.search);
        let (map, visitor) = (&*self.map, &self.visitors[visitor_index]);
        let is_tempted = |attractor| self.is_tempted(visitor_index, attractor);
        let factor = |cell: Cell| {
            let is_taken = avoids_people
                && self.occupant(cell).is_some_and(|other| self.visitors[other].is_standing());
            if is_taken { IN_THE_WAY } else { cost_factor(map, cell, is_tempted) }
        };
        let path = search.path(map, [visitor.cell, visitor.aim()], self.rules.greed as f32, factor);
        let route = &mut self.visitors[visitor_index].route;
        let old_length = route.len();
        push_waypoints(map, path, if avoids_people { DETOUR_SPACING } else { SPACING }, route);
        route[old_length..].reverse();
        self.search = search;
    }

    /// Starts counting the actions towards a new aim. Too many of them make a visitor tired.
    fn reset_progress(&mut self, visitor_index: usize) {
        let visitor = &mut self.visitors[visitor_index];
        visitor.actions_for_aim = 0.0;
        visitor.aim_distance = distance(visitor.cell, visitor.aim());
    }

    /// Whether the aim is near enough, and the next waypoint is in sight. Each second of being
    /// blocked widens the reach by one cell.
    fn has_passed_aim(&mut self, visitor_index: usize) -> bool {
        let blocked_seconds =
            self.visitors[visitor_index].blocked_since.map_or(0.0, |tick| self.seconds_since(tick));
        let visitor = &mut self.visitors[visitor_index];
        let [.., next, aim] = visitor.route[..] else { return false };
        let reach =
            if aim.is_strict { NEXT_CELL_REACH } else { WAYPOINT_REACH } + blocked_seconds as f32;
        counts_as_reached(distance(visitor.cell, aim.cell), reach, &mut visitor.rng)
            && self.map.sees(visitor.cell, next.cell)
    }

    /// Whether the visitor is near enough to do the errand. How near that is depends on its task.
    fn has_reached_errand(&mut self, visitor_index: usize) -> bool {
        let (map, goal) = (&*self.map, self.visitors[visitor_index].errand.cell);
        let (is_taken, approach_reach) =
            (!self.is_free(goal), self.metres_to_cells(APPROACH_REACH));
        let visitor = &mut self.visitors[visitor_index];
        let (here, exit) = (visitor.cell, map.tiles[goal].entrance);
        match visitor.errand.task {
            ErrandTask::Leave if exit != NONE => {
                if let [last] = &mut visitor.route[..] {
                    // Any cell of the exit will do, so the visitor aims for the nearest one.
                    let cells = map.entrances[usize::from(exit)].cells.iter().copied();
                    let nearest = cells.min_by_key(|cell| cell.distance_squared(here));
                    last.cell = nearest.filter(|&cell| map.sees(here, cell)).unwrap_or(last.cell);
                }
                map.tiles[here].entrance == exit
            }
            ErrandTask::Leave => map.is_near(here, goal, NEXT_CELL_REACH),
            // A visitor can choose a spot as soon as they are inside the shop.
            ErrandTask::Approach(shop) if map.attractors[shop].form == AttractorForm::Shop => {
                usize::from(map.tiles[here].shop) == shop
                    || map.is_near(here, goal, NEXT_CELL_REACH)
            }
            ErrandTask::Approach(_) => map.is_near(here, goal, approach_reach),
            ErrandTask::Stay(_) | ErrandTask::Queue(_) | ErrandTask::Serve(_) => {
                here == goal
                    || is_taken
                        && visitor.blocked_since.is_some()
                        && map.is_near(here, goal, TAKEN_SPOT_REACH)
            }
            ErrandTask::Pass | ErrandTask::Wander | ErrandTask::Pay(_) => {
                counts_as_reached(distance(here, goal), self.rules.reach as f32, &mut visitor.rng)
                    && map.sees(here, goal)
            }
        }
    }

    /// Adds the visitor's route to their itinerary, if routes are kept.
    fn record_route(&mut self, visitor_index: usize) {
        let time = self.elapsed();
        let Some(itineraries) = &mut self.itineraries else { return };
        let (map, visitor) = (&*self.map, &self.visitors[visitor_index]);
        let goal = visitor.errand.cell;
        let mut target: String = match visitor.errand.task {
            ErrandTask::Pass => "a place on the floor".into(),
            ErrandTask::Wander => "nowhere in particular".into(),
            ErrandTask::Leave => {
                let exit = map.entrances.get(usize::from(map.tiles[goal].entrance));
                exit.map_or("the goal".into(), |exit| format!("out by {}", exit.name))
            }
            ErrandTask::Approach(attractor)
            | ErrandTask::Stay(attractor)
            | ErrandTask::Pay(attractor)
            | ErrandTask::Queue(attractor)
            | ErrandTask::Serve(attractor) => map.attractors[attractor].name.clone(),
        };
        if let Some(ride) = visitor.ride {
            target = format!("{target}, by {}", map.links[ride.link].name);
        }
        // The errands at the shelves and the till of one shop have the same cell, and count as one
        // target.
        let errands_by_target = visitor.tour.chunk_by(|a, b| a.cell == b.cell);
        let targets_left =
            errands_by_target.filter(|errands| errands[0].task != ErrandTask::Leave).count();
        let waypoints = visitor.route.iter().rev().map(|waypoint| waypoint.cell);
        let route = [visitor.cell].into_iter().chain(waypoints).collect();
        itineraries[visitor_index].legs.push(PlannedRoute {
            time,
            target,
            goal,
            targets_left,
            route,
        });
    }
}

/// Draws whether a place counts as reached. The chance falls from 1 at the place to 0 at `reach`.
fn counts_as_reached(distance: f32, reach: f32, rng: &mut Rng) -> bool {
    distance < reach && distance <= reach * rng.random::<f32>()
}

/// The factor on the cost of a step onto a cell. Attractors that tempt the visitor lower it.
fn cost_factor(map: &Map, cell: Cell, is_tempted: impl Fn(u16) -> bool) -> f32 {
    let tile = &map.tiles[cell];
    let ratio = |factor: u8| f32::from(factor.max(LOWEST_TILE_FACTOR)) / f32::from(Tile::NEUTRAL);
    match map.attractors.get(usize::from(tile.attractor)) {
        // Nobody wants to walk through a queue, or over a bench that is given by its shape.
        Some(attractor) if attractor.form != AttractorForm::Window && attractor.hold.is_some() => {
            IN_THE_WAY
        }
        Some(_) if is_tempted(tile.attractor) => ratio(tile.factor),
        Some(_) => 1.0,
        None if tile.lure_window != NONE && is_tempted(tile.lure_window) => ratio(tile.lure_factor),
        None => {
            let wall_factor = if tile.clearance == 1 { BESIDE_WALL } else { 1.0 };
            ratio(tile.factor) * wall_factor * if tile.shop == NONE { 1.0 } else { IN_SHOP }
        }
    }
}

/// Appends waypoints between a path's two ends to `route`. Each is in sight of the next, and one
/// lies on the most attractive cell of each attractor that the path touches.
fn push_waypoints(map: &Map, path: &[Cell], spacing: usize, route: &mut Vec<Waypoint>) {
    let attractor_factor = |position: usize| {
        let tile = &map.tiles[path[position]];
        if tile.attractor == NONE { u8::MAX } else { tile.factor }
    };
    let is_most_attractive = |position: usize| {
        attractor_factor(position) < attractor_factor(position - 1)
            && attractor_factor(position) <= attractor_factor(position + 1)
    };
    let mut last_waypoint = 0;
    for position in 1..path.len().saturating_sub(1) {
        if position - last_waypoint >= spacing
            || is_most_attractive(position)
            || !map.sees(path[last_waypoint], path[position + 1])
        {
            // Only a detour has the shorter spacing, and it must be followed closely.
            let is_strict = is_most_attractive(position) || spacing < SPACING;
            route.push(Waypoint { cell: path[position], is_strict });
            last_waypoint = position;
        }
    }
}
