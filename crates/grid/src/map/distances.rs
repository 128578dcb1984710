//! Walking distances: exact ones from a few landmarks, and from those an estimate between any two
//! cells (Goldberg and Harrelson 2005).

use super::tile::Tile;
use crate::cells::{Cell, Cells, distance};

const LANDMARKS: usize = 8;

/// For each cell, the walking distance to each landmark of its region, in half cells.
#[derive(Debug, Clone, Default)]
pub(crate) struct Distances(Cells<[u16; LANDMARKS]>);

impl Distances {
    /// Each landmark is the cell that is farthest from those before it.
    pub(super) fn new(tiles: &Cells<Tile>, regions: &[Vec<Cell>]) -> Self {
        let mut to_landmarks = tiles.map(|_| [0; LANDMARKS]);
        let mut nearest = distance_field(tiles, regions.iter().map(|region| region[0]));
        for landmark in 0..LANDMARKS {
            let farthest =
                |region: &Vec<Cell>| region.iter().copied().max_by_key(|&cell| nearest[cell]);
            let field = distance_field(tiles, regions.iter().filter_map(farthest));
            for &cell in regions.iter().flatten() {
                to_landmarks[cell][landmark] = field[cell];
                nearest[cell] =
                    if landmark == 0 { field[cell] } else { field[cell].min(nearest[cell]) };
            }
        }
        Self(to_landmarks)
    }

    /// The walking distance between two cells of one region, in cells. The estimate takes walls
    /// into account, and is never more than 6% too long.
    pub fn estimate(&self, from: Cell, to: Cell) -> f32 {
        let gaps = self.0[from].iter().zip(&self.0[to]).map(|(a, b)| a.abs_diff(*b));
        (0.5 * f32::from(gaps.fold(0, u16::max))).max(distance(from, to))
    }
}

/// The walking distance of each cell from the nearest of `sources`, in half cells. A diagonal step
/// counts as three. This is Dijkstra's algorithm with a ring of four buckets as its queue.
pub(super) fn distance_field(
    tiles: &Cells<Tile>,
    sources: impl Iterator<Item = Cell>,
) -> Cells<u16> {
    let (mut field, mut buckets) = (tiles.map(|_| u16::MAX), [const { Vec::new() }; 4]);
    for cell in sources {
        field[cell] = 0;
        buckets[0].push(cell);
    }
    for current in 0..u16::MAX - 3 {
        if buckets.iter().all(Vec::is_empty) {
            break;
        }
        while let Some(cell) = buckets[usize::from(current % 4)].pop() {
            for direction in tiles[cell].open_directions() {
                let (next, candidate) =
                    (cell + direction.offset(), current + 2 + u16::from(direction.is_diagonal()));
                if candidate < field[next] {
                    field[next] = candidate;
                    buckets[usize::from(candidate % 4)].push(next);
                }
            }
        }
    }
    field
}
