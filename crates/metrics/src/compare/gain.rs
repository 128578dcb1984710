//! How much better one set of simulations matches some recordings than another does.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::bootstrap::{Interval, draw_blocks};
use super::objective::Match;
use crate::statistics::{mean, quantile, sorted};

/// The interval is estimated from this many resamples.
const DRAWS: u64 = 400;

/// Averages the errors. A match is one simulation, compared with its recording. `matches` has one
/// list for each recording, with one match for each seed.
pub fn mean_error(matches: &[Vec<Match>]) -> f64 {
    mean(matches.iter().flatten().map(Match::error)).unwrap_or(0.0)
}

/// Returns by how much the mean error falls from `before` to `after`. Both have one list for each
/// recording, with one match for each seed. The interval resamples the seeds, and the blocks of
/// people in each recording.
pub fn gain(before: &[Vec<Match>], after: &[Vec<Match>]) -> Interval {
    let resample = |number: u64| {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(number);
        let mut gains = Vec::new();
        for (before_by_seed, after_by_seed) in before.iter().zip(after) {
            let weights = draw_blocks(before_by_seed[0].blocks(), &mut rng);
            let seed_count = before_by_seed.len();
            for _ in 0..seed_count {
                let seed_index: usize = rng.random_range(0..seed_count);
                let error_before = before_by_seed[seed_index].error_of(&weights);
                gains.push(error_before - after_by_seed[seed_index].error_of(&weights));
            }
        }
        mean(gains)
    };
    let draws = sorted((0..DRAWS).into_par_iter().filter_map(resample).collect::<Vec<_>>());
    let value = mean_error(before) - mean_error(after);
    // Resampling adds noise to both errors, so the resamples give only the interval's width. The
    // interval is shifted so that their median is at `value`.
    let interval_end = |share| Some(value + quantile(&draws, share)? - quantile(&draws, 0.5)?);
    Interval { value, low: interval_end(0.025), high: interval_end(0.975) }
}
