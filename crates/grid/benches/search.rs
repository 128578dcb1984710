//! The route search against the `pathfinding` crate's A*, with the same weight and attraction.

#[path = "../tests/grid/plain_search.rs"]
mod plain_search;

use std::time::Instant;

use flaneur_grid::RouteSearch;
use plain_search::{cost, maze, plain_path};

fn main() {
    let (map, pairs) = maze(280, 500);
    let mut search = RouteSearch::new(&map);
    let measure = |name: &str, cost_of: &mut dyn FnMut([_; 2]) -> f64| {
        let start = Instant::now();
        let cost = pairs.iter().map(|&ends| cost_of(ends)).sum::<f64>() / pairs.len() as f64;
        println!(
            "{name}: {:.0?} for a route that costs {cost:.0}",
            start.elapsed() / pairs.len() as u32
        );
    };
    let factor = |cell| map.tiles[cell].cost_factor() as f32;
    measure("flaneur", &mut |ends| cost(&map, search.path(&map, ends, 5.0, factor)));
    measure("pathfinding", &mut |ends| cost(&map, &plain_path(&map, ends, 5.0)));
    measure("the cheapest", &mut |ends| cost(&map, search.path(&map, ends, 0.0, factor)));
}
