//! Cuts fragments where a tracker may have changed people. Linking mends the needless cuts.

use rayon::prelude::*;

use crate::fragment::Fragment;
use crate::motion::Motion;
use crate::overlap::Overlap;

/// A track is cut where what follows is this many squared deviations from what was foretold.
const KINK: f64 = 30.0;
/// A tracker confuses people who are up to this many metres apart.
const CONFUSED: f64 = 1.5;
/// Partings within this many seconds are of one swap.
const ONE_SWAP: f64 = 3.0;
/// Cuts are at least this many seconds apart.
const APART: f64 = 0.8;

/// Cuts where motion breaks, and with it the camera's other tracks nearby, which may have taken
/// over the person.
pub(crate) fn cut_at_kinks(fragments: Vec<Fragment>, motion: &Motion) -> Vec<Fragment> {
    let own: Vec<_> = fragments.par_iter().map(|fragment| kinks(fragment, motion)).collect();
    let mut all: Vec<_> =
        own.iter().enumerate().flat_map(|(i, times)| times.iter().map(move |&t| (t, i))).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cuts = fragments.par_iter().zip(own).map(|(fragment, mut cuts)| {
        let first = all.partition_point(|kink| kink.0 < fragment.track.start());
        for &(time, other) in all[first..].iter().take_while(|kink| kink.0 < fragment.track.end()) {
            let other = &fragments[other];
            if other.camera == fragment.camera
                && other.track.at(time).distance(fragment.track.at(time)) < CONFUSED
            {
                add_cut(&mut cuts, time);
            }
        }
        cuts
    });
    let cuts = cuts.collect();
    cut(fragments, cuts)
}

/// Cuts where two cameras' fragments stop, or start, being one person.
pub(crate) fn cut_at_partings(fragments: Vec<Fragment>, overlaps: &[Overlap]) -> Vec<Fragment> {
    let mut partings: Vec<_> =
        overlaps.iter().filter_map(|own| Some((own.parting?, own.pair))).collect();
    partings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut of_fragment = vec![Vec::new(); fragments.len()];
    for (index, (_, pair)) in partings.iter().enumerate() {
        pair.iter().for_each(|&fragment| of_fragment[fragment].push(index));
    }
    let (mut cuts, mut is_done) = (vec![Vec::new(); fragments.len()], vec![false; partings.len()]);
    // All who take part in one swap are cut at one time, or their parts would overlap.
    for first in 0..partings.len() {
        let (mut swap, mut open) = (Vec::new(), vec![first]);
        while let Some(index) = open.pop() {
            if partings[index].0 - partings[first].0 < ONE_SWAP
                && !std::mem::replace(&mut is_done[index], true)
            {
                swap.push(partings[index]);
                open.extend(partings[index].1.iter().flat_map(|&fragment| &of_fragment[fragment]));
            }
        }
        let time = swap.iter().map(|own| own.0).sum::<f64>() / swap.len() as f64;
        swap.iter().flat_map(|own| own.1).for_each(|fragment| add_cut(&mut cuts[fragment], time));
    }
    cut(fragments, cuts)
}

fn add_cut(cuts: &mut Vec<f64>, time: f64) {
    let at = cuts.partition_point(|&cut| cut < time);
    if cuts[at.saturating_sub(1)..].iter().take(2).all(|cut| (cut - time).abs() >= APART) {
        cuts.insert(at, time);
    }
}

/// The times, between rows, at which what came before foretells least of what comes after.
fn kinks(Fragment { track, noise, .. }: &Fragment, motion: &Motion) -> Vec<f64> {
    let (filter, rows) = (motion.filter, 0..track.times.len());
    let forward: Vec<_> = filter.states(track, rows.clone(), *noise).collect();
    let mut backward: Vec<_> = filter.states(track, rows.clone().rev(), *noise).collect();
    backward.reverse();
    let size = |last: usize, next: usize| {
        Some(filter.miss(forward.get(last)?, backward.get(next)?, 0.0).size())
    };
    let kink = |next: usize| {
        let own = size(next - 1, next).filter(|&own| own > KINK)?;
        // One bad row is no swap, so the break must also show without the rows beside it.
        let is_lasting = size(next.checked_sub(2)?, next + 1)? > KINK / 2.0;
        is_lasting.then(|| (own, track.times[next - 1].midpoint(track.times[next])))
    };
    let mut worst: Vec<_> = rows.skip(1).filter_map(kink).collect();
    worst.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut cuts = Vec::new();
    worst.into_iter().for_each(|(_, time)| add_cut(&mut cuts, time));
    cuts
}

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
