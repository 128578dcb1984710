//! Intervals by resampling blocks, and the score of one half of the reference against the other.
//!
//! People who walk at the same time are not independent, so they are drawn in blocks (Carlstein
//! 1986).

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;
use serde::Serialize;

use crate::{quantile, sorted};

pub(super) const BLOCKS: usize = 20;
/// With fewer blocks there is no interval.
pub(super) const LEAST_BLOCKS: usize = 6;
const DRAWS: u64 = 400;
const SPLITS: u64 = 200;

/// One number for each block.
pub(super) type Column = [f64; BLOCKS];

/// A value, and the range that holds 95% of its resamples.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Interval {
    pub value: f64,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

#[derive(Debug, Clone)]
pub(super) struct Tallies {
    pub blocks: usize,
    pub columns: Vec<Column>,
}

/// Columns by key, for measures with few of many possible columns.
#[derive(Debug, Clone)]
pub(super) struct Sparse<K> {
    pub blocks: usize,
    pub columns: BTreeMap<K, Column>,
}

pub(super) fn block_of(rank: usize, count: usize) -> usize {
    rank * count.min(BLOCKS) / count
}

impl Tallies {
    pub fn new(items: usize, width: usize) -> Self {
        Self { blocks: items.min(BLOCKS), columns: vec![[0.0; BLOCKS]; width] }
    }

    /// Sums and weights, of values with their block.
    pub fn of_mean(items: usize, values: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut tallies = Self::new(items, 2);
        for (block, value) in values {
            tallies.columns[0][block] += value;
            tallies.columns[1][block] += 1.0;
        }
        tallies
    }

    /// The same of values in order of time.
    pub fn of_sequence(values: impl ExactSizeIterator<Item = f64>) -> Self {
        let count = values.len();
        Self::of_mean(count, values.enumerate().map(|(rank, value)| (block_of(rank, count), value)))
    }

    pub fn total(&self) -> Vec<f64> {
        self.weighted(&[1.0; BLOCKS])
    }

    pub fn weighted(&self, weights: &Column) -> Vec<f64> {
        self.columns
            .iter()
            .map(|column| column.iter().zip(weights).map(|(a, b)| a * b).sum())
            .collect()
    }
}

impl<K: Ord + Copy> Sparse<K> {
    pub fn count(items: usize, keys: impl IntoIterator<Item = (usize, K)>) -> Self {
        let mut columns = BTreeMap::<K, Column>::new();
        keys.into_iter().for_each(|(block, key)| columns.entry(key).or_default()[block] += 1.0);
        Self { blocks: items.min(BLOCKS), columns }
    }

    /// The keys that either has, in order, and both with a column for each.
    pub fn aligned(&self, other: &Self) -> (Vec<K>, [Tallies; 2]) {
        let keys = BTreeSet::from_iter(self.columns.keys().chain(other.columns.keys()).copied());
        let dense = |own: &Self| Tallies {
            blocks: own.blocks,
            columns: keys
                .iter()
                .map(|key| own.columns.get(key).copied().unwrap_or_default())
                .collect(),
        };
        let both = [self, other].map(dense);
        (Vec::from_iter(keys), both)
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Bootstrap {
    pub seed: u64,
    /// Whether the two sets' blocks hold the same people, and so are drawn together.
    pub is_paired: bool,
}

impl Bootstrap {
    pub fn of_one(
        self,
        tallies: &Tallies,
        measure: impl Fn(&[f64]) -> Option<f64> + Sync,
    ) -> Option<Interval> {
        let draw = |rng: &mut _| measure(&tallies.weighted(&draw(tallies.blocks, rng)));
        let draws = self.repeat(DRAWS, tallies.blocks, draw);
        Some(Interval {
            value: measure(&tallies.total())?,
            low: quantile(&draws, 0.025),
            high: quantile(&draws, 0.975),
        })
    }

    /// Resampling adds noise, and noise only ever adds to a distance. So the draws give the
    /// interval's width, and are shifted to have the measured value as their median.
    pub fn of_two(
        self,
        [real, simulated]: [&Tallies; 2],
        measure: impl Fn(&[f64], &[f64]) -> Option<f64> + Sync,
    ) -> Option<Interval> {
        let value = measure(&real.total(), &simulated.total())?;
        let draws = self.repeat(DRAWS, real.blocks.min(simulated.blocks), |rng| {
            let first = draw(real.blocks, rng);
            let second = if self.is_paired { first } else { draw(simulated.blocks, rng) };
            measure(&real.weighted(&first), &simulated.weighted(&second))
        });
        let end = |share| Some(value + quantile(&draws, share)? - quantile(&draws, 0.5)?);
        Some(Interval { value, low: end(0.025), high: end(0.975) })
    }

    /// The median and the range over many ways to deal the blocks into two halves.
    pub fn of_halves(
        self,
        real: &Tallies,
        measure: impl Fn(&[f64], &[f64]) -> Option<f64> + Sync,
    ) -> Option<Interval> {
        let splits = self.repeat(SPLITS, real.blocks, |rng| {
            let mut first = [0.0; BLOCKS];
            first[..real.blocks / 2].fill(1.0);
            first[..real.blocks].shuffle(rng);
            measure(&real.weighted(&first), &real.weighted(&first.map(|own| 1.0 - own)))
        });
        Some(Interval {
            value: quantile(&splits, 0.5)?,
            low: quantile(&splits, 0.025),
            high: quantile(&splits, 0.975),
        })
    }

    /// Sorted, and empty if there are too few blocks or most tries give nothing.
    fn repeat(
        self,
        times: u64,
        blocks: usize,
        once: impl Fn(&mut Xoshiro256PlusPlus) -> Option<f64> + Sync,
    ) -> Vec<f64> {
        let times = if blocks < LEAST_BLOCKS { 0 } else { times };
        let rng = |i: u64| {
            Xoshiro256PlusPlus::seed_from_u64(self.seed.wrapping_mul(DRAWS).wrapping_add(i))
        };
        let mut values: Vec<_> =
            (0..times).into_par_iter().filter_map(|i| once(&mut rng(i))).collect();
        if (values.len() as u64) < times * 9 / 10 {
            values.clear();
        }
        sorted(values)
    }
}

/// How often each block is drawn.
pub(super) fn draw(blocks: usize, rng: &mut Xoshiro256PlusPlus) -> Column {
    let mut weights = [0.0; BLOCKS];
    (0..blocks).for_each(|_| weights[rng.random_range(0..blocks)] += 1.0);
    weights
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ratio;

    /// Of 200 values that come in runs of ten alike, as people in a crowd do.
    fn runs(shift: f64, rng: &mut Xoshiro256PlusPlus) -> Tallies {
        let values: Vec<_> = (0..20).flat_map(|_| [shift + rng.random::<f64>(); 10]).collect();
        Tallies::of_sequence(values.into_iter())
    }

    #[test]
    fn intervals_hold_the_truth_about_as_often_as_they_say() {
        let (mut rng, mut held) = (Xoshiro256PlusPlus::seed_from_u64(1), [0; 2]);
        for seed in 0..300 {
            let bootstrap = Bootstrap { seed, is_paired: false };
            let (a, b) = (runs(0.0, &mut rng), runs(0.5, &mut rng));
            let apart = |a: &[f64], b: &[f64]| Some((a[0] / a[1] - b[0] / b[1]).abs());
            let both = [
                bootstrap.of_one(&a, |own| ratio(own[0], own[1])),
                bootstrap.of_two([&a, &b], apart),
            ];
            for (found, held) in both.map(Option::unwrap).iter().zip(&mut held) {
                *held += usize::from((found.low.unwrap()..found.high.unwrap()).contains(&0.5));
            }
        }
        assert!(held.iter().all(|held| (267..=294).contains(held)), "{held:?}");
    }

    #[test]
    fn a_few_values_have_no_interval() {
        let tallies = Tallies::of_sequence([1.0, 2.0, 6.0].into_iter());
        let found =
            Bootstrap { seed: 1, is_paired: false }.of_one(&tallies, |own| ratio(own[0], own[1]));
        assert_eq!(found, Some(Interval { value: 3.0, low: None, high: None }));
    }
}
