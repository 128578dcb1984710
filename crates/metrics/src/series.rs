//! One person's movement at the fixed step.

use flaneur_base::Vec2;

use crate::STEP;
use crate::span::Span;

/// A step slower than this, in m/s, has no direction to turn from.
const LEAST_TURNING_SPEED: f64 = 0.1;

#[derive(Debug)]
pub(crate) struct Series {
    pub path: Vec<Vec2>,
    pub speed: Vec<f64>,
    pub acceleration: Vec<f64>,
    /// The angle between two steps, in radians. Left is positive.
    pub turning: Vec<f64>,
}

impl Series {
    /// Counts steps from the span's own start, so a recording at this step is not smoothed.
    pub fn of(span: &Span) -> Self {
        let steps = ((span.end - span.start) / STEP + 1e-6) as usize;
        let path: Vec<_> =
            (0..=steps).map(|i| span.track.at(span.start + i as f64 * STEP)).collect();
        let velocities: Vec<_> = path.windows(2).map(|p| (p[1] - p[0]) / STEP).collect();
        let speed: Vec<_> = velocities.iter().map(|v| v.length()).collect();
        let moves = |v: &&[Vec2]| v.iter().all(|v| v.length() >= LEAST_TURNING_SPEED);
        let turn = |v: &[Vec2]| v[0].perp_dot(v[1]).atan2(v[0].dot(v[1]));
        Self {
            path,
            acceleration: speed.windows(2).map(|s| (s[1] - s[0]) / STEP).collect(),
            turning: velocities.windows(2).filter(moves).map(turn).collect(),
            speed,
        }
    }
}
