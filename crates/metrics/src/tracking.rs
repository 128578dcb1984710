//! How well tracks keep true identities: IDF1 (Ristani et al., 2016) and MOTA (Bernardin and
//! Stiefelhagen, 2008), by distance on the ground.

use std::collections::BTreeMap;

use flaneur_base::{Edge, Error, Result, Vec2, best_matching};
use flaneur_tracks::{MAX_ROWS, Tracks};
use serde::Serialize;

/// Times this close, in seconds, are one frame.
const SLACK: f64 = 1e-3;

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

/// A frame, a track's place in its table, and where it is.
type Seen = (usize, usize, Vec2);

/// A position within `gate` metres of a person may be that person.
pub fn score_tracking(truth: &Tracks, tracks: &Tracks, gate: f64) -> Result<Tracking> {
    let frames = frames(truth, tracks);
    let (people, guesses) = (on_frames(truth, &frames)?, on_frames(tracks, &frames)?);
    let mut score = Tracking {
        true_positions: people.len(),
        positions: guesses.len(),
        frames: frames.len(),
        ..Tracking::default()
    };
    let (mut shared, mut last_match) = (BTreeMap::<_, f64>::new(), vec![None; truth.tracks.len()]);
    let (mut matched, mut distance) = (0, 0.0);
    for people in people.chunk_by(|a, b| a.0 == b.0) {
        let guesses = &guesses[guesses.partition_point(|own| own.0 < people[0].0)..];
        let guesses = &guesses[..guesses.partition_point(|own| own.0 == people[0].0)];
        let near = near_pairs(people, guesses, gate);
        near.iter()
            .for_each(|&(a, b, _)| *shared.entry((people[a].1, guesses[b].1)).or_default() += 1.0);
        for (a, b, apart) in
            match_frame(&near, gate, |a, b| last_match[people[a].1] == Some(guesses[b].1))
        {
            let before = last_match[people[a].1].replace(guesses[b].1);
            score.switches += usize::from(before.is_some_and(|before| before != guesses[b].1));
            (matched, distance) = (matched + 1, distance + apart);
        }
    }
    let edges: Vec<_> =
        shared.into_iter().map(|((row, column), gain)| Edge { row, column, gain }).collect();
    let kept = best_matching(&edges).iter().fold(0.0, |sum, &index| sum + edges[index].gain);
    let (truths, all) = (people.len() as f64, guesses.len() as f64);
    (score.misses, score.false_positives) = (people.len() - matched, guesses.len() - matched);
    Ok(Tracking {
        idf1: 2.0 * kept / (truths + all),
        id_precision: kept / all.max(1.0),
        id_recall: kept / truths,
        mota: 1.0 - (score.misses + score.false_positives + score.switches) as f64 / truths,
        motp: (matched > 0).then(|| distance / matched as f64),
        ..score
    })
}

/// The truth's own times, about one step apart, and the tracks' where the truth has none.
fn frames(truth: &Tracks, tracks: &Tracks) -> Vec<f64> {
    let least = truth.usual_step().map_or(SLACK, |step| 0.75 * step);
    let thinned = |mut times: Vec<f64>| {
        times.sort_unstable_by(f64::total_cmp);
        times.dedup_by(|later, kept| *later - *kept < least);
        times
    };
    let own = thinned(truth.tracks.iter().flat_map(|track| track.times.clone()).collect());
    let is_apart = |time: &f64| {
        own.get(own.partition_point(|&t| t <= time - least)).is_none_or(|&t| t >= time + least)
    };
    let other = thinned(
        tracks
            .tracks
            .iter()
            .flat_map(|track| track.times.iter().copied().filter(is_apart))
            .collect(),
    );
    let mut frames = [own, other].concat();
    frames.sort_unstable_by(f64::total_cmp);
    frames
}

/// In order of frame. A track is absent in its gaps.
fn on_frames(table: &Tracks, frames: &[f64]) -> Result<Vec<Seen>> {
    let (longest, mut seen) = (1.5 * table.usual_step().unwrap_or(0.0), Vec::new());
    for (index, track) in table.tracks.iter().enumerate() {
        for run in track.times.chunk_by(|a, b| b - a <= longest) {
            let first = frames.partition_point(|&time| time < run[0] - SLACK);
            let end = frames.partition_point(|&time| time <= run[run.len() - 1] + SLACK);
            if seen.len() + end - first > MAX_ROWS {
                let cause = format!("at the truth's rate there are over {MAX_ROWS} positions");
                return Err(Error::new(cause, "check the times, or score a shorter stretch"));
            }
            seen.extend((first..end).map(|frame| (frame, index, track.at(frames[frame]))));
        }
    }
    seen.sort_by_key(|own| own.0);
    Ok(seen)
}

/// Places in the two lists, and the distance.
fn near_pairs(people: &[Seen], guesses: &[Seen], gate: f64) -> Vec<(usize, usize, f64)> {
    let mut by_x: Vec<_> = guesses.iter().map(|own| own.2).zip(0..).collect();
    by_x.sort_by(|a, b| a.0.x.total_cmp(&b.0.x));
    let mut pairs = Vec::new();
    for (a, &(.., here)) in people.iter().enumerate() {
        let from = by_x.partition_point(|own| own.0.x < here.x - gate);
        let strip = by_x[from..].iter().take_while(|own| own.0.x <= here.x + gate);
        pairs.extend(
            strip.map(|&(there, b)| (a, b, here.distance(there))).filter(|pair| pair.2 <= gate),
        );
    }
    pairs
}

/// Earlier matches stay. Of the rest, as many as can be are matched, at the least distance.
fn match_frame(
    near: &[(usize, usize, f64)],
    gate: f64,
    was_matched: impl Fn(usize, usize) -> bool,
) -> Vec<(usize, usize, f64)> {
    let size = near.iter().map(|pair| pair.0.max(pair.1) + 1).max().unwrap_or(0);
    let (mut is_taken, mut matches) = (vec![[false; 2]; size], Vec::new());
    for &(a, b, apart) in near {
        if was_matched(a, b) && !is_taken[b][1] {
            (is_taken[a][0], is_taken[b][1]) = (true, true);
            matches.push((a, b, apart));
        }
    }
    let rest: Vec<_> =
        near.iter().filter(|&&(a, b, _)| !is_taken[a][0] && !is_taken[b][1]).collect();
    let edges: Vec<_> = rest
        .iter()
        .map(|&&(row, column, apart)| Edge { row, column, gain: gate * (size + 1) as f64 - apart })
        .collect();
    matches.extend(best_matching(&edges).into_iter().map(|index| *rest[index]));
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
