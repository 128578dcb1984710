//! Continues a queue over free floor, past the last place that the scenario states.
//!
//! The line goes straight on, and turns where it must. It leaves a lane beside itself and beside
//! other queues, and keeps away from servers and doors, so that nobody is walled in.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use pathfinding::prelude::bfs_reach;

use crate::scenario::{CheckedScenario, Service};

/// Extra places are at least this many metres apart, so that people can cross the line.
const LEAST_SPACING: f64 = 0.8;
/// Two rows of a queue, or two queues, are at least this many metres apart.
const ROW_GAP: f64 = 1.3;
/// An extra place is at least this many metres from every wall.
const WALL_CLEARANCE: f64 = 0.45;
/// The step from one place to the next stays this many metres from walls.
const STEP_CLEARANCE: f64 = 0.15;
/// An extra place is at least this many metres from servers, doors and single spots.
const KEEP_OUT: f64 = 1.8;
/// A new place is at least this many metres from the places just before it.
const NEIGHBOUR_GAP: f64 = 0.7;
/// At a turn, the room to each side is compared up to this many places ahead.
const LOOK_AHEAD: u32 = 12;
/// From a dead end, this many points are tried for one from which the line can go on.
const MOST_SEARCHED: usize = 4000;

/// The extra places of all services. They are laid out when someone first needs them, so a queue
/// that stays short takes no floor from another.
#[derive(Debug, Clone)]
pub(super) struct Overflow {
    /// One for each service.
    lines: Vec<ExtraLine>,
}

#[derive(Debug, Clone, Default)]
struct ExtraLine {
    places: Vec<Vec2>,
    /// Whether the floor has no room for another place.
    is_complete: bool,
}

impl Overflow {
    pub fn new(scenario: &CheckedScenario) -> Self {
        Self { lines: vec![ExtraLine::default(); scenario.services.len()] }
    }

    /// Where the person with `slot` others ahead stands, in a stated place or an extra one. It is
    /// `None` if the floor has no room for so many.
    pub fn place(
        &mut self,
        scenario: &CheckedScenario,
        floor: &Floor,
        service_index: usize,
        slot: usize,
    ) -> Option<Vec2> {
        let stated = &scenario.services[service_index].queue;
        let Some(extra) = slot.checked_sub(stated.len()) else { return Some(stated[slot]) };
        while self.lines[service_index].places.len() <= extra
            && !self.lines[service_index].is_complete
        {
            let next = self.next_place(scenario, floor, service_index);
            let line = &mut self.lines[service_index];
            line.places.extend(next);
            line.is_complete = next.is_none();
        }
        self.lines[service_index].places.get(extra).copied()
    }

    /// All places of a service that are laid out, from the head of its queue.
    pub fn places<'a>(
        &'a self,
        scenario: &'a CheckedScenario,
        service_index: usize,
    ) -> impl Iterator<Item = Vec2> + 'a {
        let stated = &scenario.services[service_index].queue;
        stated.iter().chain(&self.lines[service_index].places).copied()
    }

    fn next_place(
        &self,
        scenario: &CheckedScenario,
        floor: &Floor,
        service_index: usize,
    ) -> Option<Vec2> {
        let line: Vec<_> = self.places(scenario, service_index).collect();
        let (&tail, earlier) = line.split_last()?;
        let forward = last_step(&scenario.services[service_index]);
        // The extra places lie on a square grid, which the last stated step spans.
        let steps = [forward, forward.perp(), -forward.perp(), -forward];
        let heading = earlier.last().map_or(forward, |&before| tail - before);
        let straight =
            steps.into_iter().max_by(|a, b| a.dot(heading).total_cmp(&b.dot(heading)))?;

        let others = (0..self.lines.len()).filter(|&other| other != service_index);
        let mut rows: Vec<_> = others.flat_map(|other| self.places(scenario, other)).collect();
        rows.extend(scenario.services.iter().flat_map(ways_to_servers));
        // The places just before the tail are nearer to the next one than another row may be.
        let is_far = |place: &Vec2| place.distance(tail) > ROW_GAP;
        let (far, neighbours) = line.split_at(line.iter().rposition(is_far).map_or(0, |i| i + 1));
        rows.extend(far);
        let room = Room { floor, rows, neighbours, kept_clear: points_kept_clear(scenario) };

        if room.allows_step(tail, tail + straight) {
            return Some(tail + straight);
        }
        let free_places = |step: Vec2| {
            let ahead = |count: u32| tail + step * f64::from(count);
            (0..LOOK_AHEAD).take_while(|&n| room.allows_step(ahead(n), ahead(n + 1))).count()
        };
        let turns = [straight.perp(), -straight.perp()].map(|step| (step, free_places(step)));
        match turns.into_iter().max_by_key(|&(_, count)| count) {
            Some((step, 1..)) => Some(tail + step),
            _ => room.nearest_place(tail, straight, &scenario.services[service_index].servers),
        }
    }
}

/// What a new place has to keep away from.
struct Room<'a> {
    floor: &'a Floor,
    /// The places of all queues except the `neighbours`, and the ways to the servers.
    rows: Vec<Vec2>,
    neighbours: &'a [Vec2],
    kept_clear: Vec<Vec2>,
}

impl Room<'_> {
    fn allows_step(&self, from: Vec2, to: Vec2) -> bool {
        self.floor.is_clear(from, to, STEP_CLEARANCE) && self.is_free(to)
    }

    fn is_free(&self, point: Vec2) -> bool {
        self.floor.clearance(point, WALL_CLEARANCE) >= WALL_CLEARANCE
            && is_away(point, self.neighbours, NEIGHBOUR_GAP)
            && is_away(point, &self.kept_clear, KEEP_OUT)
            && is_away(point, &self.rows, ROW_GAP)
    }

    /// The free point that is the fewest steps from a dead end. The search does not pass the
    /// `servers`, since the floor behind a gate is no place to wait for it.
    fn nearest_place(&self, tail: Vec2, step: Vec2, servers: &[Vec2]) -> Option<Vec2> {
        let point = |(x, y): (i32, i32)| tail + step * f64::from(x) + step.perp() * f64::from(y);
        let walkable_neighbours = |&(x, y): &(i32, i32)| {
            [(x + 1, y), (x, y + 1), (x, y - 1), (x - 1, y)].into_iter().filter(move |&cell| {
                self.floor.is_clear(point((x, y)), point(cell), STEP_CLEARANCE)
                    && is_away(point(cell), servers, step.length())
            })
        };
        let mut points = bfs_reach((0, 0), walkable_neighbours).take(MOST_SEARCHED).map(point);
        points.find(|&point| self.is_free(point))
    }
}

fn is_away(point: Vec2, others: &[Vec2], distance: f64) -> bool {
    others.iter().all(|other| other.distance_squared(point) >= distance * distance)
}

/// The step with which the stated queue ends. A queue of one place leads away from its servers.
fn last_step(service: &Service) -> Vec2 {
    match service.queue[..] {
        [.., before, tail] => {
            (tail - before).normalize_or(Vec2::X) * tail.distance(before).max(LEAST_SPACING)
        }
        _ => {
            let centre = service.servers.iter().sum::<Vec2>() / service.servers.len() as f64;
            (service.queue[0] - centre).normalize_or(Vec2::X) * LEAST_SPACING
        }
    }
}

/// Points along the straight lines from the head of a queue to its servers, without the head.
fn ways_to_servers(service: &Service) -> impl Iterator<Item = Vec2> + '_ {
    let head = service.queue[0];
    service.servers.iter().flat_map(move |&server| {
        let count = (head.distance(server) / LEAST_SPACING) as u32;
        (1..=count).map(move |n| head.move_towards(server, f64::from(n) * LEAST_SPACING))
    })
}

/// The servers, and the spots of all places other than zones.
fn points_kept_clear(scenario: &CheckedScenario) -> Vec<Vec2> {
    let places = scenario.places.iter();
    let doors_and_spots = places.filter(|place| place.width.is_some() || place.area.is_none());
    let servers = scenario.services.iter().flat_map(|service| &service.servers);
    doors_and_spots.flat_map(|place| &place.spots).chain(servers).copied().collect()
}
