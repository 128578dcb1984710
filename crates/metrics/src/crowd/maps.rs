//! Density and speed, cell by cell.

use flaneur_base::Vec2;
use flaneur_tracks::Tracks;
use serde::Serialize;

use crate::ratio;

const MOST_CELLS_ACROSS: f64 = 96.0;
/// Tracks are looked at this often, in seconds, so that a walker skips no cell.
const FINE_STEP: f64 = 0.1;
/// Speeds are taken over this many fine steps.
const SPEED_STEPS: usize = 4;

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

impl Grid {
    pub(crate) fn over((low, high): (Vec2, Vec2)) -> Self {
        let longest = (high - low).max_element();
        let doublings = (longest / MOST_CELLS_ACROSS / 0.5).log2().ceil().max(0.0);
        let cell = if longest < 12.0 { 0.25 } else { 0.5 * doublings.exp2() };
        let corner = (low / cell).floor() * cell;
        let size = ((high - corner) / cell).floor() + 1.0;
        Self { corner: corner.to_array(), cell, columns: size.x as usize, rows: size.y as usize }
    }

    fn index(&self, point: Vec2) -> Option<usize> {
        let place = ((point - Vec2::from(self.corner)) / self.cell).floor();
        let is_inside = place.min_element() >= 0.0
            && place.x < self.columns as f64
            && place.y < self.rows as f64;
        is_inside.then(|| place.y as usize * self.columns + place.x as usize)
    }
}

impl Maps {
    /// `seconds` is how long the set was watched.
    pub(crate) fn of(table: &Tracks, grid: &Grid, seconds: f64) -> Self {
        let mut sums = vec![(0.0, 0.0, 0.0); grid.columns * grid.rows];
        for track in &table.tracks {
            for (first, last) in track.unbroken() {
                let steps = ((last - first) / FINE_STEP + 1e-6) as usize;
                let points: Vec<_> =
                    (0..=steps).map(|i| track.at(first + i as f64 * FINE_STEP)).collect();
                for (i, &point) in points.iter().enumerate() {
                    let Some(cell) = grid.index(point).map(|index| &mut sums[index]) else {
                        continue;
                    };
                    let (from, to) =
                        (i.saturating_sub(SPEED_STEPS / 2), steps.min(i + SPEED_STEPS / 2));
                    cell.0 += FINE_STEP;
                    cell.1 += points[from].distance(points[to]);
                    cell.2 += (to - from) as f64 * FINE_STEP;
                }
            }
        }
        Self {
            density: sums
                .iter()
                .map(|own| own.0 / seconds.max(FINE_STEP) / grid.cell.powi(2))
                .collect(),
            speed: sums.iter().map(|own| ratio(own.1, own.2)).collect(),
        }
    }
}
