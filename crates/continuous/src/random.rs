//! The random streams of a run. Each has a name, so its draws do not depend on any other stream.

use flaneur_base::Rng;
use rand::{RngExt, SeedableRng};
use xxhash_rust::xxh3::xxh3_64_with_seed;

pub(crate) struct Stream {
    pub rng: Rng,
    /// Where the stream's owner likes to walk, from -1 (right) to 1 (left).
    pub preferred_side: f64,
}

impl Stream {
    pub fn named(name: &str, seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(xxh3_64_with_seed(name.as_bytes(), seed));
        let preferred_side = rng.random_range(-1.0..1.0);
        Self { rng, preferred_side }
    }
}
