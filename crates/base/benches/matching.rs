//! The sparse matching beside pathfinding's Hungarian method, on links like those of a steady crowd.

use std::time::Instant;

use flaneur_base::{PossibleMatch, best_matching};
use pathfinding::prelude::{Matrix, kuhn_munkres};
use rand::{RngExt, SeedableRng};

const ENDS: usize = 4000;

fn main() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let (mut dense, mut edges) = (Matrix::new(ENDS, ENDS, 0i64), Vec::new());
    for row in 0..ENDS {
        for column in (row + 1..ENDS).take(8) {
            dense[(row, column)] = rng.random_range(1..10_000);
            edges.push(PossibleMatch { row, column, gain: dense[(row, column)] as f64 });
        }
    }
    let start = Instant::now();
    let ours: f64 = best_matching(&edges).iter().map(|&index| edges[index].gain).sum();
    let sparse = start.elapsed();
    let theirs = kuhn_munkres(&dense).0;
    println!("{ENDS} ends: {sparse:.1?}, and pathfinding {:.1?}", start.elapsed() - sparse);
    assert_eq!(ours as i64, theirs);
}
