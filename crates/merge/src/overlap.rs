//! Finds fragments that are near each other at one time, and scores how likely each pair is to be
//! one person.
//!
//! A *block* is about one second in which both fragments are seen. A *parting* is the time when
//! they stop or start being one person, because a tracker has swapped two people.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use rayon::prelude::*;

use crate::alignment::Alignment;
use crate::fragment::{Fragment, TICK};
use crate::student::log_student;

/// Pairs that never come this near, in metres, are two people.
const REACH: f64 = 1.0;
/// Errors are taken as independent from one block of this many seconds to the next.
const BLOCK_SECONDS: f64 = 1.0;
/// The assumed density of other people, per m². A pair is scored against the chance that it is two
/// different people at this density.
const STRANGER_DENSITY: f64 = 0.03;
/// The same for a pair from one camera. It is high, since a camera hardly ever reports a person
/// twice.
const SAME_CAMERA_DENSITY: f64 = 6.0;
/// A swap shows as a run of blocks that scores more than this, beside a run that scores as far
/// below zero.
const PARTING_SCORE: f64 = 8.0;
/// In the search for a swap, each block's score is lowered by this, since a swap is mostly with
/// someone close by.
const COMPANION_PENALTY: f64 = 2.0;
/// The most neighbours that one position is paired with. This limits the work if faulty data put
/// everyone at one point.
const MOST_COMPARED: usize = 256;
/// A block that speaks against a pair from one camera counts this many times.
const SAME_CAMERA_PENALTY: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Overlap {
    pub pair: [usize; 2],
    pub score: f64,
    /// When the two stop, or start, being one person.
    pub parting: Option<f64>,
}

/// A second or less in which two fragments are both seen.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OverlapBlock {
    pub time: f64,
    /// The mean of the second fragment's positions minus the first fragment's positions.
    pub displacement: Vec2,
    /// The variance that the fragments' own noise gives the displacement along one axis.
    pub variance: f64,
    /// The weight is below 1 for a short block.
    pub weight: f64,
}

/// Returns the pairs that may be one person, for all of their time together or a part.
pub(crate) fn find(fragments: &[Fragment], alignment: &Alignment, floor: &Floor) -> Vec<Overlap> {
    let judge = |pair: [usize; 2]| {
        let [a, b] = pair.map(|index| &fragments[index]);
        let blocks = blocks(a, b);
        let scores: Vec<_> =
            blocks.iter().map(|block| block_score(block, a, b, alignment)).collect();
        let lowered_scores: Vec<_> = scores.iter().map(|score| score - COMPANION_PENALTY).collect();
        let parting = parting(&lowered_scores)
            .filter(|_| a.camera != b.camera)
            .map(|block| blocks[block].time);
        // A pair is refused if a wall is between them for most of the time.
        let is_walled = || {
            let has_wall_between = |block: &&OverlapBlock| {
                // The positions are used as reported, since a wrong bias could move someone across
                // a wall.
                let [a, b] = [a, b].map(|fragment| {
                    fragment.track.at(block.time) + alignment.bias(fragment.camera)
                });
                floor.contains(a) && floor.contains(b) && !floor.sees(a, b)
            };
            let has_walls = !floor.rings().is_empty();
            has_walls && 2 * blocks.iter().filter(has_wall_between).count() > blocks.len()
        };
        let score: f64 = scores.iter().sum();
        let may_be_one_person = score > 0.0 || parting.is_some();
        (may_be_one_person && !is_walled()).then_some(Overlap { pair, score, parting })
    };
    near_pairs(fragments).into_par_iter().filter_map(judge).collect()
}

/// Returns the log odds that two fragments are one person. It is zero if they share no time.
pub(crate) fn score(a: &Fragment, b: &Fragment, alignment: &Alignment) -> f64 {
    blocks(a, b).iter().map(|block| block_score(block, a, b, alignment)).sum()
}

/// Compares two fragments, block by block, over the time that they share.
pub(crate) fn blocks(a: &Fragment, b: &Fragment) -> Vec<OverlapBlock> {
    let start = a.track.start().max(b.track.start());
    let end = a.track.end().min(b.track.end());
    if start > end + 1e-6 {
        return Vec::new();
    }
    // They are compared at the rows of the slower camera, so that only short steps are
    // interpolated. A fragment shorter than a step may lie between two of those rows, so its own
    // rows are used.
    let priority = |fragment: &Fragment| {
        let duration = fragment.track.end() - fragment.track.start();
        let is_shorter_than_step = duration < a.step.max(b.step);
        (is_shorter_than_step, fragment.step)
    };
    let (slow, fast, sign) = if priority(a) >= priority(b) { (a, b, 1.0) } else { (b, a, -1.0) };
    let times = &slow.track.times;
    let rows =
        times.partition_point(|&t| t < start - 1e-6)..times.partition_point(|&t| t <= end + 1e-6);
    let block_count = ((end - start) / BLOCK_SECONDS).round().max(1.0);
    let block_of =
        |time: f64| ((time - start) / (end - start) * block_count).min(block_count - 1.0) as usize;
    let displacements: Vec<_> = rows
        .filter_map(|row| Some((times[row], fast.seen_at(times[row])? - slow.track.points[row])))
        .collect();
    let block = |rows: &[(f64, Vec2)]| {
        let row_count = rows.len() as f64;
        OverlapBlock {
            time: rows[0].0.midpoint(rows[rows.len() - 1].0),
            displacement: rows.iter().map(|&(_, displacement)| displacement).sum::<Vec2>() * sign
                / row_count,
            variance: (a.noise + b.noise) / row_count,
            weight: (0.5 + 0.5 * row_count * slow.step / BLOCK_SECONDS).min(1.0),
        }
    };
    displacements.chunk_by(|&(a, _), &(b, _)| block_of(a) == block_of(b)).map(block).collect()
}

/// Returns the log odds, from one block, that two fragments are one person.
fn block_score(block: &OverlapBlock, a: &Fragment, b: &Fragment, alignment: &Alignment) -> f64 {
    let variance = block.variance + alignment.disagreement(a.camera, b.camera);
    let density = log_student(block.displacement.length_squared() / variance, 2.0) - variance.ln();
    if a.camera != b.camera {
        return block.weight * (density - STRANGER_DENSITY.ln());
    }
    let score = block.weight * (density - SAME_CAMERA_DENSITY.ln());
    if score < 0.0 { SAME_CAMERA_PENALTY * score } else { score }
}

/// Returns the block at which a run of high scores meets a run of low ones. There, two fragments
/// stop or start being one person.
fn parting(scores: &[f64]) -> Option<usize> {
    // This finds the run of blocks with the highest sum, by Kadane's algorithm.
    let (mut best_sum, mut best_run, mut start, mut sum) = (0.0, 0..0, 0, 0.0);
    for (block, score) in scores.iter().enumerate() {
        if sum <= 0.0 {
            (start, sum) = (block, 0.0);
        }
        sum += score;
        if sum > best_sum {
            (best_sum, best_run) = (sum, start..block + 1);
        }
    }
    // The run has two ends. The parting is at the end that has the lower sum of scores outside it.
    let (start, end) = (best_run.start, best_run.end);
    let (before, after): (f64, f64) = (scores[..start].iter().sum(), scores[end..].iter().sum());
    (best_sum > PARTING_SCORE && before.min(after) < -PARTING_SCORE)
        .then(|| if before < after { start } else { end - 1 })
}

/// Returns the pairs of fragments that come within [`REACH`] of each other. It sweeps along x at
/// each tick.
fn near_pairs(fragments: &[Fragment]) -> Vec<[usize; 2]> {
    /// Time is divided into slabs of this many ticks, which are searched in parallel.
    const TICKS_PER_SLAB: i64 = 64;
    let ticks = |fragment: &Fragment| {
        (fragment.track.start() / TICK).floor() as i64..=(fragment.track.end() / TICK).ceil() as i64
    };
    // Each fragment is listed once for each slab in which it is seen.
    let mut slabs = Vec::new();
    for (index, fragment) in fragments.iter().enumerate() {
        let (first, last) = ticks(fragment).into_inner();
        slabs.extend(
            (first.div_euclid(TICKS_PER_SLAB)..=last.div_euclid(TICKS_PER_SLAB))
                .map(|slab| (slab, index)),
        );
    }
    slabs.par_sort_unstable();
    let pairs_in = |slab: &[(i64, usize)]| {
        let mut pairs = foldhash::HashSet::default();
        let mut positions = Vec::new();
        let (slab_number, _) = slab[0];
        for tick in slab_number * TICKS_PER_SLAB..(slab_number + 1) * TICKS_PER_SLAB {
            let present = slab
                .iter()
                .map(|&(_, index)| index)
                .filter(|&index| ticks(&fragments[index]).contains(&tick));
            positions.clear();
            positions.extend(
                present.map(|index| (fragments[index].track.at(tick as f64 * TICK), index)),
            );
            positions
                .sort_unstable_by(|(at_a, a), (at_b, b)| at_a.x.total_cmp(&at_b.x).then(a.cmp(b)));
            for (i, &(here, a)) in positions.iter().enumerate() {
                let ahead =
                    positions[i + 1..].iter().take_while(|(there, _)| there.x - here.x < REACH);
                let near = ahead
                    .filter(|(there, _)| there.distance_squared(here) < REACH * REACH)
                    .take(MOST_COMPARED);
                pairs.extend(near.map(|&(_, b)| [a.min(b), a.max(b)]));
            }
        }
        pairs
    };
    let mut pairs: Vec<_> = slabs.par_chunk_by(|a, b| a.0 == b.0).flat_map_iter(pairs_in).collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parting_needs_both_agreement_and_disagreement() {
        assert_eq!(parting(&[5.0, 5.0, 4.0, -6.0, -9.0]), Some(2));
        assert_eq!(parting(&[-9.0, -2.0, 5.0, -1.0, 6.0]), Some(2));
        assert_eq!(parting(&[-9.0, 3.0, -9.0]), None);
        assert_eq!(parting(&[9.0, -3.0, 9.0, -2.0]), None);
    }
}
