//! The route search, which is weighted A*. Each cell has a cost factor, which multiplies both the
//! step onto the cell and the estimate from there. So routes bend towards cells with a low factor.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::cells::{Cell, Cells, Direction};
use crate::map::Map;

#[derive(Debug, Clone, Copy)]
struct SearchNode {
    /// Marks the last search that reached the cell. It is twice that search's number, plus 1 once
    /// the search has finished with the cell.
    stamp: u32,
    cost: f32,
    came_by: Direction,
}

/// The buffers are kept between searches, so that no search has to allocate or clear them.
#[derive(Debug, Clone, Default)]
pub struct RouteSearch {
    nodes: Cells<SearchNode>,
    stamp: u32,
    /// The upper half of each key has the bits of the priority, and the lower half the cell's index.
    open: BinaryHeap<Reverse<u64>>,
    path: Vec<Cell>,
}

impl RouteSearch {
    pub fn new(map: &Map) -> Self {
        let nodes = map.tiles.map(|_| SearchNode { stamp: 0, cost: 0.0, came_by: Direction(0) });
        Self { nodes, stamp: 0, open: BinaryHeap::new(), path: Vec::new() }
    }

    /// The cells from `start` to `goal`, or no cells if there is no path. `greed` is the weight of
    /// the estimate, and with a `greed` of 0 the path is the cheapest one.
    pub fn path(
        &mut self,
        map: &Map,
        [start, goal]: [Cell; 2],
        greed: f32,
        cost_factor_at: impl Fn(Cell) -> f32,
    ) -> &[Cell] {
        // New stamps make all nodes count as unreached. Before the stamps overflow, they start
        // again at 0.
        if self.stamp >= u32::MAX - 3 {
            *self = Self::new(map);
        }
        self.stamp += 2;
        let (reached, done) = (self.stamp, self.stamp + 1);
        let width = map.tiles.size().x;
        // No priority is negative, so their bits sort as the numbers do.
        let key = |priority: f32, cell: Cell| {
            let cell_index = cell.y * width + cell.x;
            Reverse((u64::from(priority.to_bits()) << 32) | cell_index as u64)
        };
        self.path.clear();
        self.open.clear();
        self.open.push(key(0.0, start));
        self.nodes[start] = SearchNode { stamp: reached, cost: 0.0, came_by: Direction(0) };
        while let Some(Reverse(best_key)) = self.open.pop() {
            // The cast keeps the lower half of the key.
            let cell_index = best_key as i32;
            let cell = Cell::new(cell_index % width, cell_index / width);
            // A cell is in the heap once for each time that a cheaper way to it was found.
            if self.nodes[cell].stamp == done {
                continue;
            }
            self.nodes[cell].stamp = done;
            if cell == goal {
                let cell_before = |&on_path: &Cell| {
                    (on_path != start).then(|| on_path - self.nodes[on_path].came_by.offset())
                };
                self.path.extend(std::iter::successors(Some(goal), cell_before));
                self.path.reverse();
                break;
            }
            let (tile, cost_so_far) = (&map.tiles[cell], self.nodes[cell].cost);
            for direction in tile.open_directions() {
                let next = cell + direction.offset();
                let node = &mut self.nodes[next];
                if node.stamp == done {
                    continue;
                }
                let factor = cost_factor_at(next);
                let cost = cost_so_far + factor * direction.length();
                if node.stamp != reached || cost < node.cost {
                    *node = SearchNode { stamp: reached, cost, came_by: direction };
                    let cost_to_go = greed * factor * map.distances.estimate(next, goal);
                    self.open.push(key(cost + cost_to_go, next));
                }
            }
        }
        &self.path
    }
}
