//! Density and speed, cell by cell.

use flaneur_base::Vec2;
use flaneur_tracks::Tracks;
use serde::Serialize;

use crate::statistics::checked_divide;

/// Cells are doubled in size until at most about this many fit along the longer side of the mapped
/// box.
const MOST_CELLS_ACROSS: f64 = 96.0;
/// Tracks are sampled this often, in seconds, so that a walker skips no cell.
const FINE_STEP: f64 = 0.1;
/// Speeds are taken over this many fine steps.
const SPEED_STEPS: usize = 4;
/// The side of a cell before any doubling, in metres.
const BASE_CELL: f64 = 0.5;
/// A box that is shorter than this many metres gets cells whose side is half of `BASE_CELL`.
const SMALL_BOX: f64 = 12.0;

/// Square cells, row by row from the lower left corner.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Grid {
    pub corner: [f64; 2],
    pub cell: f64,
    pub columns: usize,
    pub rows: usize,
}

/// Means over time, in 1/m² and m/s. There is no speed where nobody went.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Maps {
    pub density: Vec<f64>,
    pub speed: Vec<Option<f64>>,
}

/// The sums over the people in one cell.
#[derive(Clone, Default)]
struct CellSums {
    seconds_present: f64,
    /// The mean speed is `speed_metres` divided by `speed_seconds`.
    speed_metres: f64,
    speed_seconds: f64,
}

impl Grid {
    /// Covers a box with cells. A larger box gets larger cells, so that there are never many.
    pub(crate) fn over((low, high): (Vec2, Vec2)) -> Self {
        let longest = (high - low).max_element();
        let doublings = (longest / MOST_CELLS_ACROSS / BASE_CELL).log2().ceil().max(0.0);
        let cell = if longest < SMALL_BOX { BASE_CELL / 2.0 } else { BASE_CELL * doublings.exp2() };
        let corner = (low / cell).floor() * cell;
        let size = ((high - corner) / cell).floor() + 1.0;
        Self { corner: corner.to_array(), cell, columns: size.x as usize, rows: size.y as usize }
    }

    /// Returns the index of the cell that contains `point`.
    fn index(&self, point: Vec2) -> Option<usize> {
        let cell = ((point - Vec2::from(self.corner)) / self.cell).floor();
        let is_inside =
            cell.min_element() >= 0.0 && cell.x < self.columns as f64 && cell.y < self.rows as f64;
        is_inside.then(|| cell.y as usize * self.columns + cell.x as usize)
    }
}

impl Maps {
    /// Returns the mean density and speed in each cell. `seconds` is how long the set was recorded.
    pub(crate) fn of(set: &Tracks, grid: &Grid, seconds: f64) -> Self {
        let mut cells = vec![CellSums::default(); grid.columns * grid.rows];
        for track in &set.tracks {
            for (first, last) in track.unbroken() {
                // Without the 1e-6, a rounding error could drop the last step.
                let steps = ((last - first) / FINE_STEP + 1e-6) as usize;
                let points: Vec<_> =
                    (0..=steps).map(|sample| track.at(first + sample as f64 * FINE_STEP)).collect();
                for (sample, &point) in points.iter().enumerate() {
                    let Some(index) = grid.index(point) else { continue };
                    // The speed is taken over a window around the sample, cut off at the first and
                    // the last sample.
                    let from = sample.saturating_sub(SPEED_STEPS / 2);
                    let to = steps.min(sample + SPEED_STEPS / 2);
                    let cell = &mut cells[index];
                    cell.seconds_present += FINE_STEP;
                    cell.speed_metres += points[from].distance(points[to]);
                    cell.speed_seconds += (to - from) as f64 * FINE_STEP;
                }
            }
        }
        let density =
            |cell: &CellSums| cell.seconds_present / seconds.max(FINE_STEP) / grid.cell.powi(2);
        Self {
            density: cells.iter().map(density).collect(),
            speed: cells
                .iter()
                .map(|cell| checked_divide(cell.speed_metres, cell.speed_seconds))
                .collect(),
        }
    }
}
