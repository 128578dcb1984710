//! What is counted during a run, and how it went.

use flaneur_tracks::Id;
use serde::Serialize;

use crate::cells::{Cell, Cells};
use crate::visitor::Visitor;
use crate::world::World;
use crate::{Demand, Form, Map, ROW_STEP};

/// The lengths of lines are kept once in so many rows.
const SERIES_ROWS: u64 = 20;

/// Times are in seconds.
#[derive(Debug, Clone, Serialize)]
pub struct Outcome {
    pub start: f64,
    pub end: f64,
    pub people: usize,
    pub arrived: usize,
    /// Who was still inside at the end.
    pub not_arrived: Vec<Id>,
    /// How many were still to come, or still waiting for room.
    pub kept_out: usize,
    /// How many had to wait for room to enter.
    pub delayed: usize,
    pub longest_delay: f64,
    pub most_at_once: usize,
    /// From entering to leaving.
    pub mean_journey: Option<f64>,
    pub longest_journey: Option<f64>,
    /// The share of the reachable cells that anyone stood on.
    pub coverage: f64,
    pub shops: Vec<Footfall>,
    pub windows: Vec<Footfall>,
    pub benches: Vec<Footfall>,
    pub queues: Vec<Line>,
    pub links: Vec<Line>,
    pub moves: Moves,
    /// How often each cell was stepped on.
    #[serde(skip)]
    pub visits: Cells<u32>,
    /// The times of the lines' series, each with the coverage by then.
    #[serde(skip)]
    pub series: Vec<[f64; 2]>,
    #[serde(skip)]
    pub itineraries: Vec<Itinerary>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Footfall {
    pub name: String,
    #[serde(rename = "type")]
    pub sort: String,
    /// The visits that have ended.
    pub footfall: usize,
    pub mean_dwell: Option<f64>,
    pub longest_dwell: Option<f64>,
    /// Who found no spot free.
    pub turned_away: usize,
}

/// A queue, or the line for a link.
#[derive(Debug, Clone, Serialize)]
pub struct Line {
    pub name: String,
    /// Who was called to a server, or stepped on.
    pub served: usize,
    pub mean_wait: Option<f64>,
    pub longest_wait: Option<f64>,
    pub mean_queue: f64,
    pub longest_queue: usize,
    /// Who found the queue full.
    pub gave_up: usize,
    #[serde(skip)]
    pub series: Vec<u32>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Moves {
    pub steps: u64,
    pub lane_changes: u64,
    /// Head on, oncoming on the diagonal, crossing on the diagonal, and crossing ahead.
    pub swaps: [u64; 4],
    /// Past someone who stands, or after a long wait.
    pub squeezes: u64,
    pub tired_steps: u64,
    /// New routes after losing sight of the aim, and round people who stand.
    pub repairs: u64,
    pub detours: u64,
    pub targets_given_up: u64,
}

/// What the player shows of one visitor.
#[derive(Debug, Clone)]
pub struct Itinerary {
    pub id: Id,
    pub kind: String,
    /// In m/s.
    pub pace: f64,
    pub agility: f64,
    pub legs: Vec<Leg>,
}

#[derive(Debug, Clone)]
pub struct Leg {
    /// In seconds from the start.
    pub time: f64,
    /// In words.
    pub target: String,
    pub goal: Cell,
    /// The places that are still to be visited after it.
    pub targets_left: usize,
    /// From where the visitor stood, to the goal or to a landing.
    pub route: Vec<Cell>,
}

impl Itinerary {
    pub(crate) fn of(own: &Visitor, demand: &Demand, map: &Map) -> Self {
        let (kind, pace) = (demand.kinds[own.kind].name.clone(), f64::from(own.pace) * map.cell);
        Self { id: own.id.clone(), kind, pace, agility: own.agility, legs: Vec::new() }
    }
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Times {
    pub count: usize,
    sum: f64,
    longest: f64,
}

impl Times {
    pub fn add(&mut self, seconds: f64) {
        self.count += 1;
        self.lengthen(seconds, seconds);
    }

    /// Adds to a time that is counted already, and is now `whole`.
    pub fn lengthen(&mut self, seconds: f64, whole: f64) {
        (self.sum, self.longest) = (self.sum + seconds, self.longest.max(whole));
    }

    fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    fn longest(&self) -> Option<f64> {
        (self.count > 0).then_some(self.longest)
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct LineTally {
    pub waits: Times,
    sum: usize,
    longest: usize,
    series: Vec<u32>,
}

#[derive(Debug)]
pub(crate) struct Tally {
    pub visits: Cells<u32>,
    pub visited: usize,
    reachable: usize,
    pub journeys: Times,
    pub delays: Times,
    /// For each attractor.
    pub stays: Vec<Times>,
    pub turned_away: Vec<usize>,
    pub lines: Vec<LineTally>,
    /// For each link.
    pub lifts: Vec<LineTally>,
    pub moves: Moves,
    rows: u64,
    most_at_once: usize,
    series: Vec<[f64; 2]>,
}

impl Tally {
    pub fn new(map: &Map) -> Self {
        let attractors = map.attractors.len();
        Self {
            visits: map.tiles.map(|_| 0),
            visited: 0,
            reachable: map.regions.cells.iter().map(Vec::len).sum(),
            journeys: Times::default(),
            delays: Times::default(),
            stays: vec![Times::default(); attractors],
            turned_away: vec![0; attractors],
            lines: vec![LineTally::default(); attractors],
            lifts: vec![LineTally::default(); map.links.len()],
            moves: Moves::default(),
            rows: 0,
            most_at_once: 0,
            series: Vec::new(),
        }
    }

    fn coverage(&self) -> f64 {
        self.visited as f64 / self.reachable as f64
    }
}

impl World<'_> {
    /// Once for each row.
    pub fn count_lines(&mut self, time: f64, present: usize) {
        let (tally, is_kept) =
            (&mut self.tally, self.step.is_multiple_of(SERIES_ROWS * self.rate / 2));
        let queues = self.queues.iter().zip(&self.map.attractors).zip(&mut tally.lines);
        let queues = queues
            .filter(|own| own.0.1.form == Form::Queue)
            .map(|own| (own.0.0.members.len(), own.1));
        for (length, own) in
            queues.chain(self.lifts.iter().map(|own| own.waiting).zip(&mut tally.lifts))
        {
            (own.sum, own.longest) = (own.sum + length, own.longest.max(length));
            own.series.extend(is_kept.then_some(length as u32));
        }
        tally.series.extend(is_kept.then_some([time, tally.coverage()]));
        (tally.rows, tally.most_at_once) = (tally.rows + 1, tally.most_at_once.max(present));
    }

    pub fn into_outcome(self, demand: &Demand, present: &[usize]) -> Outcome {
        let (tally, attractors) = (&self.tally, &self.map.attractors);
        let of_form = |form| attractors.iter().enumerate().filter(move |own| own.1.form == form);
        let footfall = |form| {
            let all = of_form(form).map(|(index, own)| Footfall {
                name: own.name.clone(),
                sort: own.sort.clone(),
                footfall: tally.stays[index].count,
                mean_dwell: tally.stays[index].mean(),
                longest_dwell: tally.stays[index].longest(),
                turned_away: tally.turned_away[index],
            });
            all.collect()
        };
        let line = |name: &str, own: &LineTally, gave_up| Line {
            name: name.into(),
            served: own.waits.count,
            mean_wait: own.waits.mean(),
            longest_wait: own.waits.longest(),
            mean_queue: own.sum as f64 / tally.rows as f64,
            longest_queue: own.longest,
            gave_up,
            series: own.series.clone(),
        };
        let inside = present.iter().copied().chain(self.riders());
        let mut not_arrived = Vec::from_iter(inside.map(|who| self.visitors[who].id.clone()));
        not_arrived.sort();
        Outcome {
            start: demand.start(),
            end: demand.start() + (tally.rows - 1) as f64 * ROW_STEP,
            people: demand.count(),
            arrived: tally.journeys.count,
            kept_out: demand.count() - tally.journeys.count - not_arrived.len(),
            not_arrived,
            delayed: tally.delays.count,
            longest_delay: tally.delays.longest,
            most_at_once: tally.most_at_once,
            mean_journey: tally.journeys.mean(),
            longest_journey: tally.journeys.longest(),
            coverage: tally.coverage(),
            shops: footfall(Form::Shop),
            windows: footfall(Form::Window),
            benches: footfall(Form::Bench),
            queues: of_form(Form::Queue)
                .map(|(i, own)| line(&own.name, &tally.lines[i], tally.turned_away[i]))
                .collect(),
            links: self
                .map
                .links
                .iter()
                .zip(&tally.lifts)
                .map(|(link, own)| line(&link.name, own, 0))
                .collect(),
            moves: tally.moves,
            visits: self.tally.visits,
            series: self.tally.series,
            itineraries: self.itineraries.unwrap_or_default(),
        }
    }
}
