//! Sets of tracks on one floor, seen through one view and on one clock.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_grid::{Map, Outcome};
use flaneur_metrics::Sites;
use flaneur_tracks::{Track, Tracks};

/// A clock that starts later than this many seconds is shown from its start.
const LATE_START: f64 = 1e5;

#[derive(Debug, Clone, Copy)]
pub struct Side<'a> {
    pub name: &'a str,
    pub tracks: &'a Tracks,
}

#[derive(Debug)]
pub struct Exhibit<'a> {
    pub(crate) sides: Vec<Side<'a>>,
    pub(crate) floor: &'a Floor,
    pub(crate) sites: &'a Sites,
    /// The lower left and the upper right corner.
    pub(crate) view: (Vec2, Vec2),
    /// For each side, the time of its own that is shown as zero.
    pub(crate) zeros: Vec<f64>,
    /// The grid model's map, and how the run of the only side went on it.
    pub(crate) map: Option<&'a Map>,
    pub(crate) outcome: Option<&'a Outcome>,
}

impl Side<'_> {
    pub(crate) fn label(&self) -> String {
        format!("{} ({})", self.name, self.tracks.source.name())
    }

    /// The same in so many characters, with the name cut and never the source.
    pub(crate) fn short_label(&self, room: usize) -> String {
        let source = self.tracks.source.name();
        format!("{} ({source})", shortened(self.name, room.saturating_sub(source.len() + 3)))
    }
}

pub(crate) fn shortened(text: &str, room: usize) -> String {
    let shown = text.chars().map(|own| if own.is_control() { '?' } else { own });
    match text.chars().count() <= room {
        true => shown.collect(),
        false => shown.take(room.saturating_sub(2)).chain("..".chars()).collect(),
    }
}

impl<'a> Exhibit<'a> {
    pub fn new(sides: Vec<Side<'a>>, floor: &'a Floor, sites: &'a Sites) -> Self {
        let (low, high) = sides[0].tracks.bounds();
        // Other tracks and the floor widen the view, but must not dwarf the reference.
        let reach = (0.15 * (high - low).max_element()).max(2.0);
        let others = sides.iter().map(|side| side.tracks.bounds()).chain(floor.bounds());
        let (from, to) = others.fold((low, high), |all, own| (all.0.min(own.0), all.1.max(own.1)));
        let (from, to) = (from.max(low - reach), to.min(high + reach));
        let margin = 0.03 * (to - from).max_element() + 0.2;

        let (start, end) = sides[0].tracks.period();
        let zero = if start.abs() < LATE_START { 0.0 } else { start.floor() };
        // A side that shares no moment with the reference is made to start with it.
        let own_zero = |side: &Side| match side.tracks.period() {
            (first, last) if first <= end && last >= start => zero,
            (first, _) => zero + first - start,
        };
        Self {
            zeros: sides.iter().map(own_zero).collect(),
            sides,
            floor,
            sites,
            view: (from - margin, to + margin),
            map: None,
            outcome: None,
        }
    }

    /// With a map, the player can show it behind the people.
    #[must_use]
    pub fn on_grid(self, map: Option<&'a Map>) -> Self {
        Self { map, ..self }
    }

    pub(crate) fn time_label(&self) -> String {
        if self.zeros[0] == 0.0 {
            "time, s".into()
        } else {
            format!("time, s after {}", self.zeros[0])
        }
    }

    /// The first and the last moment of any side, as shown.
    pub(crate) fn period(&self) -> (f64, f64) {
        let each =
            self.sides.iter().zip(&self.zeros).map(|(side, zero)| (side.tracks.period(), zero));
        each.fold((f64::INFINITY, f64::NEG_INFINITY), |all, ((first, last), zero)| {
            (all.0.min(first - zero), all.1.max(last - zero))
        })
    }

    /// At most so many seconds, as shown, round the moment when the reference has the most people.
    pub(crate) fn busiest(&self, seconds: f64) -> (f64, f64) {
        let runs = self.sides[0].tracks.tracks.iter().flat_map(Track::unbroken);
        let mut events: Vec<_> =
            runs.flat_map(|(first, last)| [(first, 1), (last + 1e-6, -1)]).collect();
        events.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut present, mut peak) = (0, (0, 0.0));
        for (time, change) in events {
            present += change;
            peak = if present > peak.0 { (present, time - self.zeros[0]) } else { peak };
        }
        let (first, last) = self.period();
        let start = (peak.1 - 0.5 * seconds).min(last - seconds).max(first);
        (start, last.min(start + seconds))
    }

    /// The view, widened about its centre to a height over width within `ratios`.
    pub(crate) fn view_shaped(&self, ratios: (f64, f64)) -> (Vec2, Vec2) {
        let (centre, size) = (0.5 * (self.view.0 + self.view.1), self.view.1 - self.view.0);
        let size = Vec2::new(size.x.max(size.y / ratios.1), size.y.max(size.x * ratios.0));
        (centre - 0.5 * size, centre + 0.5 * size)
    }
}

/// Which of eight directions a track takes from its start to its end, anticlockwise from +x.
pub(crate) fn heading(track: &Track) -> usize {
    ((track.last_point() - track.points[0]).to_angle().to_degrees() / 45.0).round().rem_euclid(8.0)
        as usize
}
