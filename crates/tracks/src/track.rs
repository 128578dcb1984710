//! One person's positions.

use flaneur_base::{Vec2, median};

use crate::Id;

/// A pause between two rows is a gap if it is longer than this many seconds, and also longer than
/// three of the track's usual steps.
const SHORTEST_GAP: f64 = 2.0;

/// One person's positions, at strictly rising times. There is at least one.
#[derive(Debug, Clone, PartialEq)]
pub struct Track {
    pub id: Id,
    pub times: Vec<f64>,
    pub points: Vec<Vec2>,
    /// For each position, an index into the table's labels. A label is a gait, a state and a kind
    /// of person. This list is empty if the table has no labels.
    pub labels: Vec<u8>,
}

impl Track {
    pub fn new(id: Id, rows: impl IntoIterator<Item = (f64, Vec2)>) -> Self {
        let (times, points) = rows.into_iter().unzip();
        Self { id, times, points, labels: Vec::new() }
    }

    /// A copy of the track with only these rows.
    pub fn select(&self, rows: impl IntoIterator<Item = usize>) -> Self {
        let mut part = Self::new(self.id.clone(), []);
        for row in rows {
            part.push(self.times[row], self.points[row], self.labels.get(row).copied());
        }
        part
    }

    pub fn push(&mut self, time: f64, point: Vec2, label: Option<u8>) {
        self.times.push(time);
        self.points.push(point);
        self.labels.extend(label);
    }

    /// The median time between two rows.
    pub fn usual_step(&self) -> Option<f64> {
        median(&mut self.times.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>())
    }

    /// The first and the last time of each stretch without a gap.
    pub fn unbroken(&self) -> Vec<(f64, f64)> {
        // The median needs a pass of its own, so it is computed only if there can be a gap.
        let may_break = self.times.windows(2).any(|pair| pair[1] - pair[0] > SHORTEST_GAP);
        let usual_step = if may_break { self.usual_step() } else { None };
        let longest_pause = SHORTEST_GAP.max(3.0 * usual_step.unwrap_or(0.0));
        self.times
            .chunk_by(|a, b| b - a <= longest_pause)
            .map(|times| (times[0], times[times.len() - 1]))
            .collect()
    }

    /// The distance walked, in metres.
    pub fn length(&self) -> f64 {
        self.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }

    pub fn start(&self) -> f64 {
        self.times[0]
    }

    pub fn end(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    pub fn last_point(&self) -> Vec2 {
        self.points[self.points.len() - 1]
    }

    /// The last row at or before `time`, or the first row.
    pub fn row_at(&self, time: f64) -> usize {
        self.times.partition_point(|&t| t <= time).saturating_sub(1)
    }

    /// The position at `time`, interpolated. Before the track starts, it is the first position.
    /// After the track ends, it is the last position.
    pub fn at(&self, time: f64) -> Vec2 {
        // A time within rounding of a row gives exactly that row's position.
        const ROUNDING: f64 = 1e-6;
        let row = self.row_at(time + ROUNDING);
        let is_past_row = time > self.times[row] + ROUNDING;
        let next_time = self.times.get(row + 1).filter(|_| is_past_row);
        let Some(&next_time) = next_time else { return self.points[row] };
        let share = (time - self.times[row]) / (next_time - self.times[row]);
        self.points[row] + (self.points[row + 1] - self.points[row]) * share
    }
}
