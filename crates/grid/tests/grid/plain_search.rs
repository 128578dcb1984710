//! The same search by the `pathfinding` crate, and a maze to try both in.

use std::path::Path;

use flaneur_base::Rng;
use flaneur_grid::{Cell, Cells, Draft, Map, Storey};
use rand::{RngExt, SeedableRng};

/// That crate needs whole numbers as costs, so they are multiplied by this.
pub const COST_SCALE: f64 = 1e5;

/// Makes a map with random short walls and stripes that attract. Also returns pairs of cells with a way between.
pub fn maze(side: i32, pairs: usize) -> (Map, Vec<[Cell; 2]>) {
    let mut rng = Rng::seed_from_u64(1);
    let mut layout = Cells::from_fn(Cell::splat(side), |_| [0xFF; 3]);
    for _ in 0..side * side / 150 {
        let start = Cell::new(rng.random_range(3..side - 12), rng.random_range(3..side - 12));
        let direction = if rng.random() { Cell::X } else { Cell::Y };
        (0..10).for_each(|i| layout[start + i * direction] = [0; 3]);
    }
    let features = Cells::from_fn(layout.size(), |cell| match cell {
        Cell::ZERO => [0xFF, 0x7F, 0x7F],
        _ => [0x7F, if cell.x % 9 == 0 || cell.y % 9 == 0 { 0xAA } else { 0x88 }, 0xFF],
    });
    let (name, notes) = (Path::new(""), &mut Vec::new());
    let storey =
        Storey::from_pictures((&layout, name), Some((&features, name)), 0.3, notes).unwrap();
    let map = Map::new(&Draft { storeys: vec![storey], links: Vec::new() }, notes).unwrap();
    let floor = Vec::from_iter(map.tiles.cells().filter(|&cell| map.tiles[cell].is_reachable()));
    let ends =
        (0..pairs).map(|_| [(); 2].map(|()| floor[rng.random_range(0..floor.len())])).collect();
    (map, ends)
}

pub fn cost(map: &Map, path: &[Cell]) -> f64 {
    path.windows(2)
        .map(|pair| (pair[1] - pair[0]).as_dvec2().length() * map.tiles[pair[1]].cost_factor())
        .sum()
}

/// The neighbours that can be reached from a cell, each with the cost of the step.
pub fn steps(map: &Map, cell: Cell) -> impl Iterator<Item = (Cell, u64)> {
    let is_open = move |step: &Cell| {
        *step != Cell::ZERO
            && [*step, step * Cell::X, step * Cell::Y]
                .iter()
                .all(|offset| map.tiles[cell + offset].is_floor())
    };
    let steps = (0..9).map(|i| Cell::new(i % 3, i / 3) - 1).filter(is_open);
    steps.map(move |step| (cell + step, (COST_SCALE * cost(map, &[cell, cell + step])) as u64))
}

pub fn plain_path(map: &Map, [start, goal]: [Cell; 2], greed: f64) -> Vec<Cell> {
    let estimate = |cell: &Cell| {
        (COST_SCALE * greed * map.tiles[*cell].cost_factor() * (goal - cell).as_dvec2().length())
            as u64
    };
    pathfinding::prelude::astar(&start, |&cell| steps(map, cell), estimate, |&cell| cell == goal)
        .unwrap()
        .0
}
