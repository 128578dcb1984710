//! Best-first search for the k nearest points.
//!
//! A *lane* is one element of a vector register. Every lane sums in the same order, and no
//! multiplication is fused with an addition. So each instruction set that the search is compiled
//! for gives the same bits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use multiversion::multiversion;

use super::leaf::LEAF;
use super::row::Row;
use super::tree::{FAN, Tree};

/// The most neighbours that a decision can use.
pub const MAX_K: usize = 128;
/// The queue packs a box's level and number into one integer. The number takes this many low bits.
const NUMBER_BITS: u32 = 29;

/// A point and its distance, packed so that nearer points, and then earlier ones, sort first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct NearPoint(u64);

impl NearPoint {
    #[inline]
    fn new(distance_squared: f32, slot: usize) -> Self {
        // The bits of a float that is not negative sort as the float does.
        Self(u64::from(distance_squared.to_bits()) << 32 | slot as u64)
    }

    #[inline]
    pub fn distance_squared(self) -> f32 {
        f32::from_bits((self.0 >> 32) as u32)
    }

    /// The index of the point's row in its tree.
    #[inline]
    pub fn slot(self) -> usize {
        self.0 as u32 as usize
    }
}

/// Working memory for searching, to be reused from query to query.
#[derive(Debug)]
pub struct Searcher {
    boxes: BinaryHeap<Reverse<NearPoint>>,
    found: Vec<NearPoint>,
}

impl Default for Searcher {
    fn default() -> Self {
        Self { boxes: BinaryHeap::with_capacity(4096), found: Vec::with_capacity(2 * MAX_K + LEAF) }
    }
}

impl Searcher {
    /// Returns the `k` points nearest to `query`, in no particular order. It scans the nearest
    /// leaves first, and stops after `leaves` of them if it has `k` points.
    /// With `usize::MAX` leaves the search is exact.
    pub fn nearest(&mut self, tree: &Tree, query: &Row, k: usize, leaves: usize) -> &[NearPoint] {
        self.boxes.clear();
        self.found.clear();
        if !tree.is_empty() {
            search(self, tree, &query[..tree.dims], k, leaves);
        }
        &self.found
    }
}

/// Fills `state.found` with the `k` nearest points. It opens the bounding boxes of the tree, the
/// nearest first. It stops when no box can contain a nearer point, or when it has scanned its
/// allowance of leaves and has `k` points.
///
/// A box in the queue is packed as a [`NearPoint`], with its level and its number in place of the
/// slot. The leaves are on level 0.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw+bmi1", "x86_64+avx2+bmi1"))]
fn search(state: &mut Searcher, tree: &Tree, query: &[f32], k: usize, mut leaves_left: usize) {
    let Searcher { boxes, found } = state;
    // No point at or beyond this squared distance can be among the nearest.
    let mut bound = f32::INFINITY;
    boxes.push(Reverse(NearPoint::new(0.0, tree.height << NUMBER_BITS)));
    while let Some(Reverse(next)) = boxes.pop() {
        let has_scanned_enough = leaves_left == 0 && found.len() >= k;
        if next.distance_squared() >= bound || has_scanned_enough {
            break;
        }
        let level = next.slot() >> NUMBER_BITS;
        let number = next.slot() & ((1 << NUMBER_BITS) - 1);
        if level == 0 {
            // If the next box is a leaf too, it is fetched into the cache during this scan.
            let upcoming = boxes
                .peek()
                .map(|Reverse(queued)| queued.slot())
                .filter(|slot| slot >> NUMBER_BITS == 0);
            let upcoming = tree.leaf(upcoming.unwrap_or(number));
            let distances = tree.leaf(number).distances(query, upcoming);
            for_each_below(&distances, bound, |lane| {
                let slot = number * LEAF + lane;
                // The last leaf may have unused lanes.
                if slot < tree.len {
                    found.push(NearPoint::new(distances[lane], slot));
                }
            });
            leaves_left = leaves_left.saturating_sub(1);
            // Points pile up in `found`, which is then cut back to the `k` nearest. This is cheaper
            // than keeping a heap.
            let batch_size = if bound.is_finite() { 2 * k } else { k };
            if found.len() >= batch_size {
                bound = keep_nearest(found, k);
            }
        } else {
            // A node has a lower and an upper bound for each feature.
            let node = &tree.levels[level - 1][number * 2 * query.len()..];
            let distances = box_distances(node, query);
            for_each_below(&distances, bound, |lane| {
                let child = (level - 1) << NUMBER_BITS | (number * FAN + lane);
                boxes.push(Reverse(NearPoint::new(distances[lane], child)));
            });
        }
    }
    if found.len() > k {
        keep_nearest(found, k);
    }
}

/// The squared distance from `query` to the box of each child of a node.
#[inline(always)]
fn box_distances(bounds: &[[f32; FAN]], query: &[f32]) -> [f32; FAN] {
    let mut sums = [0.0; FAN];
    for ([low, high], &wanted) in bounds.as_chunks().0.iter().zip(query) {
        for lane in 0..FAN {
            // Plain comparisons become single instructions; `f32::clamp` does not.
            let below_high = if wanted < high[lane] { wanted } else { high[lane] };
            let nearest = if below_high > low[lane] { below_high } else { low[lane] };
            sums[lane] += (nearest - wanted) * (nearest - wanted);
        }
    }
    sums
}

/// Calls `visit` with the index of each value that is below `bound`. `N` must be at most 64,
/// because each value gets one bit of a `u64`.
#[inline(always)]
fn for_each_below<const N: usize>(values: &[f32; N], bound: f32, mut visit: impl FnMut(usize)) {
    // All values are compared first, without a branch. The mask has one bit for each.
    let mut mask = 0u64;
    for (lane, &value) in values.iter().enumerate() {
        mask |= u64::from(value < bound) << lane;
    }
    while mask != 0 {
        let lowest_set_bit = mask.trailing_zeros() as usize;
        // `% N` changes no index, but shows the compiler that it is in bounds.
        visit(lowest_set_bit % N);
        // This clears the lowest set bit.
        mask &= mask - 1;
    }
}

/// Keeps the `k` nearest points, and returns the squared distance of the furthest of them.
fn keep_nearest(found: &mut Vec<NearPoint>, k: usize) -> f32 {
    let furthest = *found.select_nth_unstable(k - 1).1;
    found.truncate(k);
    furthest.distance_squared()
}
