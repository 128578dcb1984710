//! Which fragments made each track, and how sure each join is.
//!
//! A *piece* is a group of fragments that show one person at the same time. A *tie* joins two of
//! them. A *bridge* joins the end of one piece to the start of another, across a gap in time. A
//! *chain* lists the pieces of one person.

use flaneur_tracks::{Id, to_microseconds};
use foldhash::HashMap;

use crate::alignment::Alignment;
use crate::bridge::Bridge;
use crate::fragment::Fragment;
use crate::fuse::FusedPiece;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JoinKind {
    /// The two parts were seen at the same time.
    Overlap,
    Gap,
}

/// A camera's track, or as much of it as went to one person.
#[derive(Debug, Clone, PartialEq)]
pub struct TrackPart {
    /// The id of the merged track, or `None` if the part was dropped as a false detection.
    pub track: Option<i64>,
    pub camera: usize,
    pub id: Id,
    /// The start and the end are on the camera's own clock.
    pub start: f64,
    pub end: f64,
    pub rows: usize,
    /// The index of the part that it was joined to, how, and with what probability. A track's first
    /// part has none.
    pub join: Option<(usize, JoinKind, f64)>,
}

/// Lists the parts of each chain. Each chain comes with the id of its merged track. Also returns
/// how many identity swaps were undone.
pub(crate) fn parts<'a>(
    chains: impl Iterator<Item = (&'a Vec<usize>, Option<i64>)>,
    pieces: &[FusedPiece],
    bridges: &[Bridge],
    fragments: &[Fragment],
    alignment: &Alignment,
) -> (Vec<TrackPart>, usize) {
    let mut parts = Vec::<TrackPart>::new();
    let mut swaps = 0;
    let bridge_to: HashMap<_, _> = bridges.iter().map(|bridge| (bridge.to, bridge)).collect();
    for (chain, track) in chains {
        let mut members: Vec<_> =
            chain.iter().flat_map(|&piece| &pieces[piece].members).copied().collect();
        members.sort_unstable();
        // A run is fragments that were cut from one track and joined again. It makes one part.
        let mut runs: Vec<_> =
            members.chunk_by(|&a, &b| a + 1 == b && fragments[b].follows).collect();
        runs.sort_by(|a, b| {
            fragments[a[0]].track.start().total_cmp(&fragments[b[0]].track.start())
        });
        let first_part = parts.len();
        let mut part_of = HashMap::default();
        for run in runs {
            let head = &fragments[run[0]];
            let tail = &fragments[run[run.len() - 1]];
            let camera_clock = |time: f64| to_microseconds(time + alignment.offset(head.camera));
            part_of.extend(run.iter().map(|&member| (member, parts.len())));
            // If a run starts at a cut, the fragment before the cut went to another person. That
            // counts as one swap.
            if head.follows {
                swaps += 1;
            }
            parts.push(TrackPart {
                track,
                camera: head.camera,
                id: head.track.id.clone(),
                start: camera_clock(head.track.start()),
                end: camera_clock(tail.track.end()),
                rows: run.iter().map(|&member| fragments[member].track.times.len()).sum(),
                join: None,
            });
        }
        let ties = chain
            .iter()
            .flat_map(|&piece| &pieces[piece].ties)
            .map(|tie| (tie.pair, JoinKind::Overlap, tie.probability));
        let gaps = chain
            .iter()
            .filter_map(|piece| bridge_to.get(piece))
            .map(|bridge| (bridge.fragments, JoinKind::Gap, bridge.probability));
        let joins = ties.chain(gaps).map(|(pair, kind, probability)| {
            (pair.map(|member| part_of[&member]), kind, probability)
        });
        join_towards_first(&mut parts, first_part, joins);
    }
    (parts, swaps)
}

/// Follows the joins outwards from the first part of a track. Each other part stores the join by
/// which it was reached. The parts of the track are `parts[first..]`.
fn join_towards_first(
    parts: &mut [TrackPart],
    first: usize,
    joins: impl Iterator<Item = ([usize; 2], JoinKind, f64)>,
) {
    let mut joins_of = vec![Vec::new(); parts.len() - first];
    for ([a, b], kind, probability) in joins {
        joins_of[a - first].push((b, kind, probability));
        joins_of[b - first].push((a, kind, probability));
    }
    let mut to_visit = vec![first];
    while let Some(part) = to_visit.pop() {
        for &(other, kind, probability) in &joins_of[part - first] {
            // A part that has a join was reached before.
            if other != first && parts[other].join.is_none() {
                parts[other].join = Some((part, kind, probability));
                to_visit.push(other);
            }
        }
    }
}
