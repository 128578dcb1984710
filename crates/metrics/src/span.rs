//! The part of a track that is scored.

use flaneur_base::Vec2;
use flaneur_tracks::Track;

/// Someone this near their goal, in metres, has arrived.
const ARRIVED: f64 = 0.5;
/// Arrival and the distance between two paths are looked at this often, in seconds.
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

    /// From `start` to the moment of first coming near `goal`, and whether that moment came.
    pub fn until_arrival(track: &'a Track, start: f64, goal: Vec2) -> (Self, bool) {
        let all = Self { track, start, end: track.end().max(start) };
        let mut times = [start].into_iter().chain(all.fine_times_from(track.start()));
        let arrival = times.find(|&time| track.at(time).distance(goal) < ARRIVED);
        (Self { end: arrival.unwrap_or(all.end), ..all }, arrival.is_some())
    }

    pub fn fine_times(self) -> impl Iterator<Item = f64> {
        self.fine_times_from(self.start)
    }

    /// Without most of those before `time`, which on another clock may be billions.
    fn fine_times_from(self, time: f64) -> impl Iterator<Item = f64> {
        // Rounded as NumPy's `arange` does, so that scripts agree on an end that falls on a tick.
        let step = (self.start + FINE_STEP) - self.start;
        let times = (((time - self.start) / step - 1.0) as u64..)
            .map(move |i| self.start + i as f64 * step);
        times.take_while(move |&time| time < self.end).chain([self.end])
    }

    /// The position as seen at the fine times alone, in a straight line between two of them.
    pub fn fine_at(&self, time: f64) -> Vec2 {
        let before = self.start + ((time - self.start) / FINE_STEP).floor().max(0.0) * FINE_STEP;
        let after = self.end.min(before + FINE_STEP);
        let share = ((time - before) / (after - before).max(1e-9)).clamp(0.0, 1.0);
        self.track.at(before).lerp(self.track.at(after), share)
    }

    /// Without the time spent waiting to enter.
    pub fn once_entered(self) -> Self {
        let entered =
            self.fine_times_from(self.track.start()).find(|&time| time >= self.track.start());
        Self { start: entered.unwrap_or(self.end), ..self }
    }
}
