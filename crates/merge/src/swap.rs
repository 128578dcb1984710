//! Cuts fragments where a tracker may have jumped from one person to another. A later step joins
//! the needless cuts again.
//!
//! Such a change is a *swap*. A *kink* is an abrupt change in a fragment's motion. A *parting* is
//! the time when the fragments of two cameras stop or start being one person.

use rayon::prelude::*;

use crate::fragment::Fragment;
use crate::gap_model::GapModel;
use crate::overlap::Overlap;

/// A track is cut where the motion differs from the prediction by more than this squared
/// Mahalanobis distance.
const LEAST_KINK: f64 = 30.0;
/// A tracker confuses people who are up to this many metres apart.
const CONFUSION_DISTANCE: f64 = 1.5;
/// Partings within this many seconds belong to one swap.
const SWAP_SECONDS: f64 = 3.0;
/// Cuts are at least this many seconds apart.
const CUT_SPACING: f64 = 0.8;

/// Cuts each fragment where its motion changes abruptly. The same camera's other fragments nearby
/// are cut at that time too, since they may have taken over the person.
pub(crate) fn cut_at_kinks(fragments: Vec<Fragment>, gap_model: &GapModel) -> Vec<Fragment> {
    let kink_times: Vec<_> =
        fragments.par_iter().map(|fragment| find_kinks(fragment, gap_model)).collect();
    let mut all_kinks: Vec<_> = kink_times
        .iter()
        .enumerate()
        .flat_map(|(i, times)| times.iter().map(move |&t| (t, i)))
        .collect();
    all_kinks.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    let cuts = fragments.par_iter().zip(kink_times).map(|(fragment, mut cuts)| {
        let first = all_kinks.partition_point(|&(time, _)| time < fragment.track.start());
        for &(time, other) in
            all_kinks[first..].iter().take_while(|&&(time, _)| time < fragment.track.end())
        {
            let other = &fragments[other];
            if other.camera == fragment.camera
                && other.track.at(time).distance(fragment.track.at(time)) < CONFUSION_DISTANCE
            {
                add_cut(&mut cuts, time);
            }
        }
        cuts
    });
    let cuts = cuts.collect();
    cut(fragments, cuts)
}

/// The time at which a pair of fragments stops, or starts, being one person.
#[derive(Clone, Copy)]
struct Parting {
    time: f64,
    pair: [usize; 2],
}

/// Cuts where two cameras' fragments stop, or start, being one person.
pub(crate) fn cut_at_partings(fragments: Vec<Fragment>, overlaps: &[Overlap]) -> Vec<Fragment> {
    let mut partings: Vec<_> = overlaps
        .iter()
        .filter_map(|overlap| Some(Parting { time: overlap.parting?, pair: overlap.pair }))
        .collect();
    partings.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut partings_of = vec![Vec::new(); fragments.len()];
    for (index, Parting { pair, .. }) in partings.iter().enumerate() {
        pair.iter().for_each(|&fragment| partings_of[fragment].push(index));
    }
    let mut cuts = vec![Vec::new(); fragments.len()];
    let mut is_done = vec![false; partings.len()];
    // All fragments of one swap are cut at the same time. Otherwise their parts would overlap.
    for first in 0..partings.len() {
        if is_done[first] {
            continue;
        }
        // A swap gathers the partings that are linked by shared fragments and are close in time.
        let mut swap = Vec::new();
        let mut to_visit = vec![first];
        while let Some(index) = to_visit.pop() {
            if !is_done[index] && partings[index].time - partings[first].time < SWAP_SECONDS {
                is_done[index] = true;
                swap.push(partings[index]);
                to_visit.extend(
                    partings[index].pair.iter().flat_map(|&fragment| &partings_of[fragment]),
                );
            }
        }
        let time = swap.iter().map(|parting| parting.time).sum::<f64>() / swap.len() as f64;
        swap.iter()
            .flat_map(|parting| parting.pair)
            .for_each(|fragment| add_cut(&mut cuts[fragment], time));
    }
    cut(fragments, cuts)
}

/// Inserts `time` into the sorted `cuts`, unless another cut is too near.
fn add_cut(cuts: &mut Vec<f64>, time: f64) {
    let at = cuts.partition_point(|&cut| cut < time);
    let mut neighbours = cuts[at.saturating_sub(1)..].iter().take(2);
    if neighbours.all(|cut| (cut - time).abs() >= CUT_SPACING) {
        cuts.insert(at, time);
    }
}

/// Returns the times, between rows, at which the motion before and the motion after disagree most.
fn find_kinks(Fragment { track, noise, .. }: &Fragment, gap_model: &GapModel) -> Vec<f64> {
    let filter = gap_model.filter;
    let rows = 0..track.times.len();
    let forward: Vec<_> = filter.states(track, rows.clone(), *noise).collect();
    let mut backward: Vec<_> = filter.states(track, rows.clone().rev(), *noise).collect();
    backward.reverse();
    let miss_between = |last: usize, next: usize| {
        Some(filter.miss(forward.get(last)?, backward.get(next)?, 0.0).size())
    };
    let kink = |next: usize| {
        let miss = miss_between(next - 1, next).filter(|&miss| miss > LEAST_KINK)?;
        // One bad row is no swap, so the break must also show without the rows beside it.
        let is_lasting = miss_between(next.checked_sub(2)?, next + 1)? > LEAST_KINK / 2.0;
        is_lasting.then(|| (miss, track.times[next - 1].midpoint(track.times[next])))
    };
    let mut worst: Vec<_> = rows.skip(1).filter_map(kink).collect();
    // The largest kinks are cut first, so they win over smaller ones nearby.
    worst.sort_by(|(a, _), (b, _)| b.total_cmp(a));
    let mut cuts = Vec::new();
    worst.into_iter().for_each(|(_, time)| add_cut(&mut cuts, time));
    cuts
}

/// Splits each fragment at its times in `cuts`.
fn cut(fragments: Vec<Fragment>, cuts: Vec<Vec<f64>>) -> Vec<Fragment> {
    let mut parts = Vec::with_capacity(fragments.len());
    for (fragment, cuts) in fragments.into_iter().zip(cuts) {
        if cuts.is_empty() {
            parts.push(fragment);
            continue;
        }
        let (track, mut start) = (&fragment.track, 0);
        let ends = cuts.iter().map(|&cut| track.times.partition_point(|&time| time < cut));
        for end in ends.chain([track.times.len()]) {
            if start < end {
                parts.push(Fragment {
                    track: track.select(start..end),
                    follows: fragment.follows || start > 0,
                    ..fragment
                });
            }
            start = end;
        }
    }
    parts
}
