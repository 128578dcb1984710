//! What is counted during a run.

use crate::cells::{Cell, Cells};
use crate::map::Map;
use crate::outcome::{CoverageSample, Moves};

#[derive(Debug, Clone)]
pub(crate) struct Counters {
    /// How often each cell was stepped on.
    pub visits: Cells<u32>,
    visited_cells: usize,
    reachable_cells: usize,
    pub journeys: DurationTotals,
    pub delays: DurationTotals,
    pub removed: usize,
    /// These three have one element for each attractor.
    pub stays: Vec<DurationTotals>,
    pub turned_away: Vec<usize>,
    pub queues: Vec<QueueCounters>,
    /// This has one element for each link.
    pub link_queues: Vec<QueueCounters>,
    pub moves: Moves,
    /// The number of moments at which the visitors' positions have been written.
    pub row_times: u64,
    pub most_at_once: usize,
    pub coverage_series: Vec<CoverageSample>,
}

impl Counters {
    pub fn new(map: &Map) -> Self {
        let attractors = map.attractors.len();
        Self {
            visits: map.tiles.map(|_| 0),
            visited_cells: 0,
            reachable_cells: map.regions.cells.iter().map(Vec::len).sum(),
            journeys: DurationTotals::default(),
            delays: DurationTotals::default(),
            removed: 0,
            stays: vec![DurationTotals::default(); attractors],
            turned_away: vec![0; attractors],
            queues: vec![QueueCounters::default(); attractors],
            link_queues: vec![QueueCounters::default(); map.links.len()],
            moves: Moves::default(),
            row_times: 0,
            most_at_once: 0,
            coverage_series: Vec::new(),
        }
    }

    pub fn count_visit(&mut self, cell: Cell) {
        if self.visits[cell] == 0 {
            self.visited_cells += 1;
        }
        self.visits[cell] += 1;
    }

    /// The share of the reachable cells that anyone has stood on.
    pub fn coverage(&self) -> f64 {
        self.visited_cells as f64 / self.reachable_cells as f64
    }
}

/// The count, the sum and the maximum of some durations, in seconds.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DurationTotals {
    pub count: usize,
    sum: f64,
    longest: f64,
}

impl DurationTotals {
    pub fn add(&mut self, seconds: f64) {
        self.count += 1;
        self.lengthen(seconds, seconds);
    }

    /// Adds `seconds` to a duration that is already counted, which makes it `total` seconds long.
    pub fn lengthen(&mut self, seconds: f64, total: f64) {
        self.sum += seconds;
        self.longest = self.longest.max(total);
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then(|| self.sum / self.count as f64)
    }

    pub fn longest(&self) -> Option<f64> {
        (self.count > 0).then_some(self.longest)
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct QueueCounters {
    pub waits: DurationTotals,
    pub length_sum: usize,
    pub greatest_length: usize,
    pub length_series: Vec<u32>,
}

impl QueueCounters {
    pub fn sample_length(&mut self, length: usize, extends_series: bool) {
        self.length_sum += length;
        self.greatest_length = self.greatest_length.max(length);
        if extends_series {
            self.length_series.push(length as u32);
        }
    }
}
