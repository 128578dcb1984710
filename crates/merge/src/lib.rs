//! From what several cameras saw to one track for each person. `docs/merging.md` has the method.
//!
//! Glossary:
//! - *fragment*: one camera's track, or a part of it between suspected identity swaps.
//! - *piece*: fragments that show one person at the same time, fused.
//! - *link*: the join of one piece's end to another's start, across a gap.
//! - *shift*: how far a camera's clock is ahead of the first camera's, and its positions off.
//! - *score*, *gain*: the natural logarithm of how much likelier a join is than no join.
//! - *ghost*: a short track that one camera alone saw, and that joins nothing.

mod align;
mod average;
mod belief;
mod doors;
mod filter;
mod fragment;
mod fuse;
mod link;
mod motion;
mod overlap;
mod pauses;
mod provenance;
mod simulate;
mod swap;

use flaneur_base::Result;
use flaneur_geometry::Planner;
use flaneur_tracks::{Id, Recording, Track, Tracks};
use rayon::prelude::*;

pub use align::CameraFit;
pub use provenance::{JoinKind, Part};
pub use simulate::{Flaws, simulate_cameras};

use align::Alignment;
use fragment::Fragment;
use fuse::Piece;
use motion::Motion;

/// Joining and aligning improve each other, and are repeated up to this often.
const ROUNDS: usize = 4;

#[derive(Debug, Clone, Copy)]
pub struct Limits {
    /// The longest gap that is bridged, in seconds.
    pub gap: f64,
    /// The largest clock offset that is searched for, in seconds. At 0, clocks are left alone.
    pub offset: f64,
    /// A track of one camera that lasts fewer seconds is a ghost.
    pub ghost: Option<f64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { gap: 20.0, offset: 30.0, ghost: None }
    }
}

#[derive(Debug)]
pub struct Merged {
    /// Numbered from 1 in order of appearance, on the first camera's clock. There may be none.
    pub tracks: Tracks,
    pub cameras: Vec<CameraFit>,
    /// What became of each camera's tracks.
    pub parts: Vec<Part>,
    /// How often a camera's track turned out to go on with another person.
    pub swaps: usize,
    pub fused_rows: usize,
    pub ghost_rows: usize,
}

pub fn merge(mut recording: Recording, planner: &Planner, limits: Limits) -> Result<Merged> {
    recording.cameras.retain(|camera| !camera.tracks.is_empty());
    let names: Vec<_> = recording.cameras.iter().map(|camera| camera.name.clone()).collect();
    let mut fragments = fragment::fragments_of(recording.cameras)?;
    let motion = Motion::fit(&fragments);
    fragments = swap::cut_at_kinks(fragments, &motion);
    let mut alignment = Alignment::search(&mut fragments, names.len(), &motion, limits);
    let (mut pieces, mut links) = (Vec::new(), Vec::new());
    for round in 1..=ROUNDS {
        flaneur_base::job::go_on()?;
        let mut overlaps = overlap::find(&fragments, &alignment, planner.floor());
        if round == 2 && overlaps.iter().any(|overlap| overlap.parting.is_some()) {
            fragments = swap::cut_at_partings(fragments, &overlaps);
            overlaps = overlap::find(&fragments, &alignment, planner.floor());
        }
        pieces = fuse::pieces(&fragments, &overlaps, &alignment);
        links = link::links(&fragments, &pieces, &motion, planner, limits.gap);
        let is_last = round == ROUNDS || names.len() == 1;
        if is_last || !alignment.refine(&mut fragments, &pieces, &links, &motion) && round > 1 {
            break;
        }
    }

    let chains = link::chains(&pieces, &links);
    let start = fragments.iter().map(|own| own.track.start()).fold(f64::INFINITY, f64::min);
    let end = fragments.iter().map(|own| own.track.end()).fold(start, f64::max);
    let ghost = limits.ghost.unwrap_or_else(|| usual_ghost(&fragments, names.len()));
    // A track that the recording's own start or end cuts short is no ghost.
    let is_brief = |track: &Track| {
        track.end() - track.start() < ghost - 1e-6
            && track.start() > start + 1e-3
            && track.end() < end - 1e-3
    };
    let averaged: Vec<_> =
        chains.par_iter().map(|chain| person(chain, &pieces, &fragments, is_brief)).collect();
    let (mut tracks, mut ids) = (Vec::new(), Vec::new());
    let (mut fused_rows, mut ghost_rows) = (0, 0);
    for (rows, track) in averaged {
        let id = track.is_some().then_some(tracks.len() as i64 + 1);
        ids.push(id);
        match track.zip(id) {
            Some((track, id)) => {
                fused_rows += rows - track.times.len();
                tracks.push(Track { id: Id::Number(id), ..track });
            }
            None => ghost_rows += rows,
        }
    }
    let (parts, swaps) =
        provenance::parts(chains.iter().zip(ids), &pieces, &links, &fragments, &alignment);
    Ok(Merged {
        tracks: Tracks { tracks, labels: recording.labels, source: recording.source },
        cameras: alignment.report(names, &fragments),
        parts,
        swaps,
        fused_rows,
        ghost_rows,
    })
}

/// A second. With no other camera that could have confirmed a track, five rows are enough.
fn usual_ghost(fragments: &[Fragment], cameras: usize) -> f64 {
    fragments.first().filter(|_| cameras == 1).map_or(1.0, |own| (5.0 * own.step).clamp(0.25, 1.0))
}

/// The rows that went into a chain of pieces, and their track unless it is a ghost.
fn person(
    chain: &[usize],
    pieces: &[Piece],
    fragments: &[Fragment],
    is_brief: impl Fn(&Track) -> bool,
) -> (usize, Option<Track>) {
    let members = chain.iter().flat_map(|&piece| &pieces[piece].members);
    let members: Vec<_> = members.map(|&member| &fragments[member]).collect();
    let track = average::average(&members);
    let is_alone = members.iter().all(|member| member.camera == members[0].camera);
    let is_ghost = is_alone && is_brief(&track);
    (members.iter().map(|member| member.track.times.len()).sum(), (!is_ghost).then_some(track))
}

/// The log density of Student's t in `dimensions` (2 or 4), without the scale's determinant.
/// Its heavy tails let a sudden turn or a bad detection count against a join without ruling it out.
fn log_student(squared_distance: f64, dimensions: f64) -> f64 {
    const FREEDOM: f64 = 4.0;
    let constant = if dimensions > 2.0 { (1.0 + 2.0 / FREEDOM).ln() } else { 0.0 };
    constant
        - dimensions / 2.0 * std::f64::consts::TAU.ln()
        - (FREEDOM + dimensions) / 2.0 * (squared_distance / FREEDOM).ln_1p()
}
