//! Groups fragments that show one person at the same time, surest pair first.
//!
//! A *piece* is a group of fragments that show one person at the same time. A *score* is the
//! logarithm of how much likelier a join is than no join.

use crate::alignment::Alignment;
use crate::fragment::Fragment;
use crate::overlap::{self, Overlap};

/// The fragments that show one person at the same time.
#[derive(Debug, Clone)]
pub(crate) struct FusedPiece {
    /// The indices of the fragments, in order of their starts.
    pub members: Vec<usize>,
    /// The ties hold the members together as a tree.
    pub ties: Vec<Tie>,
}

/// The join of two fragments that overlap in time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tie {
    pub pair: [usize; 2],
    pub score: f64,
    pub probability: f64,
}

/// Fuses overlapping fragments into pieces, which are returned in order of their starts.
pub(crate) fn pieces(
    fragments: &[Fragment],
    overlaps: &[Overlap],
    alignment: &Alignment,
) -> Vec<FusedPiece> {
    let mut overlaps: Vec<_> = overlaps.iter().filter(|overlap| overlap.score > 0.0).collect();
    overlaps.sort_by(|a, b| b.score.total_cmp(&a.score));
    let mut piece_of: Vec<_> = (0..fragments.len()).collect();
    let mut pieces: Vec<_> = (0..fragments.len())
        .map(|fragment| FusedPiece { members: vec![fragment], ties: Vec::new() })
        .collect();
    // For each fragment, its best score with a rival. A rival is a fragment that it overlaps but
    // could not be fused with.
    let mut rival_scores = vec![0.0f64; fragments.len()];
    let mut refused = foldhash::HashSet::default();
    for &Overlap { pair, score, .. } in overlaps {
        let [mut large, mut small] = pair.map(|index| piece_of[index]);
        if large == small {
            continue;
        }
        if (pieces[large].members.len(), large) < (pieces[small].members.len(), small) {
            (large, small) = (small, large);
        }
        // A refusal is remembered until one of the two pieces grows.
        let pieces_and_sizes = [large, small].map(|piece| (piece, pieces[piece].members.len()));
        if refused.contains(&pieces_and_sizes)
            || !are_one_person(&pieces[small], &pieces[large], fragments, alignment)
        {
            refused.insert(pieces_and_sizes);
            pair.into_iter().for_each(|index| rival_scores[index] = rival_scores[index].max(score));
            continue;
        }
        let members = std::mem::take(&mut pieces[small].members);
        let ties = std::mem::take(&mut pieces[small].ties);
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
            // A tie's probability grows with the lead of its score over the best rival's score.
            let rival_score = rival_scores[*a].max(rival_scores[*b]);
            *probability = 1.0 / (1.0 + (rival_score - *score).exp());
        }
    }
    pieces.sort_by(|a, b| by_start(&a.members[0], &b.members[0]));
    pieces
}

/// Returns whether two pieces are one person, judged by the scores of all pairs of their members.
/// If one camera saw them as two people, the other cameras cannot outvote it.
fn are_one_person(
    first: &FusedPiece,
    second: &FusedPiece,
    fragments: &[Fragment],
    alignment: &Alignment,
) -> bool {
    /// A tracker may report a person twice for a moment when it changes their id. Such a double
    /// report scores above this.
    const LEAST_SAME_CAMERA_SCORE: f64 = -4.0;
    let (mut total, mut same_camera) = (0.0, 0.0);
    for a in first.members.iter().map(|&member| &fragments[member]) {
        for b in second.members.iter().map(|&member| &fragments[member]) {
            let score = overlap::score(a, b, alignment);
            total += score;
            same_camera += if a.camera == b.camera { score } else { 0.0 };
        }
    }
    total > 0.0 && same_camera > LEAST_SAME_CAMERA_SCORE
}
