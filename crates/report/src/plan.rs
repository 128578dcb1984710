//! Tracks drawn on the floor.

use std::fmt::Write;

use flaneur_base::Vec2;
use flaneur_floor::Floor;
use flaneur_tracks::{Track, Tracks};
use maud::{Markup, html};

/// A plan's width in its own units.
const WIDTH: f64 = 1000.0;
/// More than these would be a smear, and a heavy page.
const MOST_TRACKS: usize = 1000;
const MOST_POINTS: usize = 1000;

/// One view for both sides. Its origin is its own corner, as browsers lose map coordinates' digits.
pub(crate) struct Canvas {
    top_left: Vec2,
    units_per_metre: f64,
    height: f64,
}

impl Canvas {
    /// Shows all tracks, and the floor too unless it would dwarf them.
    pub fn around(floor: &Floor, tables: [&Tracks; 2]) -> Self {
        let points = tables.iter().flat_map(|table| &table.tracks).flat_map(|track| &track.points);
        let (mut low, mut high) = points
            .fold((Vec2::INFINITY, Vec2::NEG_INFINITY), |(low, high), &p| {
                (low.min(p), high.max(p))
            });
        if let Some((from, to)) = floor.bounds() {
            let reach = 0.2 * (high - low).max_element();
            (low, high) = (from.clamp(low - reach, low), to.clamp(high, high + reach));
        }
        let size = (high - low).max(Vec2::ONE);
        let size = size + Vec2::new(0.06, 0.14) * size.max_element();
        let size = Vec2::new(size.x.max(size.y), size.y);
        let top_left = 0.5 * (low + high) + Vec2::new(-0.5 * size.x, 0.5 * size.y - 0.03 * size.x);
        Self { top_left, units_per_metre: WIDTH / size.x, height: WIDTH * size.y / size.x }
    }

    pub fn plan(&self, floor: &Floor, table: &Tracks) -> Markup {
        let every = table.tracks.len().div_ceil(MOST_TRACKS);
        let opacity = (7.0 / (table.tracks.len().min(MOST_TRACKS) as f64).sqrt()).min(0.9);
        let ground: String = match floor.rings() {
            [] => format!("M-9 -9H{}V{:.0}H-9Z", WIDTH + 9.0, self.height + 9.0),
            rings => rings.iter().map(|ring| self.path(ring.iter().copied(), 0.0) + "Z").collect(),
        };
        let metres = round_step(0.2 * WIDTH / self.units_per_metre);
        let (bar, base) = (metres * self.units_per_metre, self.height.round() - 20.0);
        html! {
            svg.plan viewBox=(format!("0 0 {WIDTH} {:.0}", self.height)) role="img" aria-label="Tracks on the floor" {
                path.floor d=(ground) {}
                g stroke-opacity=(format!("{opacity:.2}")) {
                    @for track in table.tracks.iter().step_by(every) { (self.track(track)) }
                }
                path.scale d=(format!("M30 {}v8h{bar:.1}v-8", base - 8.0)) {}
                text x=(format!("{:.0}", bar + 42.0)) y=(base + 2.0) { (format!("{} m", metres as f32)) }
            }
            @if every > 1 { p.hint { "One in " (every) " of " (table.tracks.len()) " tracks is drawn." } }
        }
    }

    fn track(&self, track: &Track) -> Markup {
        let hue = ((track.last_point() - track.points[0]).to_angle().to_degrees() + 200.0)
            .rem_euclid(360.0);
        let length: f64 = track.points.windows(2).map(|p| p[0].distance(p[1])).sum();
        let spacing = (length * self.units_per_metre / MOST_POINTS as f64).max(4.0);
        html! {
            path.track style=(format!("--hue:{hue:.0}")) d=(self.path(track.points.iter().copied(), spacing)) {
                title { (track.id) }
            }
        }
    }

    /// Skips points nearer than `spacing` to the one before, except the last.
    fn path(&self, points: impl ExactSizeIterator<Item = Vec2>, spacing: f64) -> String {
        let (mut path, mut before, count) = (String::from("M"), Vec2::INFINITY, points.len());
        for (index, point) in points.enumerate() {
            let place = (point - self.top_left) * Vec2::new(1.0, -1.0) * self.units_per_metre;
            if place.distance(before) >= spacing || index + 1 == count {
                let _ = write!(path, "{:.1} {:.1} ", place.x, place.y);
                before = place;
            }
        }
        path
    }
}

/// The largest of 1, 2 and 5 times a power of ten that is not above `most`.
pub(crate) fn round_step(most: f64) -> f64 {
    let power = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|factor| factor * power).find(|&step| step <= most).unwrap_or(power)
}
