//! Removes spikes, and splits tracks at jumps and long gaps.

use std::collections::HashSet;

use flaneur_base::median;
use rayon::prelude::*;

use crate::{Id, Track};

/// A step is a jump if it is longer than this many metres, plus what the top speed allows.
const JUMP_MARGIN: f64 = 0.5;
/// The top speed in m/s. If three times a track's median speed is higher, that is used instead.
const TOP_SPEED: f64 = 7.0;
/// The most rows in a spike, which is a short run of rows far from those around it.
const SPIKE_ROWS: usize = 3;
/// A pause is the time between two rows. It never splits a track if it lasts at most this many
/// times the track's median time step.
const LONGEST_PAUSE_IN_STEPS: f64 = 10.0;

/// What cleaning did.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cleaned {
    pub spike_rows: usize,
    pub jumps: usize,
    pub gaps: usize,
}

/// Removes the spikes from one camera's tracks, and splits the tracks at jumps and at pauses of
/// over `max_gap` seconds. The parts all keep the id. The counts are added to `cleaned`.
pub fn clean(tracks: &mut Vec<Track>, max_gap: f64, cleaned: &mut Cleaned) {
    let motions: Vec<_> = tracks.par_iter().map(UsualMotion::of).collect();
    let median_of = |field: fn(&UsualMotion) -> f64| {
        median(&mut motions.iter().flatten().map(field).collect::<Vec<_>>()).unwrap_or(0.0)
    };
    let camera_motion = UsualMotion {
        step: median_of(|motion| motion.step),
        speed: median_of(|motion| motion.speed),
    };
    let splits: Vec<_> = tracks
        .par_iter()
        .zip(motions)
        .map(|(track, track_motion)| {
            // A spike would distort the medians of a short track, so a short track uses the medians
            // of the whole camera.
            let is_long = track.times.len() > 4 * SPIKE_ROWS;
            let motion = track_motion.filter(|_| is_long).unwrap_or(camera_motion);
            let top_speed = TOP_SPEED.max(3.0 * motion.speed);
            let longest_pause = max_gap.max(LONGEST_PAUSE_IN_STEPS * motion.step);
            split(track, top_speed, longest_pause)
        })
        .collect();
    for (track, split) in std::mem::take(tracks).into_iter().zip(splits) {
        let Some((parts, counts)) = split else {
            tracks.push(track);
            continue;
        };
        tracks.extend(parts.into_iter().map(|rows| track.select(rows)));
        cleaned.spike_rows += counts.spike_rows;
        cleaned.jumps += counts.jumps;
        cleaned.gaps += counts.gaps;
    }
}

/// Makes ids unique. The first track with an id keeps it. A later track gets a number above the
/// highest id, or, if its id is a name, a suffix such as `.2`. Sorts the tracks by id, and returns
/// each old id with its new one.
pub fn make_ids_unique(tracks: &mut [Track]) -> Vec<(Id, Id)> {
    let mut taken: HashSet<Id> = tracks.iter().map(|track| track.id.clone()).collect();
    let mut last_number = tracks.iter().filter_map(|track| track.id.as_number()).max().unwrap_or(0);
    let mut suffix_of = foldhash::HashMap::<Id, usize>::default();
    let mut renamed = Vec::new();
    for track in tracks.iter_mut() {
        let suffix = suffix_of.entry(track.id.clone()).or_default();
        *suffix += 1;
        let is_first_with_id = *suffix == 1;
        if is_first_with_id {
            continue;
        }
        // Each pass tries another id, and the set of taken ids is finite, so the loop ends.
        let new_id = loop {
            let id = match &track.id {
                Id::Name(name) => Id::Name(format!("{name}.{suffix}").into()),
                Id::Number(_) => {
                    // New numbers are never negative. After `i64::MAX` they start again at 0.
                    last_number = last_number.checked_add(1).unwrap_or(0).max(0);
                    Id::Number(last_number)
                }
            };
            if taken.insert(id.clone()) {
                break id;
            }
            *suffix += 1;
        };
        let old_id = std::mem::replace(&mut track.id, new_id.clone());
        renamed.push((old_id, new_id));
    }
    tracks.sort_by(|a, b| a.id.cmp(&b.id));
    renamed
}

/// The median time step and speed from row to row, jitter included.
#[derive(Debug, Clone, Copy)]
struct UsualMotion {
    step: f64,
    speed: f64,
}

impl UsualMotion {
    fn of(track: &Track) -> Option<Self> {
        const MOST_SAMPLED_ROWS: usize = 64;
        let rows = (1..track.times.len()).step_by(track.times.len().div_ceil(MOST_SAMPLED_ROWS));
        let (mut steps, mut speeds): (Vec<_>, Vec<_>) = rows
            .map(|row| {
                let step = track.times[row] - track.times[row - 1];
                (step, track.points[row].distance(track.points[row - 1]) / step)
            })
            .unzip();
        Some(Self { step: median(&mut steps)?, speed: median(&mut speeds)? })
    }
}

/// Splits a track at its jumps and long gaps, and leaves out its spikes. Returns the rows of each
/// part, or `None` if the track needs no change.
fn split(track: &Track, top_speed: f64, max_gap: f64) -> Option<(Vec<Vec<usize>>, Cleaned)> {
    let pause = |a: usize, b: usize| (track.times[b] - track.times[a]).abs();
    let is_jump = |a: usize, b: usize| {
        track.points[a].distance_squared(track.points[b])
            > (JUMP_MARGIN + top_speed * pause(a, b)).powi(2)
    };
    if (1..track.times.len()).all(|row| !is_jump(row - 1, row) && pause(row - 1, row) <= max_gap) {
        return None;
    }
    let rows: Vec<usize> = (0..track.times.len()).collect();
    let stretches: Vec<_> = rows.chunk_by(|&a, &b| !is_jump(a, b)).collect();
    let longest = stretches.iter().map(|stretch| stretch.len()).max()?;
    // A stretch is a run of rows without a jump. It is long if it has more rows than a spike, or if
    // no stretch has more rows.
    let is_long = |stretch: &[usize]| stretch.len() > SPIKE_ROWS || stretch.len() == longest;
    // The loops go backwards and then forwards from the first long stretch. A short stretch is kept
    // if there is no jump between it and the nearest row kept so far.
    let first_long = stretches.iter().position(|stretch| is_long(stretch))?;
    let mut kept: Vec<usize> = stretches[first_long].iter().rev().copied().collect();
    for stretch in stretches[..first_long].iter().rev() {
        if !is_jump(stretch[stretch.len() - 1], kept[kept.len() - 1]) {
            kept.extend(stretch.iter().rev());
        }
    }
    kept.reverse();
    for stretch in &stretches[first_long + 1..] {
        if is_long(stretch) || !is_jump(kept[kept.len() - 1], stretch[0]) {
            kept.extend(*stretch);
        }
    }
    let parts = kept.chunk_by(|&a, &b| !is_jump(a, b) && pause(a, b) <= max_gap);
    let parts: Vec<_> = parts.map(<[usize]>::to_vec).collect();
    let gaps = kept.windows(2).filter(|pair| pause(pair[0], pair[1]) > max_gap).count();
    let counts =
        Cleaned { spike_rows: rows.len() - kept.len(), jumps: parts.len() - 1 - gaps, gaps };
    Some((parts, counts))
}

#[cfg(test)]
mod tests {
    use flaneur_base::Vec2;

    use super::*;

    fn walk(side: impl Fn(usize) -> f64) -> Vec<Track> {
        let rows = (0..40).map(|i| (0.2 * i as f64, Vec2::new(0.25 * i as f64, side(i))));
        vec![Track::new(Id::Number(7), rows)]
    }

    fn cleaned(mut tracks: Vec<Track>) -> (Vec<(String, usize)>, Cleaned) {
        let mut done = Cleaned::default();
        clean(&mut tracks, 10.0, &mut done);
        make_ids_unique(&mut tracks);
        (tracks.iter().map(|track| (track.id.to_string(), track.times.len())).collect(), done)
    }

    #[test]
    fn only_the_rows_of_a_spike_go() {
        for spikes in [&[20][..], &[0], &[39], &[1], &[38], &[10, 11, 12], &[10, 13]] {
            let mut tracks = walk(|i| if spikes.contains(&i) { 50.0 } else { 0.0 });
            let mut done = Cleaned::default();
            clean(&mut tracks, 10.0, &mut done);
            let rest = walk(|_| 0.0)[0].select((0..40).filter(|i| !spikes.contains(i)));
            assert_eq!((tracks, done.spike_rows), (vec![rest], spikes.len()), "{spikes:?}");
        }
    }

    #[test]
    fn a_lasting_jump_or_a_long_gap_splits() {
        let halves = vec![("7".into(), 25), ("8".into(), 15)];
        let jump = walk(|i| if i < 25 { 0.0 } else { 50.0 });
        assert_eq!(cleaned(jump), (halves.clone(), Cleaned { jumps: 1, ..Cleaned::default() }));
        let mut gap = walk(|_| 0.0);
        gap[0].times[25..].iter_mut().for_each(|time| *time += 60.0);
        assert_eq!(cleaned(gap), (halves, Cleaned { gaps: 1, ..Cleaned::default() }));
    }

    #[test]
    fn a_cyclist_and_a_slow_logger_stay_whole() {
        let (mut fast, mut slow) = (walk(|_| 0.0), walk(|_| 0.0));
        fast[0].points.iter_mut().for_each(|point| *point *= 10.0);
        slow[0].times.iter_mut().for_each(|time| *time *= 100.0);
        for tracks in [fast, slow] {
            assert_eq!(cleaned(tracks), (vec![("7".into(), 40)], Cleaned::default()));
        }
    }

    #[test]
    fn new_ids_clash_with_none() {
        let ids = ["a", "a", "a.2", "9223372036854775807", "9223372036854775807", "0"];
        let mut tracks = ids.map(|id| Track::new(Id::parse(id), [(0.0, Vec2::ZERO)]));
        let new: Vec<_> =
            make_ids_unique(&mut tracks).iter().map(|pair| pair.1.to_string()).collect();
        assert_eq!(new, ["a.3", "1"]);
    }
}
