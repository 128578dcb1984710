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
        let arrival = all.fine_times().find(|&time| track.at(time).distance(goal) < ARRIVED);
        (Self { end: arrival.unwrap_or(all.end), ..all }, arrival.is_some())
    }

    pub fn fine_times(self) -> impl Iterator<Item = f64> {
        let times = (0u64..).map(move |i| self.start + i as f64 * FINE_STEP);
        times.take_while(move |&time| time < self.end).chain([self.end])
    }

    /// Without the time spent waiting to enter.
    pub fn once_entered(self) -> Self {
        Self { start: self.track.start().clamp(self.start, self.end), ..self }
    }
}
