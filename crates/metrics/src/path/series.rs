//! One person's movement at a fixed step.

use flaneur_base::Vec2;

use crate::span::Span;

/// A step slower than this, in m/s, has no direction to turn from.
const LEAST_TURNING_SPEED: f64 = 0.1;

/// Nothing in it is made up from a gap in the track.
#[derive(Debug)]
pub(crate) struct Series {
    pub duration: f64,
    pub path: Vec<Vec2>,
    pub speed: Vec<f64>,
    pub acceleration: Vec<f64>,
    /// The angle between two steps, in radians. Left is positive.
    pub turning: Vec<f64>,
    /// Which step each turn follows.
    turn_steps: Vec<usize>,
}

impl Series {
    /// Counts steps from the span's own start, so a recording at this step is not smoothed.
    pub fn of(span: &Span, step: f64) -> Self {
        let steps = ((span.end - span.start) / step + 1e-6) as usize;
        let time = |i: usize| span.start + i as f64 * step;
        let runs = span.track.unbroken();
        let run_at = |time: f64| {
            let run = runs.partition_point(|run| run.1 + 1e-3 < time);
            runs.get(run).filter(|own| own.0 - 1e-3 <= time).map(|_| run)
        };
        let seen: Vec<_> =
            (0..=steps).map(|i| run_at(time(i)).map(|run| (run, span.track.at(time(i))))).collect();
        let velocity = |pair: &[Option<(usize, Vec2)>]| {
            let (from, to) = (pair[0]?, pair[1]?);
            (from.0 == to.0).then(|| (to.1 - from.1) / step)
        };
        let velocities: Vec<_> = seen.windows(2).map(velocity).collect();
        let pairs =
            || velocities.windows(2).enumerate().filter_map(|(i, v)| Some((i, v[0]?, v[1]?)));
        let (turn_steps, turning) = pairs()
            .filter(|(_, a, b)| a.length().min(b.length()) >= LEAST_TURNING_SPEED)
            .map(|(i, a, b)| (i, a.perp_dot(b).atan2(a.dot(b))))
            .unzip();
        Self {
            duration: span.end - span.start,
            path: seen.iter().flatten().map(|own| own.1).collect(),
            speed: velocities.iter().flatten().map(|v| v.length()).collect(),
            acceleration: pairs().map(|(_, a, b)| (b.length() - a.length()) / step).collect(),
            turning,
            turn_steps,
        }
    }

    pub fn parts(&self) -> [&[f64]; 3] {
        [&self.speed, &self.acceleration, &self.turning]
    }

    /// Pairs of turns with no stop or gap between them.
    pub fn successive_turns(&self) -> Vec<[f64; 2]> {
        let pairs = self.turn_steps.windows(2).zip(self.turning.windows(2));
        pairs.filter(|(steps, _)| steps[0] + 1 == steps[1]).map(|(_, t)| [t[0], t[1]]).collect()
    }
}
