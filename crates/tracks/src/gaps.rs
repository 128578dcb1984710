//! Fills short gaps in a track.

use flaneur_base::Vec2;

use crate::{Track, to_microseconds};

/// Limits the number of rows that are added in one gap, however short the track's step is.
const MOST_ROWS: f64 = 1000.0;
/// A pause of more than this many steps lacks at least one row.
const SHORTEST_GAP_IN_STEPS: f64 = 1.5;

/// Fills gaps of up to `longest` seconds with rows about `step` seconds apart. Returns the number
/// of added rows. `way` gives the corners to pass between two points, or `None` if there is no way.
pub fn fill_gaps(
    track: &mut Track,
    step: f64,
    longest: f64,
    way: impl Fn(Vec2, Vec2) -> Option<Vec<Vec2>>,
) -> usize {
    let is_gap = |pause: f64| pause > SHORTEST_GAP_IN_STEPS * step && pause <= longest + 1e-6;
    if !track.times.windows(2).any(|pair| is_gap(pair[1] - pair[0])) {
        return 0;
    }
    let mut filled = track.select([0]);
    for row in 1..track.times.len() {
        let start = track.times[row - 1];
        let pause = track.times[row] - start;
        let (from, to) = (track.points[row - 1], track.points[row]);
        if is_gap(pause)
            && let Some(corners) = way(from, to)
        {
            let line = [&[from], &corners[..], &[to]].concat();
            let steps = (pause / step).round().min(MOST_ROWS);
            for share in (1..steps as usize).map(|i| i as f64 / steps) {
                let time = to_microseconds(start + share * pause);
                // Times must rise strictly, and rounding can make two of them equal.
                if filled.end() < time && time < track.times[row] {
                    filled.push(
                        time,
                        point_along(&line, share),
                        track.labels.get(row - 1).copied(),
                    );
                }
            }
        }
        filled.push(track.times[row], to, track.labels.get(row).copied());
    }
    let added = filled.times.len() - track.times.len();
    *track = filled;
    added
}

/// The point that lies at `share` of the line's length from its start.
fn point_along(line: &[Vec2], share: f64) -> Vec2 {
    let total_length: f64 = line.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
    let mut remaining = share * total_length;
    for ends in line.windows(2) {
        let length = ends[0].distance(ends[1]);
        if remaining < length {
            return ends[0].lerp(ends[1], remaining / length);
        }
        remaining -= length;
    }
    line[line.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Id;

    #[test]
    fn short_gaps_are_filled_round_corners_and_long_ones_stay() {
        let rows = [(0.0, Vec2::ZERO), (2.0, Vec2::ONE), (9.0, Vec2::ONE)];
        let mut track = Track::new(Id::Number(1), rows);
        assert_eq!(fill_gaps(&mut track.clone(), 0.5, 2.0, |_, _| None), 0);
        assert_eq!(fill_gaps(&mut track, 0.5, 2.0, |_, _| Some(vec![Vec2::X])), 3);
        assert_eq!(track.times, [0.0, 0.5, 1.0, 1.5, 2.0, 9.0]);
        assert_eq!(track.points[1..4], [Vec2::X * 0.5, Vec2::X, Vec2::new(1.0, 0.5)]);
    }
}
