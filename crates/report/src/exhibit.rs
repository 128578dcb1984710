//! Sets of tracks on one floor, seen through one view and on one clock.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_grid::{GridOutcome, Map};
use flaneur_metrics::MeasuredPlaces;
use flaneur_tracks::{Track, Tracks};

use crate::shorten::shortened;

/// If the first time is later than this many seconds, as Unix times are, times are shown from the start.
const LATE_START: f64 = 1e5;
/// The view reaches beyond the reference's tracks by at most this share of their extent, or by
/// `WIDENING_METRES` if that is more.
const WIDENING_SHARE: f64 = 0.15;
/// However small the reference is, the view may reach this many metres beyond it.
const WIDENING_METRES: f64 = 2.0;

/// One table of tracks, with the name under which it is shown.
#[derive(Debug, Clone, Copy)]
pub struct TrackSet<'a> {
    pub name: &'a str,
    pub tracks: &'a Tracks,
}

/// What a report shows: sets of tracks on one floor, seen through one view and on one clock.
#[derive(Debug)]
pub struct Exhibit<'a> {
    /// The sets of tracks. The first is the reference.
    pub(crate) sets: Vec<TrackSet<'a>>,
    pub(crate) floor: &'a Floor,
    /// The zones and lines that are measured.
    pub(crate) places: &'a MeasuredPlaces,
    /// The lower left and the upper right corner of the area that is shown.
    pub(crate) view: (Vec2, Vec2),
    /// For each set, the time in its tracks that is shown as zero.
    pub(crate) time_origins: Vec<f64>,
    /// The map of the grid model, if the tracks are shown on one.
    pub(crate) map: Option<&'a Map>,
    /// How the grid model's run went, if the only set comes from that run.
    pub(crate) outcome: Option<&'a GridOutcome>,
}

impl TrackSet<'_> {
    /// Returns the name, and whether the tracks are recorded or simulated.
    pub(crate) fn label(&self) -> String {
        format!("{} ({})", self.name, self.tracks.source.name())
    }

    /// Returns the label in at most `length` characters. Only the name is cut, and never the word
    /// that says whether the tracks are recorded or simulated.
    pub(crate) fn short_label(&self, length: usize) -> String {
        let source = self.tracks.source.name();
        // The space and the two brackets take three characters.
        let name_length = length.saturating_sub(source.len() + 3);
        format!("{} ({source})", shortened(self.name, name_length))
    }
}

impl<'a> Exhibit<'a> {
    /// Chooses one view and one clock for the sets. There must be at least one set, and the first
    /// is the reference.
    pub fn new(sets: Vec<TrackSet<'a>>, floor: &'a Floor, places: &'a MeasuredPlaces) -> Self {
        let (low, high) = sets[0].tracks.bounds();
        // Other tracks and the floor widen the view, but only so far that the reference stays large.
        let most_widening = (WIDENING_SHARE * (high - low).max_element()).max(WIDENING_METRES);
        let (mut from, mut to) = (low, high);
        for (other_low, other_high) in
            sets.iter().map(|set| set.tracks.bounds()).chain(floor.bounds())
        {
            (from, to) = (from.min(other_low), to.max(other_high));
        }
        let (from, to) = (from.max(low - most_widening), to.min(high + most_widening));
        let margin = 0.03 * (to - from).max_element() + 0.2;

        let (start, end) = sets[0].tracks.period();
        let reference_origin = if start.abs() < LATE_START { 0.0 } else { start.floor() };
        // A set that shares no moment with the reference is shifted so that both start together.
        let origin_of = |set: &TrackSet| match set.tracks.period() {
            (first, last) if first <= end && last >= start => reference_origin,
            (first, _) => reference_origin + first - start,
        };
        Self {
            time_origins: sets.iter().map(origin_of).collect(),
            sets,
            floor,
            places,
            view: (from - margin, to + margin),
            map: None,
            outcome: None,
        }
    }

    /// Adds the grid model's map, which the player can then show behind the people.
    #[must_use]
    pub fn on_grid(self, map: Option<&'a Map>) -> Self {
        Self { map, ..self }
    }

    /// Returns the label of a time axis. It names the time that is shown as zero, unless that is zero.
    pub(crate) fn time_label(&self) -> String {
        if self.time_origins[0] == 0.0 {
            "time, s".into()
        } else {
            format!("time, s after {}", self.time_origins[0])
        }
    }

    /// Returns the first and the last time of any set, on the clock that is shown.
    pub(crate) fn period(&self) -> (f64, f64) {
        let (mut start, mut end) = (f64::INFINITY, f64::NEG_INFINITY);
        for (set, origin) in self.sets.iter().zip(&self.time_origins) {
            let (first, last) = set.tracks.period();
            (start, end) = (start.min(first - origin), end.max(last - origin));
        }
        (start, end)
    }

    /// Finds the moment when the reference has the most people. Returns the start and the end of a
    /// period of at most `seconds` around it, on the clock that is shown.
    pub(crate) fn busiest_period(&self, seconds: f64) -> (f64, f64) {
        let stays = self.sets[0].tracks.tracks.iter().flat_map(Track::unbroken);
        // A person leaves just after their last row, so that they still count at that moment.
        let mut count_changes: Vec<_> =
            stays.flat_map(|(first, last)| [(first, 1), (last + 1e-6, -1)]).collect();
        count_changes.sort_by(|(time, _), (other_time, _)| time.total_cmp(other_time));
        let (mut present, mut most_present, mut peak_time) = (0, 0, 0.0);
        for (time, change) in count_changes {
            present += change;
            if present > most_present {
                (most_present, peak_time) = (present, time - self.time_origins[0]);
            }
        }
        let (first, last) = self.period();
        // The period is centred on the peak, unless it would then reach beyond the tracks.
        let centred_start = peak_time - 0.5 * seconds;
        let start = centred_start.min(last - seconds).max(first);
        (start, last.min(start + seconds))
    }

    /// Returns the view, enlarged about its centre. Its height is then at least `least_ratio` times
    /// its width, and at most its width.
    pub(crate) fn view_with_ratio(&self, least_ratio: f64) -> (Vec2, Vec2) {
        let (low, high) = self.view;
        let (centre, size) = (0.5 * (low + high), high - low);
        let size = Vec2::new(size.x.max(size.y), size.y.max(size.x * least_ratio));
        (centre - 0.5 * size, centre + 0.5 * size)
    }
}

/// Returns which of eight directions a track takes from its start to its end. They are counted
/// anticlockwise from +x. The direction decides the track's colour.
pub(crate) fn heading_octant(track: &Track) -> usize {
    let degrees = (track.last_point() - track.points[0]).to_angle().to_degrees();
    (degrees / 45.0).round().rem_euclid(8.0) as usize
}
