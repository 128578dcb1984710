//! The settings of a search, and the random streams that follow from its seed.

use flaneur_base::{Result, Rng};
use rand::{RngExt, SeedableRng};
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::brief::Brief;
use crate::graph::Layout;
use crate::moves::from_scratch;

/// The settings of a search for better layouts.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct LayoutSearch {
    /// How many simulations there are in all, without the final checks.
    pub budget: usize,
    pub chains: usize,
    /// Whether each move is simulated, with no surrogate.
    pub is_exact: bool,
    pub seed: u64,
}

impl LayoutSearch {
    /// The settings for one of several independent searches that share the budget. The first one
    /// keeps the seed.
    #[must_use]
    pub fn part(self, index: usize, searches: usize) -> Self {
        let seed = if index == 0 { self.seed } else { self.rng_for("restart", index, 0).random() };
        Self { budget: self.budget / searches, seed, ..self }
    }

    /// Returns the layout that a chain begins with. This is `start`, or a random layout if `start`
    /// has no paths or inner walls yet.
    pub(super) fn first_layout(
        &self,
        chain: usize,
        start: &Layout,
        brief: &Brief,
    ) -> Result<Layout> {
        if start.is_bare() {
            from_scratch(start, brief, &mut self.rng_for("start", chain, 0))
        } else {
            Ok(start.clone())
        }
    }

    /// Returns the seed that every candidate is simulated with, so that their costs can be
    /// compared.
    pub(super) fn common_seed(&self) -> u64 {
        self.rng_for("common", 0, 0).random()
    }

    /// Returns a random stream that depends only on the seed and the arguments, and not on any
    /// thread.
    pub(super) fn rng_for(&self, purpose: &str, index: usize, round: usize) -> Rng {
        Rng::seed_from_u64(xxh3_64_with_seed(
            format!("{purpose} {index} {round}").as_bytes(),
            self.seed,
        ))
    }
}
