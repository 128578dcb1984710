//! Splits a segment at its long stops, since a stop shows where someone was going. A segment is a
//! part of a track without a gap, with positions at evenly spaced times.

use std::ops::Range;

use flaneur_base::Vec2;

/// A long stop stays within this many metres of where it began.
const STOP_RADIUS: f64 = 0.4;
/// A long stop lasts at least this many seconds.
const STOP_SECONDS: f64 = 6.0;

/// A part of a segment. Its goal is the point after its last step.
#[derive(Debug, Clone, PartialEq)]
pub struct Leg {
    /// Step `i` leads from point `i` to point `i + 1`.
    pub steps: Range<usize>,
    pub is_stop: bool,
}

/// Splits `points`, which are `step_seconds` apart, into legs of walking and of standing.
///
/// `is_jammed` says whether the walker is in a dense crowd at a point. A person who stands in such
/// a crowd for half of the time or more is only delayed, so that does not count as a stop.
pub fn legs(points: &[Vec2], step_seconds: f64, is_jammed: impl Fn(usize) -> bool) -> Vec<Leg> {
    let least_steps = (STOP_SECONDS / step_seconds).round() as usize;
    let last = points.len().saturating_sub(1);
    let mut found: Vec<Leg> = Vec::new();
    let mut start = 0;
    while start < last {
        let is_near = |point: &&Vec2| point.distance(points[start]) <= STOP_RADIUS;
        let steps_nearby = points[start + 1..].iter().take_while(is_near).count();
        let is_long = steps_nearby >= least_steps;
        let step_count = if is_long { steps_nearby } else { 1 };
        let steps = start..start + step_count;
        let jammed_count = || steps.clone().filter(|&i| is_jammed(i)).count();
        let is_stop = is_long && 2 * jammed_count() < steps_nearby;
        start = steps.end;
        // Steps of the same kind as the leg before them extend that leg.
        match found.last_mut() {
            Some(leg) if leg.is_stop == is_stop => leg.steps.end = start,
            _ => found.push(Leg { steps, is_stop }),
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn walk_stand_walk(standing: usize) -> Vec<Vec2> {
        let out = (0..5).map(|i| Vec2::new(f64::from(i), 0.0));
        let on = (1..5).map(|i| Vec2::new(4.0, f64::from(i)));
        out.chain(std::iter::repeat_n(Vec2::new(4.0, 0.0), standing)).chain(on).collect()
    }

    #[test]
    fn a_long_stop_splits() {
        let leg = |steps, is_stop| Leg { steps, is_stop };
        let found = legs(&walk_stand_walk(10), 1.0, |_| false);
        assert_eq!(found, [leg(0..4, false), leg(4..14, true), leg(14..18, false)]);
    }

    #[test]
    fn a_short_stop_or_a_jam_does_not() {
        assert_eq!(legs(&walk_stand_walk(3), 1.0, |_| false).len(), 1);
        assert_eq!(legs(&walk_stand_walk(10), 1.0, |_| true).len(), 1);
    }
}
