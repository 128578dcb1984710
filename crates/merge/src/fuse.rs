//! Groups fragments that show one person at the same time, surest pair first.

use crate::align::Alignment;
use crate::fragment::Fragment;
use crate::overlap::{self, Overlap};

#[derive(Debug, Clone)]
pub(crate) struct Piece {
    /// In order of their starts.
    pub members: Vec<usize>,
    /// They hold the members together as a tree.
    pub ties: Vec<Tie>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Tie {
    pub pair: [usize; 2],
    pub score: f64,
    pub probability: f64,
}

/// In order of their starts.
pub(crate) fn pieces(
    fragments: &[Fragment],
    overlaps: &[Overlap],
    alignment: &Alignment,
) -> Vec<Piece> {
    let mut overlaps: Vec<_> = overlaps.iter().filter(|overlap| overlap.score > 0.0).collect();
    overlaps.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut piece_of: Vec<_> = (0..fragments.len()).collect();
    let mut pieces: Vec<_> =
        (0..fragments.len()).map(|own| Piece { members: vec![own], ties: Vec::new() }).collect();
    // For each fragment, the best score with someone whom it was not fused with.
    let mut rival = vec![0.0f64; fragments.len()];
    let mut refused = foldhash::HashSet::default();
    for &Overlap { pair, score, .. } in overlaps {
        let [mut large, mut small] = pair.map(|index| piece_of[index]);
        if large == small {
            continue;
        }
        if (pieces[large].members.len(), large) < (pieces[small].members.len(), small) {
            (large, small) = (small, large);
        }
        let key = [large, small].map(|piece| (piece, pieces[piece].members.len()));
        if refused.contains(&key) || !agree(&pieces[small], &pieces[large], fragments, alignment) {
            refused.insert(key);
            pair.into_iter().for_each(|index| rival[index] = rival[index].max(score));
            continue;
        }
        let (members, ties) =
            (std::mem::take(&mut pieces[small].members), std::mem::take(&mut pieces[small].ties));
        members.iter().for_each(|&member| piece_of[member] = large);
        pieces[large].members.extend(members);
        pieces[large].ties.extend(ties.into_iter().chain([Tie { pair, score, probability: 0.0 }]));
    }
    pieces.retain(|piece| !piece.members.is_empty());
    let by_start = |&a: &usize, &b: &usize| {
        fragments[a].track.start().total_cmp(&fragments[b].track.start()).then(a.cmp(&b))
    };
    for piece in &mut pieces {
        piece.members.sort_by(by_start);
        for Tie { pair: [a, b], score, probability } in &mut piece.ties {
            *probability = 1.0 / (1.0 + (rival[*a].max(rival[*b]) - *score).exp());
        }
    }
    pieces.sort_by(|a, b| by_start(&a.members[0], &b.members[0]));
    pieces
}

/// Everything that two groups' members say about each other counts. A camera that saw two people
/// is not outvoted.
fn agree(first: &Piece, second: &Piece, fragments: &[Fragment], alignment: &Alignment) -> bool {
    /// What a tracker's brief doubling at a change of id can cost.
    const DOUBLING: f64 = -4.0;
    let (mut all, mut own) = (0.0, 0.0);
    for a in first.members.iter().map(|&member| &fragments[member]) {
        for b in second.members.iter().map(|&member| &fragments[member]) {
            let score = overlap::score(a, b, alignment);
            all += score;
            own += if a.camera == b.camera { score } else { 0.0 };
        }
    }
    all > 0.0 && own > DOUBLING
}
