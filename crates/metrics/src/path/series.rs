//! One person's movement at a fixed step.

use flaneur_base::Vec2;

use crate::span::Span;

/// A step slower than this, in m/s, has no direction to turn from.
const LEAST_TURNING_SPEED: f64 = 0.1;
/// A time that is at most this many seconds outside a recorded part of the track still belongs to
/// that part.
const TIME_TOLERANCE: f64 = 1e-3;

/// One of the three sequences of numbers in a [`Series`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Signal {
    Speed,
    Acceleration,
    Turning,
}

impl Signal {
    pub const ALL: [Self; 3] = [Self::Speed, Self::Acceleration, Self::Turning];
}

/// A span, which is the scored part of a track, sampled at a fixed step. Nothing is interpolated
/// across a gap in the track.
#[derive(Debug)]
pub(crate) struct Series {
    pub duration: f64,
    pub path: Vec<Vec2>,
    pub speed: Vec<f64>,
    pub acceleration: Vec<f64>,
    /// The angle between two steps, in radians. Left is positive.
    pub turning: Vec<f64>,
    /// The index of the step that each turn follows.
    turn_steps: Vec<usize>,
}

impl Series {
    /// Samples a span every `step` seconds, and derives its speeds, accelerations and turns. Steps
    /// are counted from the start of the span, so that a recording at this step is not smoothed.
    pub fn of(span: &Span, step: f64) -> Self {
        // Without the 1e-6, a rounding error could drop the last step.
        let steps = ((span.end - span.start) / step + 1e-6) as usize;
        // A stretch is a part of the track without a gap.
        let stretches = span.track.unbroken();
        let stretch_at = |time: f64| {
            let index = stretches.partition_point(|&(_, end)| end + TIME_TOLERANCE < time);
            let &(start, _) = stretches.get(index)?;
            (start - TIME_TOLERANCE <= time).then_some(index)
        };
        let times = (0..=steps).map(|sample| span.start + sample as f64 * step);
        // Each position comes with the index of its stretch. A time in a gap has no position.
        let positions: Vec<_> =
            times.map(|time| Some((stretch_at(time)?, span.track.at(time)))).collect();
        let velocity = |pair: &[Option<(usize, Vec2)>]| {
            let ((from_stretch, from), (to_stretch, to)) = (pair[0]?, pair[1]?);
            (from_stretch == to_stretch).then(|| (to - from) / step)
        };
        let velocities: Vec<_> = positions.windows(2).map(velocity).collect();
        // A change is the index of a step, its velocity, and the velocity of the next step.
        let changes = || {
            let pairs = velocities.windows(2).enumerate();
            pairs.filter_map(|(index, pair)| Some((index, pair[0]?, pair[1]?)))
        };
        let (turn_steps, turning) = changes()
            .filter(|(_, before, after)| before.length().min(after.length()) >= LEAST_TURNING_SPEED)
            .map(|(index, before, after)| (index, before.perp_dot(after).atan2(before.dot(after))))
            .unzip();
        let acceleration =
            changes().map(|(_, before, after)| (after.length() - before.length()) / step).collect();
        Self {
            duration: span.end - span.start,
            path: positions.iter().flatten().map(|&(_, position)| position).collect(),
            speed: velocities.iter().flatten().map(|velocity| velocity.length()).collect(),
            acceleration,
            turning,
            turn_steps,
        }
    }

    pub fn values(&self, signal: Signal) -> &[f64] {
        match signal {
            Signal::Speed => &self.speed,
            Signal::Acceleration => &self.acceleration,
            Signal::Turning => &self.turning,
        }
    }

    /// Returns the pairs of turns that have no stop or gap between them.
    pub fn successive_turns(&self) -> Vec<[f64; 2]> {
        let pairs = self.turn_steps.windows(2).zip(self.turning.windows(2));
        let successive = pairs.filter(|(steps, _)| steps[0] + 1 == steps[1]);
        successive.map(|(_, turns)| [turns[0], turns[1]]).collect()
    }
}
