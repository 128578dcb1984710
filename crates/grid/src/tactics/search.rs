//! Weighted A*, bent by attraction: a cell's cost factor multiplies the step onto it, and also the
//! estimate from there.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Map;
use crate::cells::{Cell, Cells, Way};

#[derive(Debug, Clone, Copy)]
struct Mark {
    /// Twice the number of the last search that reached the cell, and one more once it is done.
    stamp: u32,
    cost: f32,
    came_by: Way,
}

/// Kept from search to search, so that none allocates or clears a map of its own.
#[derive(Debug, Default)]
pub struct Search {
    marks: Cells<Mark>,
    stamp: u32,
    /// The bits of the priority, and then the cell's index.
    open: BinaryHeap<Reverse<u64>>,
    path: Vec<Cell>,
}

impl Search {
    pub fn new(map: &Map) -> Self {
        let marks = map.tiles.map(|_| Mark { stamp: 0, cost: 0.0, came_by: Way(0) });
        Self { marks, stamp: 0, open: BinaryHeap::new(), path: Vec::new() }
    }

    /// Every cell from `start` to `goal`, or none. With a `greed` of 0 it is the cheapest path.
    pub fn path(
        &mut self,
        map: &Map,
        [start, goal]: [Cell; 2],
        greed: f32,
        factor: impl Fn(Cell) -> f32,
    ) -> &[Cell] {
        if self.stamp >= u32::MAX - 3 {
            *self = Self::new(map);
        }
        self.stamp += 2;
        let (reached, done, width) = (self.stamp, self.stamp + 1, map.tiles.size().x);
        let key = |priority: f32, cell: Cell| {
            Reverse(u64::from(priority.to_bits()) << 32 | (cell.y * width + cell.x) as u64)
        };
        self.path.clear();
        self.open.clear();
        self.open.push(key(0.0, start));
        self.marks[start] = Mark { stamp: reached, cost: 0.0, came_by: Way(0) };
        while let Some(Reverse(first)) = self.open.pop() {
            let cell = Cell::new(first as i32 % width, first as i32 / width);
            if std::mem::replace(&mut self.marks[cell].stamp, done) == done {
                continue;
            } else if cell == goal {
                let before =
                    |&own: &Cell| (own != start).then(|| own - self.marks[own].came_by.step());
                self.path.extend(std::iter::successors(Some(goal), before));
                self.path.reverse();
                break;
            }
            let (tile, so_far) = (&map.tiles[cell], self.marks[cell].cost);
            for way in Way::ALL.into_iter().filter(|&way| tile.allows(way)) {
                let next = cell + way.step();
                let mark = &mut self.marks[next];
                if mark.stamp == done {
                    continue;
                }
                let factor = factor(next);
                let cost = so_far + factor * way.length();
                if mark.stamp != reached || cost < mark.cost {
                    *mark = Mark { stamp: reached, cost, came_by: way };
                    self.open.push(key(
                        cost + greed * factor * map.distances.estimate(next, goal),
                        next,
                    ));
                }
            }
        }
        &self.path
    }
}
