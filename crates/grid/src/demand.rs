//! Who comes to the mall, and when.

use flaneur_base::{Error, Result, Vec2, quote};
use flaneur_tracks::{Arrival, Id, Label};

use crate::cells::Cell;
use crate::kind::{VisitorKind, labels};
use crate::map::Map;
use crate::rules::Rules;

pub const MOST_VISITORS: usize = 1_000_000;
/// The highest pace, in m/s. It limits the number of ticks in a second.
const HIGHEST_PACE: f64 = 6.0;
/// A start or a goal up to this many metres from the floor is moved onto it.
const OFF_FLOOR_TOLERANCE: f64 = 0.6;
const OFF_FLOOR_REMEDY: &str = "check that the floor and the people share their origin and unit";
/// This quantile of a kind's paces counts as its fastest pace.
const FASTEST_QUANTILE: f64 = 0.999;
/// A listed arrival that stands gets a random pace of up to this many m/s when it enters.
const FASTEST_DRAWN_PACE: f64 = 1.6;

#[derive(Debug, Clone)]
pub struct GridDemand {
    pub(crate) kinds: Vec<VisitorKind>,
    pub(crate) people: People,
}

#[derive(Debug, Clone)]
pub(crate) enum People {
    /// Visitors who plan their own tours. They are numbered from 1, in the order in which they come.
    Touring { count: usize, entering_seconds: f64 },
    /// People who each walk to one goal, in order of time.
    Listed(Vec<PlacedArrival>),
}

/// An arrival whose start and goal are on the floor, with a way between them.
#[derive(Debug, Clone)]
pub(crate) struct PlacedArrival {
    pub arrival: Arrival,
    pub start: Cell,
    pub goal: Cell,
}

impl GridDemand {
    /// `count` visitors enter at random over the first `seconds`. The map must have an entrance.
    pub fn visitors(kinds: Vec<VisitorKind>, count: usize, seconds: f64) -> Self {
        Self { kinds, people: People::Touring { count, entering_seconds: seconds } }
    }

    /// Each arrival walks to its goal, and leaves there.
    pub fn listed(map: &Map, mut arrivals: Vec<Arrival>) -> Result<Self> {
        arrivals.sort_by(|a, b| a.time.total_cmp(&b.time).then_with(|| a.id.cmp(&b.id)));
        let placed = arrivals.into_iter().map(|arrival| PlacedArrival::new(map, arrival));
        let people = People::Listed(placed.collect::<Result<_>>()?);
        // The pace of this kind is not used, since each arrival has a pace of its own.
        Ok(Self { kinds: vec![VisitorKind::new("", 1.34, 0.5)], people })
    }

    pub fn count(&self) -> usize {
        match &self.people {
            People::Touring { count, .. } => *count,
            People::Listed(list) => list.len(),
        }
    }

    /// The highest number among the ids, or 0.
    pub fn highest_id(&self) -> i64 {
        match &self.people {
            People::Touring { count, .. } => *count as i64,
            People::Listed(list) => {
                list.iter().filter_map(|placed| placed.arrival.id.as_number()).fold(0, i64::max)
            }
        }
    }

    /// Whether any id is a name, and not a number.
    pub fn has_names(&self) -> bool {
        match &self.people {
            People::Touring { .. } => false,
            People::Listed(list) => {
                list.iter().any(|placed| placed.arrival.id.as_number().is_none())
            }
        }
    }

    /// Returns the labels, each of which names a kind of visitor and a state. A row of a track
    /// stores an index into this list. Listed arrivals have no labels, as under any other model.
    pub fn labels(&self) -> Vec<Label> {
        if self.is_listed() { Vec::new() } else { labels(&self.kinds) }
    }

    pub(crate) fn is_listed(&self) -> bool {
        matches!(self.people, People::Listed(_))
    }

    pub(crate) fn has_id(&self, id: &Id) -> bool {
        match &self.people {
            People::Touring { count, .. } => {
                id.as_number().is_some_and(|number| (1..=*count as i64).contains(&number))
            }
            People::Listed(list) => list.iter().any(|placed| placed.arrival.id == *id),
        }
    }

    /// The time at which the tracks begin, in seconds.
    pub(crate) fn start_time(&self) -> f64 {
        match &self.people {
            People::Touring { .. } => 0.0,
            People::Listed(list) => list.first().map_or(0.0, |placed| placed.arrival.time),
        }
    }

    /// The pace of the fastest visitor, in cells a second.
    pub(crate) fn fastest_pace(&self, map: &Map, rules: &Rules) -> f64 {
        let pace = match &self.people {
            People::Touring { .. } => {
                self.kinds.iter().map(|kind| kind.pace.at(FASTEST_QUANTILE)).fold(0.0, f64::max)
            }
            People::Listed(list) => list
                .iter()
                .map(|placed| placed.arrival.velocity.length())
                .fold(FASTEST_DRAWN_PACE, f64::max),
        };
        (pace * rules.pace).min(HIGHEST_PACE) / map.cell
    }
}

impl PlacedArrival {
    /// Finds the cells of the start and the goal. An error names the arrival's line, if it has one.
    pub fn new(map: &Map, arrival: Arrival) -> Result<Self> {
        let at_line = |error: Error| match arrival.line {
            Some(line) => error.at_line(line),
            None => error,
        };
        let start = map.floor_near(arrival.position, OFF_FLOOR_TOLERANCE).ok_or_else(|| {
            at_line(refusal(&arrival.id, "starts off the floor", OFF_FLOOR_REMEDY))
        })?;
        let goal = goal_cell(map, &arrival.id, start, arrival.goal).map_err(at_line)?;
        Ok(Self { arrival, start, goal })
    }
}

/// The floor cell at `goal`, which the person `id` must be able to reach from `start`.
pub(crate) fn goal_cell(map: &Map, id: &Id, start: Cell, goal: Vec2) -> Result<Cell> {
    let cell = map
        .floor_near(goal, OFF_FLOOR_TOLERANCE)
        .ok_or_else(|| refusal(id, "has its goal off the floor", OFF_FLOOR_REMEDY))?;
    // A wing is a part of the map in which every cell can be reached from every other.
    if map.wing_of(start).is_none() || map.wing_of(start) != map.wing_of(cell) {
        return Err(refusal(id, "has no way to its goal", "open the way, or use smaller cells"));
    }
    Ok(cell)
}

fn refusal(id: &Id, cause: &str, remedy: &str) -> Error {
    Error::new(format!("{} {cause}", quote(&id.to_string())), remedy)
}
