//! Intervals by resampling blocks, and the score of one half of the reference against the other.
//!
//! People who walk at the same time are not independent, so they are resampled in blocks (Carlstein
//! 1986). A block is a group of people, or of moments, that follow each other in time. A resample,
//! or draw, picks blocks at random, and may pick the same block several times.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::Serialize;

use crate::statistics::{checked_divide, quantile, sorted};

/// A set is divided into at most this many blocks.
pub(crate) const BLOCKS: usize = 20;
/// With fewer blocks there is no interval.
pub(crate) const LEAST_BLOCKS: usize = 6;
/// An interval is estimated from this many resamples.
const DRAWS: u64 = 400;
/// The number of times that the reference is split into halves.
const SPLITS: u64 = 200;

/// One number for each block.
pub(crate) type PerBlock = [f64; BLOCKS];

/// A value, and the range that holds 95% of its resamples.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Interval {
    pub value: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

/// The sums that a measure needs, kept apart for each block. Each sum is one column. A resample
/// only has to weight the blocks anew, and need not go through the data again.
#[derive(Debug, Clone)]
pub(crate) struct BlockSums {
    /// The number of blocks in use.
    pub blocks: usize,
    pub columns: Vec<PerBlock>,
}

/// Block sums by key, for measures that use few of many possible columns.
#[derive(Debug, Clone)]
pub(crate) struct SparseSums<K> {
    pub blocks: usize,
    pub columns: BTreeMap<K, PerBlock>,
}

/// Returns the block of the member at `rank`, in a sequence of `count` members.
pub(crate) fn block_of(rank: usize, count: usize) -> usize {
    let block_count = count.min(BLOCKS);
    rank * block_count / count
}

/// Turns the two totals of [`BlockSums::of_mean`] into the mean.
pub(crate) fn mean_of(totals: &[f64]) -> Option<f64> {
    let &[sum, count] = totals else { return None };
    checked_divide(sum, count)
}

impl BlockSums {
    /// Makes columns of zeros, for a set with `members` people or moments.
    pub fn new(members: usize, columns: usize) -> Self {
        Self { blocks: members.min(BLOCKS), columns: vec![[0.0; BLOCKS]; columns] }
    }

    /// Makes the two columns of a mean, which are the sum and the count. Each value comes with its block.
    pub fn of_mean(members: usize, values: impl IntoIterator<Item = (usize, f64)>) -> Self {
        Self::of_ratio(members, values.into_iter().map(|(block, value)| (block, value, 1.0)))
    }

    /// Makes the two columns of a ratio of sums, from triples of block, numerator and denominator.
    pub fn of_ratio(members: usize, terms: impl IntoIterator<Item = (usize, f64, f64)>) -> Self {
        let (mut numerators, mut denominators) = ([0.0; BLOCKS], [0.0; BLOCKS]);
        for (block, numerator, denominator) in terms {
            numerators[block] += numerator;
            denominators[block] += denominator;
        }
        Self { blocks: members.min(BLOCKS), columns: vec![numerators, denominators] }
    }

    /// Makes the two columns of a mean, from values in order of time.
    pub fn of_sequence(values: impl ExactSizeIterator<Item = f64>) -> Self {
        let count = values.len();
        Self::of_mean(count, values.enumerate().map(|(rank, value)| (block_of(rank, count), value)))
    }

    /// Adds up each column over the blocks.
    pub fn total(&self) -> Vec<f64> {
        self.weighted(&[1.0; BLOCKS])
    }

    /// Adds up each column, counting each block as often as its weight says.
    pub fn weighted(&self, weights: &PerBlock) -> Vec<f64> {
        self.columns
            .iter()
            .map(|column| column.iter().zip(weights).map(|(sum, weight)| sum * weight).sum())
            .collect()
    }
}

impl<K: Ord + Copy> SparseSums<K> {
    /// Counts how often each key occurs in each block. Each of `keys` comes with its block, and
    /// `members` is the number of people or moments that the blocks divide.
    pub fn count(members: usize, keys: impl IntoIterator<Item = (usize, K)>) -> Self {
        let mut columns = BTreeMap::<K, PerBlock>::new();
        keys.into_iter().for_each(|(block, key)| columns.entry(key).or_default()[block] += 1.0);
        Self { blocks: members.min(BLOCKS), columns }
    }

    /// Gives `self` and `other` the same columns, so that they can be compared. Returns the sorted
    /// keys that occur in either set, and then the sums of each set. A set gets a column of zeros
    /// for each key that it lacks.
    pub fn align_columns(&self, other: &Self) -> (Vec<K>, [BlockSums; 2]) {
        let keys = BTreeSet::from_iter(self.columns.keys().chain(other.columns.keys()).copied());
        let dense = [self, other].map(|sparse| {
            let columns =
                keys.iter().map(|key| sparse.columns.get(key).copied().unwrap_or_default());
            BlockSums { blocks: sparse.blocks, columns: columns.collect() }
        });
        (Vec::from_iter(keys), dense)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bootstrap {
    pub seed: u64,
    /// Whether the two sets' blocks hold the same people, and so are drawn together.
    pub is_paired: bool,
}

impl Bootstrap {
    /// Returns a statistic of one set with its interval. The statistic gets the column totals.
    pub fn of_one(
        self,
        sums: &BlockSums,
        statistic: impl Fn(&[f64]) -> Option<f64> + Sync,
    ) -> Option<Interval> {
        let resample = |rng: &mut _| statistic(&sums.weighted(&draw_blocks(sums.blocks, rng)));
        let draws = self.run_trials(DRAWS, sums.blocks, resample);
        Some(Interval {
            value: statistic(&sums.total())?,
            low: quantile(&draws, 0.025),
            high: quantile(&draws, 0.975),
        })
    }

    /// Returns a distance between two sets with its interval.
    ///
    /// Resampling adds noise, and noise makes a distance larger. So the resampled distances give
    /// only the interval's width. They are shifted so that their median is the measured value.
    pub fn of_two(
        self,
        [reference, other]: [&BlockSums; 2],
        distance: impl Fn(&[f64], &[f64]) -> Option<f64> + Sync,
    ) -> Option<Interval> {
        let value = distance(&reference.total(), &other.total())?;
        let draws = self.run_trials(DRAWS, reference.blocks.min(other.blocks), |rng| {
            let weights = draw_blocks(reference.blocks, rng);
            let other_weights =
                if self.is_paired { weights } else { draw_blocks(other.blocks, rng) };
            distance(&reference.weighted(&weights), &other.weighted(&other_weights))
        });
        let interval_end = |share| Some(value + quantile(&draws, share)? - quantile(&draws, 0.5)?);
        Some(Interval { value, low: interval_end(0.025), high: interval_end(0.975) })
    }

    /// Splits the blocks into two random halves many times, and returns the median and the range of
    /// the distance between the halves.
    pub fn of_halves(
        self,
        reference: &BlockSums,
        distance: impl Fn(&[f64], &[f64]) -> Option<f64> + Sync,
    ) -> Option<Interval> {
        let splits = self.run_trials(SPLITS, reference.blocks, |rng| {
            // A block has the weight 1 in the half that it belongs to, and 0 in the other.
            let mut first = [0.0; BLOCKS];
            first[..reference.blocks / 2].fill(1.0);
            first[..reference.blocks].shuffle(rng);
            // Unused blocks get the weight 1 here. This is harmless, since their sums are zero.
            let second = first.map(|weight| 1.0 - weight);
            distance(&reference.weighted(&first), &reference.weighted(&second))
        });
        Some(Interval {
            value: quantile(&splits, 0.5)?,
            low: quantile(&splits, 0.025),
            high: quantile(&splits, 0.975),
        })
    }

    /// Runs `trial` as often as `times` says, and returns the sorted results. The list is empty if
    /// there are too few blocks, or if over a tenth of the trials give no result.
    fn run_trials(
        self,
        times: u64,
        blocks: usize,
        trial: impl Fn(&mut Xoshiro256PlusPlus) -> Option<f64> + Sync,
    ) -> Vec<f64> {
        let times = if blocks < LEAST_BLOCKS { 0 } else { times };
        // Each trial has its own generator, so that no result depends on the threads.
        let rng_of_trial = |number: u64| {
            Xoshiro256PlusPlus::seed_from_u64(self.seed.wrapping_mul(DRAWS).wrapping_add(number))
        };
        let mut results: Vec<_> = (0..times)
            .into_par_iter()
            .filter_map(|number| trial(&mut rng_of_trial(number)))
            .collect();
        let have_too_many_failed = (results.len() as u64) < times * 9 / 10;
        if have_too_many_failed {
            results.clear();
        }
        sorted(results)
    }
}

/// Draws blocks with replacement, and returns how often each was drawn.
pub(crate) fn draw_blocks(blocks: usize, rng: &mut Xoshiro256PlusPlus) -> PerBlock {
    let mut weights = [0.0; BLOCKS];
    (0..blocks).for_each(|_| weights[rng.random_range(0..blocks)] += 1.0);
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Makes 200 values that come in runs of ten equal ones, much as people in a crowd do.
    fn runs(shift: f64, rng: &mut Xoshiro256PlusPlus) -> BlockSums {
        let values: Vec<_> = (0..20).flat_map(|_| [shift + rng.random::<f64>(); 10]).collect();
        BlockSums::of_sequence(values.into_iter())
    }

    #[test]
    fn intervals_hold_the_truth_about_as_often_as_they_say() {
        let (mut rng, mut held) = (Xoshiro256PlusPlus::seed_from_u64(1), [0; 2]);
        for seed in 0..300 {
            let bootstrap = Bootstrap { seed, is_paired: false };
            let (a, b) = (runs(0.0, &mut rng), runs(0.5, &mut rng));
            let difference = |a: &[f64], b: &[f64]| Some((mean_of(a)? - mean_of(b)?).abs());
            let intervals = [bootstrap.of_one(&a, mean_of), bootstrap.of_two([&a, &b], difference)];
            for (found, held) in intervals.map(Option::unwrap).iter().zip(&mut held) {
                *held += usize::from((found.low.unwrap()..found.high.unwrap()).contains(&0.5));
            }
        }
        assert!(held.iter().all(|held| (267..=294).contains(held)), "{held:?}");
    }

    #[test]
    fn a_few_values_have_no_interval() {
        let sums = BlockSums::of_sequence([1.0, 2.0, 6.0].into_iter());
        let found = Bootstrap { seed: 1, is_paired: false }.of_one(&sums, mean_of);
        assert_eq!(found, Some(Interval { value: 3.0, low: None, high: None }));
    }
}
