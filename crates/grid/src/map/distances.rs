//! Walking distances: exact ones from a few landmarks, and from those an estimate between any two
//! cells (Goldberg and Harrelson 2005).

use super::Tile;
use crate::cells::{Cell, Cells, Way, distance};

const LANDMARKS: usize = 8;

/// For each cell, the half cells to each landmark of its region.
#[derive(Debug, Default)]
pub(crate) struct Distances(Cells<[u16; LANDMARKS]>);

impl Distances {
    /// Each landmark is the cell that is farthest from those before it.
    pub(super) fn new(tiles: &Cells<Tile>, regions: &[Vec<Cell>]) -> Self {
        let mut all = tiles.map(|_| [0; LANDMARKS]);
        let mut nearest = walked(tiles, regions.iter().map(|own| own[0]));
        for landmark in 0..LANDMARKS {
            let farthest = |own: &Vec<Cell>| own.iter().copied().max_by_key(|&cell| nearest[cell]);
            let field = walked(tiles, regions.iter().filter_map(farthest));
            for &cell in regions.iter().flatten() {
                all[cell][landmark] = field[cell];
                nearest[cell] =
                    if landmark == 0 { field[cell] } else { field[cell].min(nearest[cell]) };
            }
        }
        Self(all)
    }

    /// In cells, within one region. It sees walls, and is never more than 6% too long.
    pub fn estimate(&self, from: Cell, to: Cell) -> f32 {
        let gaps = self.0[from].iter().zip(&self.0[to]).map(|(a, b)| a.abs_diff(*b));
        (0.5 * f32::from(gaps.fold(0, u16::max))).max(distance(from, to))
    }
}

/// The half cells from the nearest of `sources`, with a diagonal as three.
pub(super) fn walked(tiles: &Cells<Tile>, sources: impl Iterator<Item = Cell>) -> Cells<u16> {
    let (mut field, mut rings) = (tiles.map(|_| u16::MAX), [const { Vec::new() }; 4]);
    for cell in sources {
        field[cell] = 0;
        rings[0].push(cell);
    }
    for now in 0..u16::MAX - 3 {
        if rings.iter().all(Vec::is_empty) {
            break;
        }
        while let Some(cell) = rings[usize::from(now % 4)].pop() {
            for way in Way::ALL.into_iter().filter(|&way| tiles[cell].allows(way)) {
                let (next, then) = (cell + way.step(), now + 2 + u16::from(way.is_diagonal()));
                if then < field[next] {
                    field[next] = then;
                    rings[usize::from(then % 4)].push(next);
                }
            }
        }
    }
    field
}
