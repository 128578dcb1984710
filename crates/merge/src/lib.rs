//! From what several cameras saw to one track for each person. `docs/merging.md` has the method.
//!
//! Glossary:
//! - *fragment*: one camera's track, or a part of it between suspected identity swaps.
//! - *piece*: fragments that show one person at the same time, fused.
//! - *tie*: the join of two fragments within a piece.
//! - *bridge*: the join of one piece's end to another's start, across a gap.
//! - *shift*: how far a camera's clock is ahead of the first camera's, and its positions off.
//! - *score*, *gain*: the natural logarithm of how much likelier a join is than no join.
//! - *ghost*: a short track that one camera alone saw, and that joins nothing.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, Planner};
//! use flaneur_merge::{Limits, merge};
//! use flaneur_tracks::{Camera, Id, Recording, Source, Track};
//!
//! // Two cameras see one person, and both do so from 6 s to 10 s.
//! let camera = |name: &str, frames: std::ops::RangeInclusive<i32>| {
//!     let times = frames.map(|frame| f64::from(frame) / 5.0);
//!     let walk = Track::new(Id::Number(1), times.map(|time| (time, Vec2::new(1.25 * time, 0.0))));
//!     Camera { name: name.into(), tracks: vec![walk] }
//! };
//! let cameras = vec![camera("west", 0..=50), camera("east", 30..=80)];
//! let recording = Recording { cameras, labels: vec![], source: Source::Recorded };
//! let merged = merge(recording, &Planner::new(&Floor::open()), Limits::default())?;
//! assert_eq!(merged.tracks.tracks.len(), 1);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod align;
mod alignment;
mod average;
mod belief;
mod bridge;
mod endpoint_odds;
mod ends;
mod filter;
mod fragment;
mod fuse;
mod gap_model;
mod limits;
mod overlap;
mod pauses;
mod provenance;
mod simulate;
mod student;
mod swap;

use flaneur_base::Result;
use flaneur_geometry::Planner;
use flaneur_tracks::{Id, Recording, Track, Tracks};
use rayon::prelude::*;

pub use alignment::{CameraFit, Shift};
pub use limits::Limits;
pub use provenance::{JoinKind, TrackPart};
pub use simulate::{Flaws, simulate_cameras};

use alignment::Alignment;
use fragment::Fragment;
use fuse::FusedPiece;
use gap_model::GapModel;

/// Joining and aligning improve each other, and are repeated up to this often.
const ROUNDS: usize = 4;

#[derive(Debug)]
pub struct Merged {
    /// The tracks are numbered from 1 in order of appearance, and use the first camera's clock.
    /// There may be none.
    pub tracks: Tracks,
    pub cameras: Vec<CameraFit>,
    /// What became of each camera's tracks.
    pub parts: Vec<TrackPart>,
    /// How often a camera's track turned out to go on with another person.
    pub swaps: usize,
    pub fused_rows: usize,
    pub ghost_rows: usize,
}

/// Merges the tracks of all cameras into one track for each person. Nobody is joined through a wall
/// of the planner's floor.
pub fn merge(mut recording: Recording, planner: &Planner, limits: Limits) -> Result<Merged> {
    recording.cameras.retain(|camera| !camera.tracks.is_empty());
    let names: Vec<_> = recording.cameras.iter().map(|camera| camera.name.clone()).collect();
    let mut fragments = fragment::fragments_of(recording.cameras)?;
    let gap_model = GapModel::fit(&fragments);
    fragments = swap::cut_at_kinks(fragments, &gap_model);
    let mut alignment = Alignment::search(&mut fragments, names.len(), &gap_model, limits);
    let (mut pieces, mut bridges) = (Vec::new(), Vec::new());
    for round in 1..=ROUNDS {
        flaneur_base::job::fail_if_stopped()?;
        let mut overlaps = overlap::find(&fragments, &alignment, planner.floor());
        // Swaps that only a second camera reveals are cut once, after the first round has refined
        // the alignment.
        if round == 2 && overlaps.iter().any(|overlap| overlap.parting.is_some()) {
            fragments = swap::cut_at_partings(fragments, &overlaps);
            overlaps = overlap::find(&fragments, &alignment, planner.floor());
        }
        pieces = fuse::pieces(&fragments, &overlaps, &alignment);
        bridges = bridge::choose_bridges(&fragments, &pieces, &gap_model, planner, limits.gap);
        let is_last = round == ROUNDS || names.len() == 1;
        if is_last {
            break;
        }
        let has_changed = alignment.refine(&mut fragments, &pieces, &bridges, &gap_model);
        // Even a settled alignment needs the second round, which cuts those swaps.
        if !has_changed && round > 1 {
            break;
        }
    }

    let chains = bridge::chains(&pieces, &bridges);
    let start =
        fragments.iter().map(|fragment| fragment.track.start()).fold(f64::INFINITY, f64::min);
    let end = fragments.iter().map(|fragment| fragment.track.end()).fold(start, f64::max);
    let ghost_seconds =
        limits.ghost.unwrap_or_else(|| default_ghost_duration(&fragments, names.len()));
    // A track that the recording's own start or end cuts short is no ghost.
    let is_brief = |track: &Track| {
        track.end() - track.start() < ghost_seconds - 1e-6
            && track.start() > start + 1e-3
            && track.end() < end - 1e-3
    };
    let averaged: Vec<_> = chains
        .par_iter()
        .map(|chain| track_of_chain(chain, &pieces, &fragments, is_brief))
        .collect();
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
        provenance::parts(chains.iter().zip(ids), &pieces, &bridges, &fragments, &alignment);
    Ok(Merged {
        tracks: Tracks { tracks, labels: recording.labels, source: recording.source },
        cameras: alignment.report(names, &fragments),
        parts,
        swaps,
        fused_rows,
        ghost_rows,
    })
}

/// Returns the default for [`Limits::ghost`]. It is a second, or five rows if there is no other
/// camera that could have confirmed a track.
fn default_ghost_duration(fragments: &[Fragment], camera_count: usize) -> f64 {
    match fragments.first() {
        Some(fragment) if camera_count == 1 => (5.0 * fragment.step).clamp(0.25, 1.0),
        _ => 1.0,
    }
}

/// Averages a chain of pieces. Returns how many rows went into it, and its track. The track is
/// `None` for a ghost.
fn track_of_chain(
    chain: &[usize],
    pieces: &[FusedPiece],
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
