//! Planning routes, thinning them to waypoints, following them and mending them.
//!
//! A visitor's `route` is in reverse order. Its last waypoint is the *aim*, which they walk towards
//! now. An *errand* is one thing to do at one cell. A *strict* waypoint must be passed closely.
//!
//! An *attractor* is a shop, a window, a bench or a queue. It is either *painted* in a picture or
//! *shaped* by coordinates. It *tempts* some visitors, whose routes then bend towards it.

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
/// If someone else stands on an errand's cell, a blocked visitor does the errand from up to this
/// many cells away.
const TAKEN_SPOT_REACH: f32 = 2.3;
/// A tile's factor counts as at least this, so that no step is free.
const LOWEST_TILE_FACTOR: u8 = 6;

impl GridState {
    /// Plans a whole new route to the errand, or to the escalator or stairs on the way there. If
    /// routes are kept, it also records the route.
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
        if route.len() > 1 {
            route.pop();
        }
        self.add_waypoints_to_aim(visitor_index, true);
        self.reset_progress(visitor_index);
        self.visitors[visitor_index].has_detoured = true;
        self.counters.moves.detours += 1;
    }

    /// Drops the waypoints that are passed, and does the errand if it is reached. It also mends a
    /// route whose aim is out of sight, joins the queue for an escalator or stairs, and gives up an
    /// errand after its deadline. Returns whether the visitor should take a step.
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
            // All waypoints of a detour are strict, so the detour is over when the visitor passes a
            // waypoint that is not strict.
            if !was_strict {
                visitor.has_detoured = false;
            }
            self.reset_progress(visitor_index);
        }
        let visitor = &self.visitors[visitor_index];
        if let Some(ride) = visitor.ride {
            return !self.approach_landing(visitor_index, ride);
        }
        let may_give_up = !matches!(visitor.errand.task, ErrandTask::Leave | ErrandTask::Queue(_));
        if self.tick > visitor.deadline && may_give_up {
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
        let cost_factor_at = |cell: Cell| {
            let is_taken = avoids_people
                && self.occupant(cell).is_some_and(|other| self.visitors[other].is_standing());
            if is_taken { IN_THE_WAY } else { cost_factor(map, cell, is_tempted) }
        };
        let ends = [visitor.cell, visitor.aim()];
        let path = search.path(map, ends, self.rules.greed as f32, cost_factor_at);
        let route = &mut self.visitors[visitor_index].route;
        let old_length = route.len();
        let spacing = if avoids_people { DETOUR_SPACING } else { SPACING };
        push_waypoints(map, path, spacing, route);
        // The new waypoints are in walking order, but a route is in reverse order.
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
        let usual_reach = if aim.is_strict { NEXT_CELL_REACH } else { WAYPOINT_REACH };
        let reach = usual_reach + blocked_seconds as f32;
        counts_as_reached(distance(visitor.cell, aim.cell), reach, &mut visitor.rng)
            && self.map.sees(visitor.cell, next.cell)
    }

    /// Whether the visitor is near enough to do the errand. How near that is depends on its task.
    /// For a visitor who is leaving, it may also move the last waypoint to the nearest cell of the
    /// exit.
    fn has_reached_errand(&mut self, visitor_index: usize) -> bool {
        let (map, goal) = (&*self.map, self.visitors[visitor_index].errand.cell);
        let is_taken = !self.is_free(goal);
        let approach_reach = self.metres_to_cells(APPROACH_REACH);
        let visitor = &mut self.visitors[visitor_index];
        let here = visitor.cell;
        let exit = map.tiles[goal].entrance;
        let is_goal_in_exit = exit != NONE;
        match visitor.errand.task {
            ErrandTask::Leave if is_goal_in_exit => {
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
                let is_kept_from_spot = is_taken && visitor.blocked_since.is_some();
                here == goal || (is_kept_from_spot && map.is_near(here, goal, TAKEN_SPOT_REACH))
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

/// Decides at random whether a place counts as reached. The chance falls from 1 at the place to 0
/// at `reach`.
fn counts_as_reached(distance: f32, reach: f32, rng: &mut Rng) -> bool {
    distance < reach && distance <= reach * rng.random::<f32>()
}

/// Returns the factor on the cost of a step onto a cell. A factor below 1 attracts the route.
///
/// `is_tempted` tells whether the attractor with some index tempts the visitor.
fn cost_factor(map: &Map, cell: Cell, is_tempted: impl Fn(u16) -> bool) -> f32 {
    let tile = &map.tiles[cell];
    // A tile stores each factor as a byte, in which `Tile::NEUTRAL` stands for 1.
    let decode = |byte: u8| f32::from(byte.max(LOWEST_TILE_FACTOR)) / f32::from(Tile::NEUTRAL);

    // On a window, a bench or a queue, that attractor alone sets the cost. On other cells the index
    // is `NONE`, which no attractor has.
    if let Some(attractor) = map.attractors.get(usize::from(tile.attractor)) {
        // `hold` is how long a visitor stays. It is `None` only for painted windows and benches.
        let is_queue_or_shaped_bench =
            attractor.form != AttractorForm::Window && attractor.hold.is_some();
        if is_queue_or_shaped_bench {
            return IN_THE_WAY;
        }
        return if is_tempted(tile.attractor) { decode(tile.factor) } else { 1.0 };
    }
    // Near a shaped window, a tile has a second factor for the visitors whom that window tempts.
    let is_near_window = tile.nearby_window != NONE;
    if is_near_window && is_tempted(tile.nearby_window) {
        return decode(tile.tempted_factor);
    }
    let wall_factor = if tile.is_beside_wall() { BESIDE_WALL } else { 1.0 };
    let shop_factor = if tile.shop == NONE { 1.0 } else { IN_SHOP };
    decode(tile.factor) * wall_factor * shop_factor
}

/// Picks waypoints from `path`, without its two ends, and appends them to `route`. Each waypoint is
/// in sight of the next. Where the path crosses an attractor, the most attractive cell on the path
/// becomes a waypoint.
fn push_waypoints(map: &Map, path: &[Cell], spacing: usize, route: &mut Vec<Waypoint>) {
    // A lower cost factor is more attractive, so a cell outside any attractor gets the highest one.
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
            let is_detour = spacing < SPACING;
            let is_strict = is_most_attractive(position) || is_detour;
            route.push(Waypoint { cell: path[position], is_strict });
            last_waypoint = position;
        }
    }
}
