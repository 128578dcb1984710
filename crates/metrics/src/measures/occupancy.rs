//! Where people spend their time, as a distribution over square cells.

use std::f64::consts::{FRAC_PI_2, PI};

use flaneur_base::Vec2;

use super::distributions::divergences;
use crate::compare::bootstrap::SparseSums;
use crate::compare::distribution::{shares, wasserstein_along};
use crate::compare::measure::{Definition, DisplayUnit, Measure, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::{Blocks, Observations};
use crate::compare::pair::SetPair;
use crate::compare::score::MeasureScore;
use crate::crowd::Grid;
use crate::statistics::mean;

/// The sliced distance projects the cells onto a line. It is averaged over this many directions of
/// that line.
const DIRECTIONS: u32 = 12;
/// Positions further than this many cells from the grid's corner count as this far.
const FURTHEST_CELL: f64 = 200.0;
/// The cells have the same size as in the maps, but are at least this many metres wide.
const LEAST_CELL_SIZE: f64 = 0.5;

/// The column and the row of a cell.
type CellIndex = (i16, i16);

pub(crate) struct OccupancyDistances;

impl MeasureMethod for OccupancyDistances {
    fn scores(&self, pair: &SetPair) -> Vec<MeasureScore> {
        let meaning = "The same for the places where people spend their time.";
        let reason = "People spend their time in other places, which are off by";
        let measure = Measure::Distance(Definition {
            unit: DisplayUnit::METRES,
            tolerance: 0.01,
            reason: Some(Reason::Score(reason)),
            ..Definition::new("occupancy_wasserstein", "Occupancy", meaning)
        });
        let (cells, counts) = cell_counts(pair.reference).align_columns(&cell_counts(pair.other));
        let distance = sliced_wasserstein(&cells, cell_size(&pair.reference.scales.grid));
        let mut scores = vec![pair.score(measure, Blocks::OfPeople, counts.each_ref(), distance)];
        scores.extend(divergences(pair, "occupancy", counts.each_ref()));
        scores
    }
}

/// Counts the sampled positions in each cell.
fn cell_counts(set: &Observations) -> SparseSums<CellIndex> {
    let cells = set.movement.paths().flat_map(|(block, path)| {
        path.iter().map(move |&point| (block, cell_of(point, &set.scales.grid)))
    });
    SparseSums::count(set.movement.people, cells)
}

fn cell_size(grid: &Grid) -> f64 {
    grid.cell.max(LEAST_CELL_SIZE)
}

fn cell_of(point: Vec2, grid: &Grid) -> CellIndex {
    let cell = ((point - Vec2::from(grid.corner)) / cell_size(grid)).floor();
    let clamped = |index: f64| index.clamp(-FURTHEST_CELL, FURTHEST_CELL) as i16;
    (clamped(cell.x), clamped(cell.y))
}

/// Returns the sliced Wasserstein distance (Rabin et al. 2011) as a function of two sets of counts
/// in `cells`. It is scaled so that a shift by one metre gives a distance of one metre.
fn sliced_wasserstein(
    cells: &[CellIndex],
    cell_side: f64,
) -> impl Fn(&[f64], &[f64]) -> Option<f64> + use<> {
    // A slice has the index of each cell and its position along one direction, in rising order.
    let project = |slice: u32| {
        let direction = cell_side * Vec2::from_angle(PI * f64::from(slice) / f64::from(DIRECTIONS));
        let along = |&(x, y): &CellIndex| Vec2::new(x.into(), y.into()).dot(direction);
        let mut positions: Vec<_> = cells.iter().map(along).enumerate().collect();
        positions.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        positions
    };
    let slices: Vec<_> = (0..DIRECTIONS).map(project).collect();
    move |a, b| {
        let shares = shares(a, b)?;
        let distances =
            slices.iter().map(|slice| wasserstein_along(&shares, slice.iter().copied()));
        // Averaged over all directions, a shift projects to 2/π of its length.
        Some(FRAC_PI_2 * mean(distances)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_reads_as_its_length() {
        let distance = sliced_wasserstein(&[(0, 0), (1, 0), (6, 8), (7, 8)], 0.5);
        assert!(
            (distance(&[1.0, 3.0, 0.0, 0.0], &[0.0, 0.0, 2.0, 6.0]).unwrap() - 5.0).abs() < 0.03
        );
    }
}
