//! How well tracks keep true identities: IDF1 (Ristani et al., 2016) and MOTA (Bernardin and
//! Stiefelhagen, 2008), by distance on the ground.

use std::collections::BTreeMap;

use flaneur_base::{Error, PossibleMatch, Result, Vec2, best_matching};
use flaneur_tracks::{MAX_ROWS, Tracks};
use serde::Serialize;

/// Times that differ by less than this many seconds are the same frame.
const TIME_TOLERANCE: f64 = 1e-3;
/// The time between two frames is at least this share of the usual step of the true tracks.
const LEAST_FRAME_GAP: f64 = 0.75;
/// Rows that are more than this many usual steps apart have a gap between them.
const GAP_STEPS: f64 = 1.5;

#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct Tracking {
    pub idf1: f64,
    pub id_precision: f64,
    pub id_recall: f64,
    pub mota: f64,
    /// The mean distance of matched positions, in metres.
    pub motp: Option<f64>,
    pub switches: usize,
    pub misses: usize,
    pub false_positives: usize,
    pub true_positions: usize,
    pub positions: usize,
    pub frames: usize,
}

/// The position of one track in one frame.
struct FramePosition {
    frame: usize,
    /// The index of the track in its set.
    track: usize,
    position: Vec2,
}

/// A true position (`person`) and a scored position (`guess`) that are near each other. Both are
/// indices into the positions of one frame.
#[derive(Clone, Copy)]
struct NearPair {
    person: usize,
    guess: usize,
    distance: f64,
}

/// Scores `tracks` against the true ones. A position within `gate` metres of a person may be that person.
pub fn score_tracking(truth: &Tracks, tracks: &Tracks, gate: f64) -> Result<Tracking> {
    let frames = frame_times(truth, tracks);
    // A person is a position of a true track, and a guess is a position of a scored track.
    let (people, guesses) =
        (positions_at_frames(truth, &frames)?, positions_at_frames(tracks, &frames)?);
    // For each true track and scored track, this counts the frames in which they are near.
    let mut shared_frames = BTreeMap::<_, f64>::new();
    // For each true track, this is the scored track that it was last matched with.
    let mut last_match = vec![None::<usize>; truth.tracks.len()];
    let (mut matched, mut switches, mut total_distance) = (0, 0, 0.0);
    for frame_people in people.chunk_by(|a, b| a.frame == b.frame) {
        let frame = frame_people[0].frame;
        let later_guesses = &guesses[guesses.partition_point(|guess| guess.frame < frame)..];
        let frame_guesses =
            &later_guesses[..later_guesses.partition_point(|guess| guess.frame == frame)];
        let tracks_of =
            |pair: &NearPair| (frame_people[pair.person].track, frame_guesses[pair.guess].track);
        let near = near_pairs(frame_people, frame_guesses, gate);
        near.iter().for_each(|pair| *shared_frames.entry(tracks_of(pair)).or_default() += 1.0);
        let was_matched = |pair: &NearPair| {
            let (person, guess) = tracks_of(pair);
            last_match[person] == Some(guess)
        };
        for pair in match_frame(&near, gate, was_matched) {
            let (person, guess) = tracks_of(&pair);
            if last_match[person].is_some_and(|previous| previous != guess) {
                switches += 1;
            }
            last_match[person] = Some(guess);
            matched += 1;
            total_distance += pair.distance;
        }
    }
    // IDF1 pairs whole tracks with people, one to one, so that they share the most frames.
    let edges: Vec<_> = shared_frames
        .into_iter()
        .map(|((row, column), gain)| PossibleMatch { row, column, gain })
        .collect();
    let correct_positions =
        best_matching(&edges).iter().fold(0.0, |sum, &index| sum + edges[index].gain);
    let (true_count, guess_count) = (people.len() as f64, guesses.len() as f64);
    let (misses, false_positives) = (people.len() - matched, guesses.len() - matched);
    Ok(Tracking {
        idf1: 2.0 * correct_positions / (true_count + guess_count),
        id_precision: correct_positions / guess_count.max(1.0),
        id_recall: correct_positions / true_count,
        mota: 1.0 - (misses + false_positives + switches) as f64 / true_count,
        motp: (matched > 0).then(|| total_distance / matched as f64),
        switches,
        misses,
        false_positives,
        true_positions: people.len(),
        positions: guesses.len(),
        frames: frames.len(),
    })
}

/// Returns the sorted times at which the tracks are scored. These are the times of the truth, about
/// one step apart. Where the truth has no time nearby, the times of `tracks` are added.
fn frame_times(truth: &Tracks, tracks: &Tracks) -> Vec<f64> {
    let least_gap = truth.usual_step().map_or(TIME_TOLERANCE, |step| LEAST_FRAME_GAP * step);
    let sort_and_thin = |mut times: Vec<f64>| {
        times.sort_unstable_by(f64::total_cmp);
        times.dedup_by(|later, kept| *later - *kept < least_gap);
        times
    };
    let true_times =
        sort_and_thin(truth.tracks.iter().flat_map(|track| track.times.clone()).collect());
    let is_far_from_true_times = |time: &f64| {
        let next = true_times.partition_point(|&true_time| true_time <= time - least_gap);
        true_times.get(next).is_none_or(|&true_time| true_time >= time + least_gap)
    };
    let track_times = tracks.tracks.iter().flat_map(|track| track.times.iter().copied());
    let other_times = sort_and_thin(track_times.filter(is_far_from_true_times).collect());
    let mut frames = [true_times, other_times].concat();
    frames.sort_unstable_by(f64::total_cmp);
    frames
}

/// Interpolates each track to the frames, in order of frame. A track is absent during its gaps.
fn positions_at_frames(set: &Tracks, frames: &[f64]) -> Result<Vec<FramePosition>> {
    let longest_step = GAP_STEPS * set.usual_step().unwrap_or(0.0);
    let mut sightings = Vec::new();
    for (index, track) in set.tracks.iter().enumerate() {
        for stretch in track.times.chunk_by(|a, b| b - a <= longest_step) {
            let first = frames.partition_point(|&time| time < stretch[0] - TIME_TOLERANCE);
            let end =
                frames.partition_point(|&time| time <= stretch[stretch.len() - 1] + TIME_TOLERANCE);
            if sightings.len() + end - first > MAX_ROWS {
                let cause = format!("at the truth's rate there are over {MAX_ROWS} positions");
                return Err(Error::new(cause, "check the times, or score a shorter stretch"));
            }
            sightings.extend((first..end).map(|frame| FramePosition {
                frame,
                track: index,
                position: track.at(frames[frame]),
            }));
        }
    }
    sightings.sort_by_key(|sighting| sighting.frame);
    Ok(sightings)
}

/// Finds all pairs of a person and a guess that are within `gate` metres of each other.
fn near_pairs(people: &[FramePosition], guesses: &[FramePosition], gate: f64) -> Vec<NearPair> {
    // With the guesses sorted by x, only a strip around each person has to be searched.
    let mut by_x: Vec<_> = guesses.iter().map(|guess| guess.position).zip(0..).collect();
    by_x.sort_by(|(a, _), (b, _)| a.x.total_cmp(&b.x));
    let mut pairs = Vec::new();
    for (person, &FramePosition { position: here, .. }) in people.iter().enumerate() {
        let first = by_x.partition_point(|(there, _)| there.x < here.x - gate);
        let strip = by_x[first..].iter().take_while(|(there, _)| there.x <= here.x + gate);
        let candidates =
            strip.map(|&(there, guess)| NearPair { person, guess, distance: here.distance(there) });
        pairs.extend(candidates.filter(|pair| pair.distance <= gate));
    }
    pairs
}

/// Matches people with guesses in one frame. A person keeps their last match if it is still near.
/// Of the other pairs, as many as possible are matched, with the least total distance.
fn match_frame(
    near: &[NearPair],
    gate: f64,
    was_matched: impl Fn(&NearPair) -> bool,
) -> Vec<NearPair> {
    let index_count = near.iter().map(|pair| pair.person.max(pair.guess) + 1).max().unwrap_or(0);
    let (mut is_person_taken, mut is_guess_taken) =
        (vec![false; index_count], vec![false; index_count]);
    let mut matches = Vec::new();
    for pair in near {
        // Two people may both have been last matched with this guess. The first person keeps the
        // guess.
        if was_matched(pair) && !is_guess_taken[pair.guess] {
            (is_person_taken[pair.person], is_guess_taken[pair.guess]) = (true, true);
            matches.push(*pair);
        }
    }
    let is_free = |pair: &&NearPair| !is_person_taken[pair.person] && !is_guess_taken[pair.guess];
    let free: Vec<_> = near.iter().filter(is_free).collect();
    // The reward for a match is larger than the sum of all matched distances. So the number of
    // matches counts first, and distance second.
    let reward = gate * (index_count + 1) as f64;
    let edges: Vec<_> = free
        .iter()
        .map(|pair| PossibleMatch {
            row: pair.person,
            column: pair.guess,
            gain: reward - pair.distance,
        })
        .collect();
    matches.extend(best_matching(&edges).into_iter().map(|index| *free[index]));
    matches
}

#[cfg(test)]
mod tests {
    use flaneur_tracks::{Id, Source, Track};

    use super::*;

    fn table(walks: &[(std::ops::Range<i32>, f64)]) -> Tracks {
        let walk = |(id, (frames, y)): (i64, &(std::ops::Range<i32>, f64))| {
            Track::new(
                Id::Number(id),
                frames.clone().map(|i| (f64::from(i) / 30.0, Vec2::new(f64::from(i), *y))),
            )
        };
        Tracks {
            tracks: (1..).zip(walks).map(walk).collect(),
            labels: vec![],
            source: Source::Recorded,
        }
    }

    #[test]
    fn a_break_a_miss_and_a_ghost() {
        let guess = table(&[(0..6, 0.25), (7..10, 0.25), (20..22, 0.0)]);
        let score = score_tracking(&table(&[(0..10, 0.0)]), &guess, 0.5).unwrap();
        assert_eq!((score.switches, score.misses, score.false_positives), (1, 1, 2));
        assert_eq!((score.idf1, score.mota, score.motp), (12.0 / 21.0, 0.6, Some(0.25)));
    }
}
