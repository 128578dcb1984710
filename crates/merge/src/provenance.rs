//! Which fragments made each track, and how sure each join is.

use flaneur_tracks::{Id, to_microseconds};
use foldhash::HashMap;

use crate::align::Alignment;
use crate::fragment::Fragment;
use crate::fuse::Piece;
use crate::link::Link;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JoinKind {
    /// Seen at the same time.
    Overlap,
    Gap,
}

/// A camera's track, or as much of it as went to one person.
#[derive(Debug, Clone, PartialEq)]
pub struct Part {
    /// Nothing for a ghost.
    pub track: Option<i64>,
    pub camera: usize,
    pub id: Id,
    /// On the camera's own clock.
    pub start: f64,
    pub end: f64,
    pub rows: usize,
    /// The part that it was joined to, how, and with what probability. A track's first has none.
    pub join: Option<(usize, JoinKind, f64)>,
}

/// Also counts the cuts that stayed.
pub(crate) fn parts<'a>(
    chains: impl Iterator<Item = (&'a Vec<usize>, Option<i64>)>,
    pieces: &[Piece],
    links: &[Link],
    fragments: &[Fragment],
    alignment: &Alignment,
) -> (Vec<Part>, usize) {
    let (mut parts, mut swaps) = (Vec::<Part>::new(), 0);
    let link_to: HashMap<_, _> = links.iter().map(|link| (link.pieces[1], link)).collect();
    for (chain, track) in chains {
        let mut members: Vec<_> =
            chain.iter().flat_map(|&piece| &pieces[piece].members).copied().collect();
        members.sort_unstable();
        let mut runs: Vec<_> =
            members.chunk_by(|&a, &b| a + 1 == b && fragments[b].follows).collect();
        runs.sort_by(|a, b| {
            fragments[a[0]].track.start().total_cmp(&fragments[b[0]].track.start())
        });
        let (first, mut part_of) = (parts.len(), HashMap::default());
        for run in runs {
            let (head, tail) = (&fragments[run[0]], &fragments[run[run.len() - 1]]);
            let own_clock = |time: f64| to_microseconds(time + alignment.offset(head.camera));
            part_of.extend(run.iter().map(|&member| (member, parts.len())));
            swaps += usize::from(head.follows);
            parts.push(Part {
                track,
                camera: head.camera,
                id: head.track.id.clone(),
                start: own_clock(head.track.start()),
                end: own_clock(tail.track.end()),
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
            .filter_map(|piece| link_to.get(piece))
            .map(|link| (link.fragments, JoinKind::Gap, link.probability));
        let joins =
            ties.chain(gaps).map(|(pair, kind, p)| (pair.map(|member| part_of[&member]), kind, p));
        hang_on_first(&mut parts, first, joins);
    }
    (parts, swaps)
}

/// Gives each of a track's parts the join that leads towards its first.
fn hang_on_first(
    parts: &mut [Part],
    first: usize,
    joins: impl Iterator<Item = ([usize; 2], JoinKind, f64)>,
) {
    let mut around = vec![Vec::new(); parts.len() - first];
    for ([a, b], kind, probability) in joins {
        around[a - first].push((b, kind, probability));
        around[b - first].push((a, kind, probability));
    }
    let mut open = vec![first];
    while let Some(part) = open.pop() {
        for &(other, kind, probability) in &around[part - first] {
            if other != first && parts[other].join.is_none() {
                parts[other].join = Some((part, kind, probability));
                open.push(other);
            }
        }
    }
}
