//! Joins the ends of pieces to the starts of others, by one assignment over the whole recording.
//!
//! A *piece* is a group of fragments that show one person at the same time. A *bridge* joins the
//! end of one piece to the start of another, across a gap in time. A *gain* or *score* is the
//! logarithm of how much likelier a join is than no join.

use flaneur_base::{PossibleMatch, Vec2, best_matching};
use flaneur_geometry::Planner;
use rayon::prelude::*;

use crate::belief;
use crate::endpoint_odds::EndpointOdds;
use crate::ends::Ends;
use crate::filter::KalmanState;
use crate::fragment::Fragment;
use crate::fuse::FusedPiece;
use crate::gap_model::GapModel;
use crate::pauses::{Pause, Pauses};

/// The later piece of a bridge may start this many seconds before the earlier piece ends.
const MOST_OVERLAP: f64 = 0.6;
/// This is added to the gain if a camera's tracker had both sides of the bridge in one track.
const TRACKER_GAIN: f64 = 6.0;
/// The most bridges that are considered from the end of one piece.
const MOST_CANDIDATES: usize = 8;
/// The most later pieces that are looked at for one end. This limits the work where hundreds of
/// pieces start every second.
const MOST_SCANNED: usize = 5000;
/// A bridge with no more gain than this is dropped early. Even the best odds for its place would
/// not make it likely.
const HOPELESS_GAIN: f64 = -16.0;
/// How often the bridges are scored, each time with the odds learned from the time before.
const LEARNING_ROUNDS: usize = 3;
/// A piece may start this many metres beyond where the walker could have got to.
const REACH_MARGIN: f64 = 2.0;
/// While hidden, the walker may be this many m/s faster than when last seen.
const SPEED_MARGIN: f64 = 1.5;

/// The join of one piece's end to another's start, across a gap in time.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bridge {
    /// The earlier piece and the later one.
    pub from: usize,
    pub to: usize,
    /// The last fragment of the earlier piece, and the first of the later one.
    pub fragments: [usize; 2],
    /// The walker's states just before and after the gap.
    pub before: KalmanState,
    pub after: KalmanState,
    pub gain: f64,
    pub probability: f64,
}

/// Chooses the bridges that together have the highest gain.
pub(crate) fn choose_bridges(
    fragments: &[Fragment],
    pieces: &[FusedPiece],
    gap_model: &GapModel,
    planner: &Planner,
    max_gap: f64,
) -> Vec<Bridge> {
    let ends: Vec<_> =
        pieces.par_iter().map(|piece| Ends::of(piece, fragments, gap_model)).collect();
    let mut piece_of = vec![0; fragments.len()];
    for (index, piece) in pieces.iter().enumerate() {
        piece.members.iter().for_each(|&member| piece_of[member] = index);
    }
    let candidates_of = |from: usize| {
        // A fragment that `follows` was cut from the fragment before it, so the tracker had joined
        // them.
        let is_continued =
            |&&member: &&usize| fragments.get(member + 1).is_some_and(|next| next.follows);
        let trusted: Vec<_> = pieces[from]
            .members
            .iter()
            .filter(is_continued)
            .map(|member| piece_of[member + 1])
            .collect();
        candidates(from, &ends, &trusted, gap_model, planner, max_gap)
    };
    let candidate_edges: Vec<_> =
        (0..pieces.len()).into_par_iter().flat_map_iter(candidates_of).collect();
    // In a match, the row is the earlier piece and the column is the later one.
    let pause = |&PossibleMatch { row, column, .. }: &PossibleMatch| Pause {
        seconds: ends[column].start.time - ends[row].end.time,
        is_across: !ends[row]
            .end_cameras
            .iter()
            .any(|camera| ends[column].start_cameras.contains(camera)),
    };
    let mut edges = Vec::<PossibleMatch>::new();
    let mut probabilities = Vec::new();
    // Each round learns from the round before: where people enter and leave, and how long they stay
    // out of sight.
    for round in 0..LEARNING_ROUNDS {
        let previous = || edges.iter().zip(probabilities.iter().copied());
        let endpoint_odds = if round == 0 {
            EndpointOdds::uniform(&ends)
        } else {
            EndpointOdds::learn(&ends, previous())
        };
        let pauses =
            Pauses::learn(previous().map(|(edge, probability)| (pause(edge), probability)));
        let with_odds = |edge: &PossibleMatch| PossibleMatch {
            gain: edge.gain
                + pauses.log_density(pause(edge))
                + endpoint_odds.odds(edge.row, edge.column),
            ..*edge
        };
        edges = candidate_edges.iter().map(with_odds).collect();
        probabilities = belief::probabilities(&edges, pieces.len());
    }
    let bridge = |index: usize| {
        let PossibleMatch { row, column, gain } = edges[index];
        Bridge {
            from: row,
            to: column,
            fragments: [ends[row].last, pieces[column].members[0]],
            before: ends[row].end,
            after: ends[column].start,
            gain,
            probability: probabilities[index],
        }
    };
    best_matching(&edges).into_iter().map(bridge).collect()
}

/// Returns the pieces of each person, in order.
pub(crate) fn chains(pieces: &[FusedPiece], bridges: &[Bridge]) -> Vec<Vec<usize>> {
    let mut next = vec![None; pieces.len()];
    let mut is_first = vec![true; pieces.len()];
    for &Bridge { from, to, .. } in bridges {
        next[from] = Some(to);
        is_first[to] = false;
    }
    let firsts = (0..pieces.len()).filter(|&piece| is_first[piece]);
    firsts.map(|first| std::iter::successors(Some(first), |&piece| next[piece]).collect()).collect()
}

/// Returns the likeliest pieces to come after `from`. Each gain is a log density. `trusted` lists
/// the pieces that came after `from` in a camera's own track.
fn candidates(
    from: usize,
    ends: &[Ends],
    trusted: &[usize],
    gap_model: &GapModel,
    planner: &Planner,
    max_gap: f64,
) -> Vec<PossibleMatch> {
    let end = &ends[from].end;
    // Only later pieces are considered, so that no chain closes on itself.
    let first =
        ends.partition_point(|other| other.start.time < end.time - MOST_OVERLAP).max(from + 1);
    let within_max_gap =
        (first..ends.len()).take_while(|&to| ends[to].start.time <= end.time + max_gap);
    let trusted_beyond_gap =
        trusted.iter().copied().filter(|&to| to > from && ends[to].start.time > end.time + max_gap);
    let has_walls = !planner.floor().rings().is_empty();
    // The straight way and the way round `corners` are both scored, and the higher gain is taken.
    let gain = |to: usize, corners: Option<&[Vec2]>| {
        let start = &ends[to].start;
        let trusted_count = trusted.iter().filter(|&&piece| piece == to).count();
        let round_corners = corners.map_or(f64::NEG_INFINITY, |corners| {
            gap_model.log_density(end, &straightened(end, corners, start))
        });
        gap_model.log_density(end, start).max(round_corners) + TRACKER_GAIN * trusted_count as f64
    };
    let is_in_reach = |&to: &usize| {
        let gap_seconds = (ends[to].start.time - end.time).abs();
        let reach = REACH_MARGIN + gap_seconds * (SPEED_MARGIN + end.velocity.length());
        ends[to].end.time > end.time
            && ends[to].start.position.distance_squared(end.position) <= reach * reach
    };
    // Routes are costly, so they are found only for the pieces that would score well with a corner
    // in the best place.
    let optimistic = within_max_gap
        .take(MOST_SCANNED)
        .chain(trusted_beyond_gap)
        .filter(is_in_reach)
        .map(|to| (to, gain(to, has_walls.then_some(&[]))));
    let checked = keep_best(optimistic, 3 * MOST_CANDIDATES).into_iter().filter_map(|(to, _)| {
        // Without a way between them, only a trusted piece is kept.
        let way = planner
            .short_way(end.position, ends[to].start.position)
            .or_else(|| trusted.contains(&to).then(Vec::new))?;
        Some((to, gain(to, Some(&way[..]).filter(|corners| !corners.is_empty()))))
    });
    keep_best(checked, MOST_CANDIDATES)
        .into_iter()
        .map(|(column, gain)| PossibleMatch { row: from, column, gain })
        .collect()
}

/// Keeps the `most` pieces with the highest gains, each once.
fn keep_best(scored: impl Iterator<Item = (usize, f64)>, most: usize) -> Vec<(usize, f64)> {
    let mut best: Vec<_> = scored.filter(|&(_, gain)| gain > HOPELESS_GAIN).collect();
    best.sort_by(|(a, a_gain), (b, b_gain)| b_gain.total_cmp(a_gain).then(a.cmp(b)));
    best.dedup();
    best.truncate(most);
    best
}

/// Unfolds the way from `end` round `corners` to `start` into a straight line ahead of `end`.
/// Returns `start` with the position and the velocity that it has on that line.
fn straightened(end: &KalmanState, corners: &[Vec2], start: &KalmanState) -> KalmanState {
    let line = [&[end.position], corners, &[start.position]].concat();
    let length: f64 = line.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
    let ahead = end.velocity.normalize_or((line[1] - line[0]).normalize_or_zero());
    let last_leg = (start.position - line[line.len() - 2]).normalize_or_zero();
    let mut straightened = *start;
    // A velocity is turned to point ahead if it leads away from the last corner. Otherwise it is
    // turned to point backwards.
    let turned = |velocity: Vec2| ahead * velocity.length().copysign(velocity.dot(last_leg));
    straightened.position = end.position + ahead * length;
    straightened.velocity = turned(start.velocity);
    straightened.drift = turned(start.drift);
    straightened
}
