//! Walking distances: exact ones from a few landmarks, and from those an estimate between any two
//! cells (Goldberg and Harrelson 2005).

use super::tile::Tile;
use crate::cells::{Cell, Cells, distance};

const LANDMARKS: usize = 8;

/// For each cell, the walking distance to each landmark of its region, in half cells.
#[derive(Debug, Clone, Default)]
pub(crate) struct Distances(Cells<[u16; LANDMARKS]>);

impl Distances {
    /// Chooses the landmarks of all regions at once, and measures the distances to them. Each
    /// landmark is the cell of its region that is farthest from the landmarks before it.
    pub(super) fn new(tiles: &Cells<Tile>, regions: &[Vec<Cell>]) -> Self {
        let mut to_landmarks = tiles.map(|_| [0; LANDMARKS]);
        // The first landmark is the cell farthest from the region's first cell. That first cell is
        // not a landmark, so the first round overwrites these distances.
        let mut to_nearest_landmark = distance_field(tiles, regions.iter().map(|region| region[0]));
        for landmark in 0..LANDMARKS {
            let farthest = |region: &Vec<Cell>| {
                region.iter().copied().max_by_key(|&cell| to_nearest_landmark[cell])
            };
            let field = distance_field(tiles, regions.iter().filter_map(farthest));
            for &cell in regions.iter().flatten() {
                to_landmarks[cell][landmark] = field[cell];
                to_nearest_landmark[cell] = if landmark == 0 {
                    field[cell]
                } else {
                    field[cell].min(to_nearest_landmark[cell])
                };
            }
        }
        Self(to_landmarks)
    }

    /// The walking distance between two cells of one region, in cells. The estimate takes walls
    /// into account, and is never more than 6% too long.
    pub fn estimate(&self, from: Cell, to: Cell) -> f32 {
        // By the triangle inequality, a walk is at least as long as the difference between the
        // distances from any landmark to its two ends.
        let gaps = self.0[from].iter().zip(&self.0[to]).map(|(a, b)| a.abs_diff(*b));
        let half_cells = gaps.fold(0, u16::max);
        let straight_distance = distance(from, to);
        (0.5 * f32::from(half_cells)).max(straight_distance)
    }
}

/// The walking distance of each cell from the nearest of `sources`, in half cells. A diagonal step
/// counts as three. This is Dijkstra's algorithm with a ring of four buckets as its queue.
pub(super) fn distance_field(
    tiles: &Cells<Tile>,
    sources: impl Iterator<Item = Cell>,
) -> Cells<u16> {
    let mut field = tiles.map(|_| u16::MAX);
    let mut buckets = [const { Vec::new() }; 4];
    for cell in sources {
        field[cell] = 0;
        buckets[0].push(cell);
    }
    // A step adds 2 or 3, so at most four distances are waiting at a time, each in a bucket of its
    // own.
    for current_distance in 0..u16::MAX - 3 {
        if buckets.iter().all(Vec::is_empty) {
            break;
        }
        while let Some(cell) = buckets[usize::from(current_distance % 4)].pop() {
            for direction in tiles[cell].open_directions() {
                let next = cell + direction.offset();
                let step_length: u16 = if direction.is_diagonal() { 3 } else { 2 };
                let next_distance = current_distance + step_length;
                if next_distance < field[next] {
                    field[next] = next_distance;
                    buckets[usize::from(next_distance % 4)].push(next);
                }
            }
        }
    }
    field
}
