//! Who comes, and how they get onto the floor.

use std::collections::VecDeque;

use flaneur_base::{Error, Result, Rng, Weighted, quote};
use flaneur_tracks::{Arrival, Id, Label};
use rand::{RngExt, SeedableRng};
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::cells::{Cell, Way};
use crate::kind::labels;
use crate::visitor::{Errand, Task, Visitor};
use crate::world::World;
use crate::{Map, Rules, VisitorKind};

pub const MOST_VISITORS: usize = 1_000_000;
/// No step is longer than one cell, so this many m/s bounds the steps in a second.
const FASTEST: f64 = 6.0;
/// An arrival this many metres from the floor is moved onto it.
const OFF_FLOOR_TOLERANCE: f64 = 0.6;

#[derive(Debug, Clone)]
pub struct Demand {
    pub(crate) kinds: Vec<VisitorKind>,
    people: People,
}

#[derive(Debug, Clone)]
enum People {
    /// So many, over so many seconds.
    Visitors(usize, f64),
    /// In order of time, each with the cells of its start and its goal.
    Listed(Vec<(Arrival, [Cell; 2])>),
}

impl Demand {
    /// `count` visitors enter at random over the first `seconds`. The map has an entrance.
    pub fn visitors(kinds: Vec<VisitorKind>, count: usize, seconds: f64) -> Self {
        Self { kinds, people: People::Visitors(count, seconds) }
    }

    /// Each of at least one arrival walks to its goal, and leaves.
    pub fn listed(map: &Map, mut arrivals: Vec<Arrival>) -> Result<Self> {
        arrivals.sort_by(|a, b| a.time.total_cmp(&b.time).then_with(|| a.id.cmp(&b.id)));
        let placed = |own: Arrival| {
            let (cause, remedy) = match [own.position, own.goal]
                .map(|end| map.floor_near(end, OFF_FLOOR_TOLERANCE))
            {
                [Some(start), Some(goal)]
                    if map.wing_of(start).is_some_and(|own| Some(own) == map.wing_of(goal)) =>
                {
                    return Ok((own, [start, goal]));
                }
                [Some(_), Some(_)] => {
                    ("has no way to its goal", "open the way, or use smaller cells")
                }
                [None, _] => (
                    "starts off the floor",
                    "check that the floor and the people share their origin and unit",
                ),
                [_, None] => (
                    "has its goal off the floor",
                    "check that the floor and the people share their origin and unit",
                ),
            };
            let error = Error::new(format!("{} {cause}", quote(&own.id.to_string())), remedy);
            Err(own.line.into_iter().fold(error, Error::at_line))
        };
        let people = People::Listed(arrivals.into_iter().map(placed).collect::<Result<_>>()?);
        Ok(Self { kinds: vec![VisitorKind::new("", 1.34, 0.5)], people })
    }

    pub fn count(&self) -> usize {
        match &self.people {
            People::Visitors(count, _) => *count,
            People::Listed(all) => all.len(),
        }
    }

    pub fn has_names(&self) -> bool {
        matches!(&self.people, People::Listed(all) if all.iter().any(|own| own.0.id.as_number().is_none()))
    }

    pub(crate) fn is_listed(&self) -> bool {
        matches!(self.people, People::Listed(_))
    }

    /// What rows' labels index. Listed arrivals have none, as under any other model.
    pub fn labels(&self) -> Vec<Label> {
        if self.is_listed() { Vec::new() } else { labels(&self.kinds) }
    }

    /// The time of the first step.
    pub(crate) fn start(&self) -> f64 {
        match &self.people {
            People::Visitors(..) => 0.0,
            People::Listed(all) => all[0].0.time,
        }
    }

    /// In cells a second.
    pub(crate) fn fastest(&self, map: &Map, rules: &Rules) -> f64 {
        let pace = match &self.people {
            People::Visitors(..) => {
                self.kinds.iter().map(|own| own.pace.at(0.999)).fold(0.0, f64::max)
            }
            People::Listed(all) => {
                all.iter().map(|own| own.0.velocity.length()).fold(1.6, f64::max)
            }
        };
        (pace * rules.pace).min(FASTEST) / map.cell
    }
}

/// Those who are still to come, and those who wait outside for room.
pub(crate) struct Doors<'a> {
    demand: &'a Demand,
    seed: u64,
    /// Each one's seconds from the start, in order.
    times: Vec<f64>,
    /// For each entrance. Listed arrivals have one line for all, and do not wait for each other.
    lines: Vec<VecDeque<usize>>,
    entrances: Weighted<usize>,
    kinds: Weighted<usize>,
}

impl<'a> Doors<'a> {
    pub fn new(demand: &'a Demand, map: &Map, seed: u64) -> Self {
        let mut rng = stream("doors", seed);
        let mut times: Vec<_> = match &demand.people {
            People::Visitors(count, seconds) => {
                (0..*count).map(|_| seconds * rng.random::<f64>()).collect()
            }
            People::Listed(all) => all.iter().map(|own| own.0.time - demand.start()).collect(),
        };
        times.sort_by(f64::total_cmp);
        let widths = map.entrances.iter().map(|own| own.cells.len() as f64);
        let shares = demand.kinds.iter().map(|own| own.share).enumerate();
        Self {
            demand,
            seed,
            times,
            lines: vec![VecDeque::new(); map.entrances.len().max(1)],
            entrances: Weighted(widths.enumerate().collect()),
            kinds: Weighted(shares.filter(|own| own.1 > 0.0).collect()),
        }
    }

    /// When the next one comes, in seconds from the start.
    pub fn next(&self, world: &World) -> Option<f64> {
        self.times.get(world.visitors.len()).copied()
    }

    pub fn last(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    pub fn is_anyone_waiting(&self) -> bool {
        self.lines.iter().any(|own| !own.is_empty())
    }

    /// Adds to `present` all who are due and find room.
    pub fn admit(&mut self, world: &mut World, present: &mut Vec<usize>) {
        let now = world.seconds_since(0);
        // The nearest moment, so that listed arrivals are on time on average.
        while self.next(world).is_some_and(|time| time <= now + 0.5 * crate::ROW_STEP) {
            let (line, visitor) = self.newcomer(world);
            self.lines[line].push_back(world.visitors.len());
            world
                .itineraries
                .iter_mut()
                .for_each(|all| all.push(crate::Itinerary::of(&visitor, self.demand, world.map)));
            world.visitors.push(visitor);
        }
        let is_listed = self.demand.is_listed();
        for (entrance, line) in self.lines.iter_mut().enumerate() {
            let mut place = 0;
            while let Some(&who) = line.get(place) {
                let Some(cell) = room_for(world, who, (!is_listed).then_some(entrance)) else {
                    if !is_listed {
                        break;
                    }
                    place += 1;
                    continue;
                };
                line.remove(place);
                if now - self.times[who] > 1.0 {
                    world.tally.delays.add(now - self.times[who]);
                }
                world.visitors[who].entered = world.step;
                world.place(who, cell);
                world.next_errand(who);
                let own = &mut world.visitors[who];
                own.way = Way::towards(own.aim() - cell);
                present.push(who);
            }
        }
    }

    fn newcomer(&self, world: &World) -> (usize, Visitor) {
        let index = world.visitors.len();
        let (line, mut own, pace) = match &self.demand.people {
            People::Listed(all) => {
                let (arrival, [start, goal]) = &all[index];
                let mut rng = stream(&arrival.id.to_string(), self.seed);
                let speed = arrival.velocity.length();
                let pace = if speed < 0.1 { rng.random_range(1.1..1.6) } else { speed.max(0.5) };
                let tour = vec![Errand { task: Task::Leave, cell: *goal }];
                (0, Visitor::new(arrival.id.clone(), 0, rng, *start, tour), pace)
            }
            People::Visitors(..) => {
                let id = Id::Number(index as i64 + 1);
                let mut rng = stream(&id.to_string(), self.seed);
                let (entrance, index) = (self.entrances.draw(&mut rng), self.kinds.draw(&mut rng));
                let kind = &self.demand.kinds[index];
                let (pace, wander) = (kind.pace.draw(&mut rng), kind.wander.draw(&mut rng));
                let tour = world.tastes[index].tour(world, entrance, &mut rng);
                let wander = if tour.len() > 1 { wander } else { 0.0 };
                let cell = world.map.entrances[entrance].cells[0];
                (entrance, Visitor { wander, ..Visitor::new(id, index, rng, cell, tour) }, pace)
            }
        };
        own.pace = world.cells_in(pace * world.rules.pace).min(world.rate as f32);
        (own.speed, own.agility) = (own.pace, self.demand.kinds[own.kind].agility);
        (line, own)
    }
}

/// A free cell of the entrance, or without one, the visitor's own cell or one beside it.
fn room_for(world: &mut World, who: usize, entrance: Option<usize>) -> Option<Cell> {
    let Some(entrance) = entrance else {
        let cell = world.visitors[who].cell;
        let beside = Way::ALL.into_iter().filter(|&way| world.map.tiles[cell].allows(way));
        let is_roomy = |&own: &Cell| world.is_roomy(own, &Way::SQUARE);
        return [cell].into_iter().chain(beside.map(|way| cell + way.step())).find(is_roomy);
    };
    let cells = &world.map.entrances[entrance].cells;
    let (before, after) = cells.split_at(world.visitors[who].rng.random_range(0..cells.len()));
    after.iter().chain(before).copied().find(|&own| world.is_roomy(own, &Way::ALL))
}

impl World<'_> {
    /// Whether the cell is free, with no walker next to it in any of the `ways`.
    fn is_roomy(&self, cell: Cell, ways: &[Way]) -> bool {
        let mut beside = ways.iter().filter_map(|way| self.occupant(cell + way.step()));
        self.is_free(cell) && beside.all(|own| self.visitors[own].is_standing())
    }
}

pub(crate) fn stream(name: &str, seed: u64) -> Rng {
    Rng::seed_from_u64(xxh3_64_with_seed(name.as_bytes(), seed))
}
