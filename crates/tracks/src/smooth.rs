//! Smoothing that uses the past only.

use flaneur_base::Vec2;

use crate::Track;

/// Moves each position onto a straight line. The line is fitted to that position and to the
/// positions of the previous `window` seconds.
///
/// A centred filter would mix the next step into the current position, and a model would learn to
/// rely on that. A mean of past positions would lag behind a steady walker, but a line does not.
pub fn smooth(track: &mut Track, window: f64) {
    /// Bounds the work for one row, whatever the frame rate.
    const MOST_ROWS: usize = 256;
    // The loop runs backwards, so that the earlier rows are still as they were measured.
    for row in (2..track.times.len()).rev() {
        let (now, here) = (track.times[row], track.points[row]);
        let first = track.times.partition_point(|&time| time < now - window - 1e-6);
        let stride = (row + 1 - first).div_ceil(MOST_ROWS);
        let window_rows = (first..=row).rev().step_by(stride);
        // These are the sums of a least-squares fit of positions p against times t.
        let (mut count, mut sum_t, mut sum_tt, mut sum_p, mut sum_tp) =
            (0.0_f64, 0.0_f64, 0.0_f64, Vec2::ZERO, Vec2::ZERO);
        for earlier_row in window_rows {
            let time_offset = track.times[earlier_row] - now;
            let offset = track.points[earlier_row] - here;
            count += 1.0;
            sum_t += time_offset;
            sum_tt += time_offset * time_offset;
            sum_p += offset;
            sum_tp += offset * time_offset;
        }
        // Times and positions count from this row, so the line's value at time 0 is the distance
        // and direction by which this row moves.
        let correction = (sum_p * sum_tt - sum_tp * sum_t) / (count * sum_tt - sum_t * sum_t);
        // With only two rows, the line already passes through the current position.
        if count > 2.0 && correction.is_finite() {
            track.points[row] += correction;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Id;

    fn smoothed(side: impl Fn(usize) -> f64) -> Vec<Vec2> {
        let rows = (0..50).map(|i| (0.1 * i as f64, Vec2::new(0.13 * i as f64, side(i))));
        let mut track = Track::new(Id::Number(1), rows);
        smooth(&mut track, 1.0);
        track.points
    }

    #[test]
    fn jitter_shrinks_and_nothing_lags() {
        for (i, point) in smoothed(|i| [0.1, -0.1][i % 2]).iter().enumerate().skip(10) {
            assert!((point.x - 0.13 * i as f64).abs() < 1e-9 && point.y.abs() < 0.011, "{point}");
        }
    }

    #[test]
    fn the_future_changes_nothing() {
        let jitter = |i: usize| (i as f64).sin() / 10.0;
        let (straight, turned) = (smoothed(jitter), smoothed(|i| jitter(i) + (i / 30) as f64));
        assert_eq!(straight[..30], turned[..30]);
        assert_ne!(straight[30], turned[30]);
    }
}
