//! Tracks, zones and lines on the floor.

use flaneur_base::Vec2;
use flaneur_tracks::Track;
use maud::{Markup, html};

use super::floor_plan::{FloorPlan, PlanContent};
use crate::exhibit::heading_octant;
use crate::figure::KeyLine;
use crate::shorten::shortened;
use crate::{Exhibit, Figure};

/// A figure shows at most this many tracks, since more could not be told apart.
const MOST_TRACKS: usize = 600;
/// Tracks are thinned to about this many points in all figures together, to keep the page small.
const MOST_POINTS: usize = 60_000;
/// With more zones and lines than this, none is labelled.
const MOST_LABELS: usize = 12;
/// The drawn points of a track are at least this far apart, in the figure's units.
const LEAST_SPACING: f64 = 1.5;
/// A label is cut to this many characters.
const LONGEST_LABEL: usize = 24;

/// Draws one figure for each set, with its tracks coloured by their direction.
pub fn track_plans(exhibit: &Exhibit) -> Vec<Figure> {
    let plan = FloorPlan::new(exhibit);
    let axes = &plan.axes;
    let zones_and_lines = draw_zones_and_lines(&plan);
    let (corner, _) = exhibit.view;
    let units_per_metre = (axes.place(corner + 1.0) - axes.place(corner)).x;
    let figure_of = |set: usize| {
        let tracks = &exhibit.sets[set].tracks.tracks;
        let stride = tracks.len().div_ceil(MOST_TRACKS);
        let shown = || tracks.iter().step_by(stride);
        let length = shown().map(Track::length).sum::<f64>() * units_per_metre;
        let points_per_set = MOST_POINTS / exhibit.sets.len();
        let spacing = (length / points_per_set as f64).max(LEAST_SPACING);
        // The more tracks there are, the paler each is drawn.
        let opacity = (6.0 / (shown().len() as f64).sqrt()).min(0.9);
        let content = html! {
            g stroke-width="0.8" stroke-opacity=(format!("{opacity:.2}")) { @for track in shown() {
                path.track.stroke.{ "h" (heading_octant(track)) } d=(axes.path(track.points.iter().copied(), spacing)) {
                    title { (shortened(&track.id.to_string(), 80)) }
                }
            } }
            (zones_and_lines)
        };
        let mut figure = plan.figure("tracks", "Tracks", set, PlanContent::OverWalls(content));
        if stride > 1 {
            figure.key.push(KeyLine::plain(format!(
                "One in {stride} of {} tracks is drawn.",
                tracks.len()
            )));
        }
        figure
    };
    (0..exhibit.sets.len()).map(figure_of).collect()
}

/// Draws the measured zones and lines with dashes, and labels them if they are few. An arrow on
/// each line shows its forward direction.
fn draw_zones_and_lines(plan: &FloorPlan) -> Markup {
    let (axes, places) = (&plan.axes, plan.exhibit.places);
    let label = |name: &str, at: Vec2, offset_down: f64| {
        let (place, size) = (axes.place(at), axes.size());
        // Near the right edge, a label runs to the left, so that it is not cut off.
        let anchor = if place.x < 0.7 * size.x { "start" } else { "end" };
        let [x, y] = [place.x, (place.y + offset_down).clamp(12.0, size.y - 4.0)].map(f64::round);
        html! { @if places.zones.len() + places.lines.len() <= MOST_LABELS {
            // Each label is written twice. The first copy is an outline that keeps the second
            // readable.
            @for class in ["halo", "label"] { text.(class) x=(x) y=(y) text-anchor=(anchor) { (shortened(name, LONGEST_LABEL)) } }
        } }
    };
    html! {
        @for zone in &places.zones {
            @let rings = zone.shape.rings().iter().map(|ring| axes.path(ring.iter().copied(), 0.5) + "Z");
            path.stroke.ink stroke-dasharray="3 3" d=(rings.collect::<String>()) { title { (zone.name) } }
            @if let Some((low, high)) = zone.shape.bounds() { (label(&zone.name, Vec2::new(low.x, high.y), -4.0)) }
        }
        @for line in &places.lines {
            @let (from, to) = (axes.place(line.from), axes.place(line.to));
            @let (middle, angle) = (0.5 * (from + to), (to - from).to_angle().to_degrees());
            path.stroke.ink stroke-width="2" stroke-dasharray="4 4" d=(axes.path([line.from, line.to], 0.0)) { title { (line.name) } }
            path.fill.ink d="M-4 2H4L0 9Z" transform=(format!("translate({:.1} {:.1}) rotate({angle:.0})", middle.x, middle.y)) {}
            (label(&line.name, if line.from.y < line.to.y { line.from } else { line.to }, 20.0))
        }
    }
}
