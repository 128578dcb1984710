//! The part of a track that is scored.

use flaneur_base::Vec2;
use flaneur_tracks::Track;

/// A person who is this near their goal, in metres, has arrived.
const ARRIVED: f64 = 0.5;
/// Arrival, and the distance between two paths, are checked this often, in seconds.
const FINE_STEP: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Span<'a> {
    pub track: &'a Track,
    pub start: f64,
    pub end: f64,
}

impl<'a> Span<'a> {
    pub fn whole(track: &'a Track) -> Self {
        Self { track, start: track.start(), end: track.end() }
    }

    /// Returns the span from `start` until the track first comes near `goal`, and whether it ever does.
    pub fn until_arrival(track: &'a Track, start: f64, goal: Vec2) -> (Self, bool) {
        let rest = Self { track, start, end: track.end().max(start) };
        let mut times = [start].into_iter().chain(rest.fine_times_from(track.start()));
        let arrival = times.find(|&time| track.at(time).distance(goal) < ARRIVED);
        (Self { end: arrival.unwrap_or(rest.end), ..rest }, arrival.is_some())
    }

    /// Returns the times of the span at the fine step, and then its end.
    pub fn fine_times(self) -> impl Iterator<Item = f64> {
        self.fine_times_from(self.start)
    }

    /// Returns the span's times at the fine step, and then its end. They start shortly before
    /// `time`. Earlier times are skipped, since a track on another clock could have billions of
    /// them.
    fn fine_times_from(self, time: f64) -> impl Iterator<Item = f64> {
        // The step is rounded as in NumPy's `arange`, so that Python scripts get the same times
        // when the span ends exactly on a step.
        let step = (self.start + FINE_STEP) - self.start;
        // The cast turns a negative number into 0.
        let first_tick = ((time - self.start) / step - 1.0) as u64;
        let times = (first_tick..).map(move |tick| self.start + tick as f64 * step);
        times.take_while(move |&time| time < self.end).chain([self.end])
    }

    /// Returns the position at `time`, interpolated between the two nearest fine times.
    pub fn fine_at(&self, time: f64) -> Vec2 {
        let whole_steps = ((time - self.start) / FINE_STEP).floor().max(0.0);
        let before = self.start + whole_steps * FINE_STEP;
        let after = self.end.min(before + FINE_STEP);
        let share = ((time - before) / (after - before).max(1e-9)).clamp(0.0, 1.0);
        self.track.at(before).lerp(self.track.at(after), share)
    }

    /// Cuts off the time that the person spent waiting to enter.
    pub fn once_entered(self) -> Self {
        let entered =
            self.fine_times_from(self.track.start()).find(|&time| time >= self.track.start());
        Self { start: entered.unwrap_or(self.end), ..self }
    }
}
