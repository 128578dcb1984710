//! Joins the ends of pieces to the starts of others, by one assignment over the whole recording.

use flaneur_base::{Edge, Vec2, best_matching};
use flaneur_geometry::Planner;
use rayon::prelude::*;

use crate::average::average;
use crate::belief;
use crate::doors::Doors;
use crate::filter::State;
use crate::fragment::Fragment;
use crate::fuse::Piece;
use crate::motion::Motion;
use crate::pauses::Pauses;

/// A piece may start this many seconds before the one that it continues ends.
const OVERLAP: f64 = 0.6;
/// The gain of a link that a tracker made itself.
const TRUST: f64 = 6.0;
const CANDIDATES: usize = 8;
/// Bounds the work where hundreds of pieces start every second.
const MOST_SCANNED: usize = 5000;
/// Links that are this unlikely even at a busy spot's best odds are not considered.
const HOPELESS: f64 = -16.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub pieces: [usize; 2],
    /// The last fragment of the one, and the first of the other.
    pub fragments: [usize; 2],
    pub states: [State; 2],
    pub gain: f64,
    pub probability: f64,
}

/// How a piece starts and ends.
pub(crate) struct Ends {
    pub start: State,
    pub end: State,
    last: usize,
    /// The cameras that see its first second, and its last.
    cameras: [Vec<usize>; 2],
}

pub(crate) fn links(
    fragments: &[Fragment],
    pieces: &[Piece],
    motion: &Motion,
    planner: &Planner,
    max_gap: f64,
) -> Vec<Link> {
    let ends: Vec<_> = pieces.par_iter().map(|piece| Ends::of(piece, fragments, motion)).collect();
    let mut piece_of = vec![0; fragments.len()];
    for (index, piece) in pieces.iter().enumerate() {
        piece.members.iter().for_each(|&member| piece_of[member] = index);
    }
    let candidates_of = |from: usize| {
        let goes_on =
            |&&member: &&usize| fragments.get(member + 1).is_some_and(|next| next.follows);
        let trusted: Vec<_> = pieces[from]
            .members
            .iter()
            .filter(goes_on)
            .map(|member| piece_of[member + 1])
            .collect();
        candidates(from, &ends, &trusted, motion, planner, max_gap)
    };
    let likelihoods: Vec<_> =
        (0..pieces.len()).into_par_iter().flat_map_iter(candidates_of).collect();
    let pause = |&Edge { row, column, .. }: &Edge| {
        (
            ends[column].start.time - ends[row].end.time,
            !ends[row].cameras[1].iter().any(|camera| ends[column].cameras[0].contains(camera)),
        )
    };
    let (mut edges, mut probabilities) = (Vec::<Edge>::new(), Vec::new());
    // Each round shows the next one where people come and go, and for how long they get lost.
    for round in 0..3 {
        let made = || edges.iter().zip(probabilities.iter().copied());
        let doors = if round == 0 { Doors::anywhere(&ends) } else { Doors::learn(&ends, made()) };
        let pauses = Pauses::learn(made().map(|(edge, probability)| (pause(edge), probability)));
        let with_odds = |edge: &Edge| Edge {
            gain: edge.gain + pauses.log_density(pause(edge)) + doors.odds(edge.row, edge.column),
            ..*edge
        };
        edges = likelihoods.iter().map(with_odds).collect();
        probabilities = belief::probabilities(&edges, pieces.len());
    }
    let link = |index: usize| {
        let Edge { row, column, gain } = edges[index];
        Link {
            pieces: [row, column],
            fragments: [ends[row].last, pieces[column].members[0]],
            states: [ends[row].end, ends[column].start],
            gain,
            probability: probabilities[index],
        }
    };
    best_matching(&edges).into_iter().map(link).collect()
}

/// The pieces of each person, in order.
pub(crate) fn chains(pieces: &[Piece], links: &[Link]) -> Vec<Vec<usize>> {
    let (mut next, mut is_first) = (vec![None; pieces.len()], vec![true; pieces.len()]);
    for &Link { pieces: [from, to], .. } in links {
        (next[from], is_first[to]) = (Some(to), false);
    }
    let firsts = (0..pieces.len()).filter(|&piece| is_first[piece]);
    firsts.map(|first| std::iter::successors(Some(first), |&piece| next[piece]).collect()).collect()
}

/// The likeliest pieces to come after `from`. Each gain is a log density.
fn candidates(
    from: usize,
    ends: &[Ends],
    trusted: &[usize],
    motion: &Motion,
    planner: &Planner,
    max_gap: f64,
) -> Vec<Edge> {
    let end = &ends[from].end;
    // Only later pieces, so that no chain closes on itself.
    let first = ends.partition_point(|other| other.start.time < end.time - OVERLAP).max(from + 1);
    let within = (first..ends.len()).take_while(|&to| ends[to].start.time <= end.time + max_gap);
    let later =
        trusted.iter().copied().filter(|&to| to > from && ends[to].start.time > end.time + max_gap);
    let has_walls = !planner.floor().rings().is_empty();
    let gain = |to: usize, corners: Option<&[Vec2]>| {
        let (start, trust) =
            (&ends[to].start, trusted.iter().filter(|&&piece| piece == to).count());
        let bent = corners.map_or(f64::NEG_INFINITY, |corners| {
            motion.log_density(end, &unbent(end, corners, start))
        });
        motion.log_density(end, start).max(bent) + TRUST * trust as f64
    };
    let is_in_reach = |&to: &usize| {
        let reach = 2.0 + (ends[to].start.time - end.time).abs() * (1.5 + end.velocity.length());
        ends[to].end.time > end.time
            && ends[to].start.position.distance_squared(end.position) <= reach * reach
    };
    // Routes are dear, so they are found only for those that would do well with a corner anywhere.
    let hoped = within
        .take(MOST_SCANNED)
        .chain(later)
        .filter(is_in_reach)
        .map(|to| (to, gain(to, has_walls.then_some(&[]))));
    let checked = best(hoped, 3 * CANDIDATES).into_iter().filter_map(|(to, _)| {
        let way = planner
            .short_way(end.position, ends[to].start.position)
            .or_else(|| trusted.contains(&to).then(Vec::new))?;
        Some((to, gain(to, Some(&way[..]).filter(|corners| !corners.is_empty()))))
    });
    best(checked, CANDIDATES)
        .into_iter()
        .map(|(column, gain)| Edge { row: from, column, gain })
        .collect()
}

/// At most `most` pieces with their gains, each once.
fn best(all: impl Iterator<Item = (usize, f64)>, most: usize) -> Vec<(usize, f64)> {
    let mut best: Vec<_> = all.filter(|own| own.1 > HOPELESS).collect();
    best.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    best.dedup();
    best.truncate(most);
    best
}

/// `start` as it would be if the way to it round `corners` went straight on.
fn unbent(end: &State, corners: &[Vec2], start: &State) -> State {
    let line = [&[end.position], corners, &[start.position]].concat();
    let length: f64 = line.windows(2).map(|leg| leg[0].distance(leg[1])).sum();
    let ahead = end.velocity.normalize_or((line[1] - line[0]).normalize_or_zero());
    let last = (start.position - line[line.len() - 2]).normalize_or_zero();
    let mut unbent = *start;
    // Only what moves away from the last corner counts as going on.
    let turned = |velocity: Vec2| ahead * velocity.length().copysign(velocity.dot(last));
    (unbent.position, unbent.velocity, unbent.drift) =
        (end.position + ahead * length, turned(start.velocity), turned(start.drift));
    unbent
}

impl Ends {
    fn of(piece: &Piece, fragments: &[Fragment], motion: &Motion) -> Self {
        let by_end = |&&a: &&usize, &&b: &&usize| {
            fragments[a].track.end().total_cmp(&fragments[b].track.end())
        };
        let (first, last) =
            (piece.members[0], piece.members.iter().max_by(by_end).map_or(0, |&last| last));
        let members: Vec<_> = piece.members.iter().map(|&member| &fragments[member]).collect();
        let fused = (members.len() > 1).then(|| average(&members));
        let track = fused.as_ref().unwrap_or(&members[0].track);
        let mut start = motion.filter.after(track, 0, fragments[first].noise);
        // Pieces are in order of this time, which averaging has rounded.
        start.time = members[0].track.start();
        Self {
            start,
            end: motion.filter.before(track, track.times.len() - 1, fragments[last].noise),
            last,
            cameras: [track.start(), track.end()].map(|time| {
                let near = members
                    .iter()
                    .filter(|own| own.track.start() <= time + 1.0 && own.track.end() >= time - 1.0);
                near.map(|own| own.camera).collect()
            }),
        }
    }
}
