//! Random draws that several parts of the model share.

use flaneur_base::Rng;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::cells::Cell;

/// A random stream that depends only on its name and the seed.
pub(crate) fn named_stream(name: &str, seed: u64) -> Rng {
    Rng::seed_from_u64(xxh3_64_with_seed(name.as_bytes(), seed))
}

pub(crate) fn random_cell(cells: &[Cell], rng: &mut Rng) -> Cell {
    cells.choose(rng).copied().unwrap_or_default()
}
