//! A first estimate of the shifts, made without knowing who is who.
//!
//! For each pair of cameras, sightings vote for some shifts. Unless one clearly wins, each is tried
//! on a stretch of the recording, and the one that explains most joins is taken.

use flaneur_geometry::{Floor, Planner};
use rayon::prelude::*;

use super::sightings::View;
use super::vote::{Peak, peaks, reach_of};
use super::{Alignment, Difference, SMALL_OFFSET, Shift, UNKNOWN_OFFSET};
use crate::fragment::Fragment;
use crate::motion::Motion;
use crate::{Limits, fuse, link, overlap};

/// Puts a clear winner's merit above that of any trial.
const CLEAR: f64 = 1e9;
/// The most that one overlap gains in a trial. Two people side by side are no proof of a bias.
const ONE_PERSON: f64 = 10.0;

/// A trial takes about this many rows of the first camera.
const TRIAL_ROWS: usize = 10_000;
/// How much more a shift must explain for each time that its offset is e times as large: this
/// gain, and this share of its own. A bias of 0.4 m costs as much.
const OFFSET_COST: f64 = 6.0;
const OFFSET_SHARE: f64 = 0.1;

impl Alignment {
    /// `fragments` are in order of camera, and get the shifts taken off.
    pub fn search(
        fragments: &mut [Fragment],
        cameras: usize,
        motion: &Motion,
        limits: Limits,
    ) -> Self {
        let mut alignment = Self::none(cameras, limits.offset);
        if cameras == 1 {
            return alignment;
        }
        let own: Vec<_> = fragments.chunk_by(|a, b| a.camera == b.camera).collect();
        let views: Vec<_> = own.par_iter().map(|own| View::of(own, motion)).collect();
        let pairs = (0..cameras).flat_map(|a| (a + 1..cameras).map(move |b| [a, b]));
        let pairs: Vec<_> = pairs.filter(|&[a, b]| views[a].is_near(&views[b])).collect();
        let estimate = |[a, b]: [usize; 2]| {
            let (merit, shift) = match candidates(&views[a], &views[b], motion, limits.offset) {
                Ok(winner) => (CLEAR + winner.votes, winner.shift),
                Err(shifts) => {
                    let stretch = stretch(own[a], own[b], limits.offset);
                    let tried = shifts
                        .into_iter()
                        .map(|shift| trial(stretch.clone(), shift, motion, limits));
                    tried.reduce(|best, other| if other.0 > best.0 { other } else { best })?
                }
            };
            (merit > 0.0).then_some((merit, [a, b], shift))
        };
        let found = pairs.into_par_iter().filter_map(estimate).collect();
        alignment.apply(along_strongest(found, cameras), fragments);
        alignment
    }
}

/// A clear winner, or else the shifts that are worth a trial.
fn candidates(a: &View, b: &View, motion: &Motion, max_offset: f64) -> Result<Peak, Vec<Shift>> {
    let range = reach_of(max_offset);
    let shared = peaks(&a.shared_with(b, range), max_offset);
    let rival = shared.get(1).map_or(0.0, |peak| peak.votes);
    if let Some(&winner) = shared.first().filter(|peak| peak.votes > 10.0 + 2.0 * rival) {
        return Ok(winner);
    }
    let mut sightings = a.handed_to(b, range, motion);
    let back = b.handed_to(a, range, motion).into_iter();
    sightings.extend(back.map(|(lag, own)| (-lag, Difference { offset: -own.offset, ..own })));
    let all = shared.into_iter().chain(peaks(&sightings, max_offset)).map(|peak| peak.shift);
    Err([Shift::default()].into_iter().chain(all).collect())
}

/// The first camera's busiest stretch, and what the second saw about then, as cameras 0 and 1.
fn stretch(first: &[Fragment], second: &[Fragment], max_offset: f64) -> Vec<Fragment> {
    let mut times: Vec<f64> = first.iter().flat_map(|own| &own.track.times).copied().collect();
    times.sort_unstable_by(f64::total_cmp);
    let spans =
        times.windows(TRIAL_ROWS.min(times.len())).map(|rows| (rows[0], rows[rows.len() - 1]));
    let (start, end) = spans.min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0))).unwrap_or_default();
    let within = |camera, margin: f64, own: &Fragment| {
        let times = &own.track.times;
        let rows = times.partition_point(|&t| t < start - margin)
            ..times.partition_point(|&t| t <= end + margin);
        (!rows.is_empty()).then(|| Fragment {
            camera,
            track: own.track.select(rows),
            follows: false,
            ..*own
        })
    };
    let second = second.iter().filter_map(|own| within(1, max_offset + 5.0, own));
    first.iter().filter_map(|own| within(0, 0.0, own)).chain(second).collect()
}

/// Refines a shift on two cameras, and gives how much their joins gain under it.
fn trial(
    mut fragments: Vec<Fragment>,
    shift: Shift,
    motion: &Motion,
    limits: Limits,
) -> (f64, Shift) {
    let floor = Floor::open();
    let (mut alignment, mut gain) = (Alignment::none(2, limits.offset), 0.0);
    alignment.apply(vec![Shift::default(), shift], &mut fragments);
    for _ in 0..2 {
        let overlaps = overlap::find(&fragments, &alignment, &floor);
        let pieces = fuse::pieces(&fragments, &overlaps, &alignment);
        let links = link::links(&fragments, &pieces, motion, &Planner::new(&floor), limits.gap);
        let is_across = |[a, b]: [usize; 2]| fragments[a].camera != fragments[b].camera;
        let ties = pieces.iter().flat_map(|piece| &piece.ties).filter(|tie| is_across(tie.pair));
        let gaps = links.iter().filter(|link| is_across(link.fragments));
        gain = ties.map(|tie| tie.score.min(ONE_PERSON)).chain(gaps.map(|link| link.gain)).sum();
        alignment.refine(&mut fragments, &pieces, &links, motion);
    }
    let shift = alignment.shifts[1];
    // In a slow queue, anyone's successor fits nearly as well as they do.
    if shift.offset.abs() > SMALL_OFFSET && alignment.errors[1].offset > UNKNOWN_OFFSET {
        return (0.0, Shift::default());
    }
    (
        gain - (OFFSET_COST + OFFSET_SHARE * gain.max(0.0))
            * (shift.offset.abs().ln_1p() + 6.0 * shift.bias.length_squared()),
        shift,
    )
}

/// Chains the shifts of pairs into shifts against the first camera, by a maximum spanning tree.
fn along_strongest(mut pairs: Vec<(f64, [usize; 2], Shift)>, cameras: usize) -> Vec<Shift> {
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut shifts = vec![None::<Shift>; cameras];
    let outwards = |shifts: &[Option<Shift>], &(_, [a, b], step): &(f64, [usize; 2], Shift)| match (
        shifts[a], shifts[b],
    ) {
        (Some(from), None) => Some((b, from.plus(step))),
        (None, Some(from)) => Some((a, from.minus(step))),
        _ => None,
    };
    while let Some(root) = shifts.iter().position(Option::is_none) {
        shifts[root] = Some(Shift::default());
        while let Some((new, shift)) = pairs.iter().find_map(|pair| outwards(&shifts, pair)) {
            shifts[new] = Some(shift);
        }
    }
    shifts.into_iter().flatten().collect()
}
