//! The results of a run.

use flaneur_tracks::Id;
use serde::Serialize;

use crate::cells::{Cell, Cells};

/// The results of a run. All times are in seconds.
#[derive(Debug, Clone, Serialize)]
pub struct GridOutcome {
    pub start: f64,
    pub end: f64,
    pub people: usize,
    pub arrived: usize,
    /// How many were taken out of the run by an edit.
    #[serde(skip_serializing_if = "is_zero")]
    pub removed: usize,
    /// The visitors who were still inside at the end.
    pub not_arrived: Vec<Id>,
    /// How many were still to come, or still waiting for room.
    pub kept_out: usize,
    /// How many had to wait for room to enter.
    pub delayed: usize,
    pub longest_delay: f64,
    pub most_at_once: usize,
    /// A journey lasts from entering to leaving.
    pub mean_journey: Option<f64>,
    pub longest_journey: Option<f64>,
    /// The share of the reachable cells that anyone stood on.
    pub coverage: f64,
    pub shops: Vec<Footfall>,
    pub windows: Vec<Footfall>,
    pub benches: Vec<Footfall>,
    pub queues: Vec<QueueFigures>,
    pub links: Vec<QueueFigures>,
    pub moves: Moves,
    /// How often each cell was stepped on.
    #[serde(skip)]
    pub visits: Cells<u32>,
    /// The coverage over time. The queues' series are sampled at the same times.
    #[serde(skip)]
    pub series: Vec<CoverageSample>,
    #[serde(skip)]
    pub itineraries: Vec<Itinerary>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CoverageSample {
    pub time: f64,
    pub coverage: f64,
}

/// The visits to one shop, window or bench.
#[derive(Debug, Clone, Serialize)]
pub struct Footfall {
    pub name: String,
    #[serde(rename = "type")]
    pub type_name: String,
    /// The number of visits that have ended.
    pub footfall: usize,
    pub mean_dwell: Option<f64>,
    pub longest_dwell: Option<f64>,
    /// How many found no free spot.
    pub turned_away: usize,
}

/// The waits and lengths of the queue for a service or a link.
#[derive(Debug, Clone, Serialize)]
pub struct QueueFigures {
    pub name: String,
    /// How many were called to a server, or stepped onto the link.
    pub served: usize,
    pub mean_wait: Option<f64>,
    pub longest_wait: Option<f64>,
    pub mean_queue: f64,
    pub longest_queue: usize,
    /// How many found the queue full or too slow.
    pub gave_up: usize,
    /// The length of the queue over time.
    #[serde(skip)]
    pub series: Vec<u32>,
}

/// How often each kind of move was made.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Moves {
    pub steps: u64,
    pub lane_changes: u64,
    /// How often two visitors exchanged cells. The four counts are for a partner who was oncoming
    /// straight ahead, oncoming on the diagonal, crossing on the diagonal, and crossing ahead.
    pub swaps: [u64; 4],
    /// The swaps that were forced, with someone who stands or after a long wait.
    pub squeezes: u64,
    pub tired_steps: u64,
    /// The routes that were mended because the next waypoint was out of sight.
    pub repairs: u64,
    /// The routes that were planned round people who stand.
    pub detours: u64,
    pub targets_given_up: u64,
}

/// The details and the routes of one visitor, which are shown when a run is played back.
#[derive(Debug, Clone)]
pub struct Itinerary {
    pub id: Id,
    pub kind: String,
    /// In m/s.
    pub pace: f64,
    pub agility: f64,
    pub legs: Vec<PlannedRoute>,
}

/// One route that a visitor planned.
#[derive(Debug, Clone)]
pub struct PlannedRoute {
    /// When it was planned, in seconds from the start.
    pub time: f64,
    /// Where it leads, in words.
    pub target: String,
    pub goal: Cell,
    /// How many places are still to be visited after this one.
    pub targets_left: usize,
    /// The waypoints from where the visitor stood to the goal or to a landing.
    pub route: Vec<Cell>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}
