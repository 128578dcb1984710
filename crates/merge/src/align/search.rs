//! A first estimate of the shifts, made before any fragments are joined.
//!
//! For each pair of cameras, sightings vote for some shifts. Unless one clearly wins, each shift
//! gets a *trial* on a part of the recording. The shift that explains the joins best is taken.
//!
//! A camera's *shift* is its clock *offset* and its position *bias*. A *sighting* is a pair of
//! observations, one from each camera, that could be the same person. A *gain* or *score* is the
//! logarithm of how much likelier a join is than no join.

use flaneur_geometry::{Floor, Planner};
use rayon::prelude::*;

use super::sightings::{CameraView, Sighting};
use super::vote::{Peak, peaks, search_range};
use crate::alignment::{Alignment, SMALL_OFFSET, Shift, UNKNOWN_OFFSET};
use crate::fragment::Fragment;
use crate::gap_model::GapModel;
use crate::limits::Limits;
use crate::{bridge, fuse, overlap};

/// This is added to the merit of a clear winner, so that it ranks above every shift from a trial.
const CLEAR_WIN_MERIT: f64 = 1e9;
/// The most that one overlap gains in a trial. Two people side by side are no proof of a bias.
const MOST_OVERLAP_GAIN: f64 = 10.0;

/// A trial takes about this many rows of the first camera.
const TRIAL_ROWS: usize = 10_000;
/// A large shift must explain more. Each time that its offset grows by a factor of e, it loses this
/// much gain and this share of its gain. A bias of 0.4 m costs as much.
const OFFSET_COST: f64 = 6.0;
const OFFSET_SHARE: f64 = 0.1;
/// To win clearly, a shift needs twice the votes of the second best shift, and this many more.
const CLEAR_WIN_MARGIN: f64 = 10.0;
/// A shift's size grows by this much for each m² of its squared bias.
const BIAS_COST_FACTOR: f64 = 6.0;
/// A trial takes this many more seconds of the second camera at each end, beyond the largest
/// offset.
const TRIAL_MARGIN: f64 = 5.0;

/// A shift of one camera relative to another, and how well the recording supports it.
#[derive(Clone, Copy)]
struct ScoredShift {
    merit: f64,
    shift: Shift,
}

/// What the vote of two cameras gave.
enum Vote {
    ClearWinner(Peak),
    /// These shifts are worth a trial.
    Undecided(Vec<Shift>),
}

impl Alignment {
    /// Estimates the shifts, and subtracts them from `fragments`, which must be in order of camera.
    pub fn search(
        fragments: &mut [Fragment],
        cameras: usize,
        gap_model: &GapModel,
        limits: Limits,
    ) -> Self {
        let mut alignment = Self::unshifted(cameras, limits.offset);
        if cameras == 1 {
            return alignment;
        }
        let by_camera: Vec<_> = fragments.chunk_by(|a, b| a.camera == b.camera).collect();
        let views: Vec<_> =
            by_camera.par_iter().map(|seen| CameraView::of(seen, gap_model)).collect();
        let pairs = (0..cameras).flat_map(|a| (a + 1..cameras).map(move |b| [a, b]));
        let pairs: Vec<_> = pairs.filter(|&[a, b]| views[a].is_near(&views[b])).collect();
        let estimate = |[a, b]: [usize; 2]| {
            let best = match vote(&views[a], &views[b], gap_model, limits.offset) {
                Vote::ClearWinner(peak) => {
                    ScoredShift { merit: CLEAR_WIN_MERIT + peak.votes, shift: peak.shift }
                }
                Vote::Undecided(shifts) => {
                    let stretch = busiest_stretch(by_camera[a], by_camera[b], limits.offset);
                    let tried = shifts
                        .into_iter()
                        .map(|shift| try_shift(stretch.clone(), shift, gap_model, limits));
                    tried
                        .reduce(|best, other| if other.merit > best.merit { other } else { best })?
                }
            };
            (best.merit > 0.0).then_some(([a, b], best))
        };
        let found = pairs.into_par_iter().filter_map(estimate).collect();
        alignment.apply(chain_shifts(found, cameras), fragments);
        alignment
    }
}

/// Lets the sightings of two cameras vote on the shift of `b` relative to `a`. The sightings on
/// ground that both cameras see vote first. If that gives no clear winner, people who walk from one
/// view to the other vote too.
fn vote(a: &CameraView, b: &CameraView, gap_model: &GapModel, max_offset: f64) -> Vote {
    let max_lag = search_range(max_offset);
    let shared = peaks(&a.shared_with(b, max_lag), max_offset);
    let runner_up_votes = shared.get(1).map_or(0.0, |peak| peak.votes);
    if let Some(&winner) =
        shared.first().filter(|peak| peak.votes > CLEAR_WIN_MARGIN + 2.0 * runner_up_votes)
    {
        return Vote::ClearWinner(winner);
    }
    let mut sightings = a.handed_to(b, max_lag, gap_model);
    let back = b.handed_to(a, max_lag, gap_model).into_iter();
    sightings.extend(back.map(|Sighting { lag, difference }| Sighting {
        lag: -lag,
        difference: difference.reversed(),
    }));
    let peak_shifts =
        shared.into_iter().chain(peaks(&sightings, max_offset)).map(|peak| peak.shift);
    Vote::Undecided([Shift::default()].into_iter().chain(peak_shifts).collect())
}

/// Finds the shortest period in which the first camera has [`TRIAL_ROWS`] rows. Returns the
/// fragments cut to that period, with a margin for the second camera. The cameras are renumbered as
/// 0 and 1.
fn busiest_stretch(first: &[Fragment], second: &[Fragment], max_offset: f64) -> Vec<Fragment> {
    let mut times: Vec<f64> =
        first.iter().flat_map(|fragment| &fragment.track.times).copied().collect();
    times.sort_unstable_by(f64::total_cmp);
    let spans =
        times.windows(TRIAL_ROWS.min(times.len())).map(|rows| (rows[0], rows[rows.len() - 1]));
    let length = |(start, end): &(f64, f64)| end - start;
    let (start, end) = spans.min_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or_default();
    let clipped = |camera, margin: f64, fragment: &Fragment| {
        let times = &fragment.track.times;
        let rows = times.partition_point(|&t| t < start - margin)
            ..times.partition_point(|&t| t <= end + margin);
        (!rows.is_empty()).then(|| Fragment {
            camera,
            track: fragment.track.select(rows),
            follows: false,
            ..*fragment
        })
    };
    let second =
        second.iter().filter_map(|fragment| clipped(1, max_offset + TRIAL_MARGIN, fragment));
    first.iter().filter_map(|fragment| clipped(0, 0.0, fragment)).chain(second).collect()
}

/// Refines a shift on the fragments of two cameras. Its merit is what their joins gain under it,
/// minus a cost for its size.
fn try_shift(
    mut fragments: Vec<Fragment>,
    shift: Shift,
    gap_model: &GapModel,
    limits: Limits,
) -> ScoredShift {
    let floor = Floor::open();
    let mut alignment = Alignment::unshifted(2, limits.offset);
    let mut gain = 0.0;
    alignment.apply(vec![Shift::default(), shift], &mut fragments);
    // The first pass refines the shift. The second measures the gain under the refined shift.
    for _ in 0..2 {
        let overlaps = overlap::find(&fragments, &alignment, &floor);
        let pieces = fuse::pieces(&fragments, &overlaps, &alignment);
        let bridges = bridge::choose_bridges(
            &fragments,
            &pieces,
            gap_model,
            &Planner::new(&floor),
            limits.gap,
        );
        let is_across = |[a, b]: [usize; 2]| fragments[a].camera != fragments[b].camera;
        let ties = pieces.iter().flat_map(|piece| &piece.ties).filter(|tie| is_across(tie.pair));
        let gaps = bridges.iter().filter(|bridge| is_across(bridge.fragments));
        gain = ties
            .map(|tie| tie.score.min(MOST_OVERLAP_GAIN))
            .chain(gaps.map(|bridge| bridge.gain))
            .sum();
        alignment.refine(&mut fragments, &pieces, &bridges, gap_model);
    }
    let shift = alignment.shifts[1];
    // In a slow queue, the next person fits nearly as well as the right one. So a large offset that
    // is unsure is refused.
    if shift.offset.abs() > SMALL_OFFSET && alignment.errors[1].offset > UNKNOWN_OFFSET {
        return ScoredShift { merit: 0.0, shift: Shift::default() };
    }
    let size = shift.offset.abs().ln_1p() + BIAS_COST_FACTOR * shift.bias.length_squared();
    let cost_per_size = OFFSET_COST + OFFSET_SHARE * gain.max(0.0);
    ScoredShift { merit: gain - cost_per_size * size, shift }
}

/// Chains the shifts of pairs into shifts relative to the first camera, by a maximum spanning tree.
fn chain_shifts(mut pairs: Vec<([usize; 2], ScoredShift)>, cameras: usize) -> Vec<Shift> {
    pairs.sort_by(|(_, a), (_, b)| b.merit.total_cmp(&a.merit));
    let mut shifts = vec![None::<Shift>; cameras];
    // If a pair has just one camera with a known shift, this gives the other camera and its shift.
    let next_camera_and_shift = |shifts: &[Option<Shift>], pair: &([usize; 2], ScoredShift)| {
        let ([a, b], scored) = *pair;
        match (shifts[a], shifts[b]) {
            (Some(from), None) => Some((b, from.plus(scored.shift))),
            (None, Some(from)) => Some((a, from.minus(scored.shift))),
            _ => None,
        }
    };
    // In each group of connected cameras, the first camera is not shifted.
    while let Some(root) = shifts.iter().position(Option::is_none) {
        shifts[root] = Some(Shift::default());
        while let Some((new, shift)) =
            pairs.iter().find_map(|pair| next_camera_and_shift(&shifts, pair))
        {
            shifts[new] = Some(shift);
        }
    }
    shifts.into_iter().flatten().collect()
}
