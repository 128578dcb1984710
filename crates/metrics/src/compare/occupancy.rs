//! Where people spend their time, as a distribution over square cells.

use std::f64::consts::{FRAC_PI_2, PI};

use flaneur_base::Vec2;

use super::distribution::{shares, wasserstein_along};
use crate::Grid;

const DIRECTIONS: u32 = 12;
/// Positions further than this many cells from the grid's corner count as this far.
const REACH: f64 = 200.0;

pub(super) type Cell = (i16, i16);

pub(super) fn cell_size(grid: &Grid) -> f64 {
    grid.cell.max(0.5)
}

pub(super) fn cell_of(point: Vec2, grid: &Grid) -> Cell {
    let place = ((point - Vec2::from(grid.corner)) / cell_size(grid)).floor();
    (place.x.clamp(-REACH, REACH) as i16, place.y.clamp(-REACH, REACH) as i16)
}

/// The sliced Wasserstein distance (Rabin et al. 2011) for counts in `cells`, scaled so that a
/// shift by one metre is one metre.
pub(super) fn sliced(cells: &[Cell], size: f64) -> impl Fn(&[f64], &[f64]) -> Option<f64> + use<> {
    let slice = |i: u32| {
        let direction = size * Vec2::from_angle(PI * f64::from(i) / f64::from(DIRECTIONS));
        let along = |&(x, y): &Cell| Vec2::new(x.into(), y.into()).dot(direction);
        let mut places: Vec<_> = cells.iter().map(along).enumerate().collect();
        places.sort_by(|a, b| a.1.total_cmp(&b.1));
        places
    };
    let slices: Vec<_> = (0..DIRECTIONS).map(slice).collect();
    move |a, b| {
        let shares = shares(a, b)?;
        let each = slices.iter().map(|places| wasserstein_along(&shares, places.iter().copied()));
        Some(FRAC_PI_2 * crate::mean(each)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_reads_as_its_length() {
        let distance = sliced(&[(0, 0), (1, 0), (6, 8), (7, 8)], 0.5);
        assert!(
            (distance(&[1.0, 3.0, 0.0, 0.0], &[0.0, 0.0, 2.0, 6.0]).unwrap() - 5.0).abs() < 0.03
        );
    }
}
