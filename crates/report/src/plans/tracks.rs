//! Tracks, zones and lines on the floor.

use flaneur_base::Vec2;
use flaneur_tracks::Track;
use maud::{Markup, html};

use super::Plan;
use crate::scene::{heading, shortened};
use crate::{Exhibit, Figure};

/// More than these would be a smear, and a heavy page.
const MOST_TRACKS: usize = 600;
const MOST_POINTS: usize = 60_000;
const MOST_LABELS: usize = 12;

pub fn track_plans(scene: &Exhibit) -> Vec<Figure> {
    let plan = Plan::new(scene);
    let (axes, sites) = (&plan.axes, sites(&plan));
    let units_per_metre = (axes.place(scene.view.0 + 1.0) - axes.place(scene.view.0)).x;
    let of_side = |side: usize| {
        let all = &scene.sides[side].tracks.tracks;
        let every = all.len().div_ceil(MOST_TRACKS);
        let shown = || all.iter().step_by(every);
        let length = shown().map(Track::length).sum::<f64>() * units_per_metre;
        let spacing = (length / (MOST_POINTS / scene.sides.len()) as f64).max(1.5);
        let opacity = (6.0 / (shown().len() as f64).sqrt()).min(0.9);
        let tracks = html! {
            g stroke-width="0.8" stroke-opacity=(format!("{opacity:.2}")) { @for track in shown() {
                path.track.stroke.{ "h" (heading(track)) } d=(axes.path(track.points.iter().copied(), spacing)) {
                    title { (shortened(&track.id.to_string(), 80)) }
                }
            } }
            (sites)
        };
        let mut figure = plan.figure("tracks", "Tracks", side, [html! {}, tracks]);
        figure.key.extend(
            (every > 1)
                .then(|| (None, format!("One in {every} of {} tracks is drawn.", all.len()))),
        );
        figure
    };
    (0..scene.sides.len()).map(of_side).collect()
}

fn sites(plan: &Plan) -> Markup {
    let (axes, sites) = (&plan.axes, plan.scene.sites);
    let label = |name: &str, at: Vec2, drop: f64| {
        let (place, size) = (axes.place(at), axes.size());
        let anchor = if place.x < 0.7 * size.x { "start" } else { "end" };
        let [x, y] = [place.x, (place.y + drop).clamp(12.0, size.y - 4.0)].map(f64::round);
        html! { @if sites.zones.len() + sites.lines.len() <= MOST_LABELS {
            @for class in ["halo", "label"] { text.(class) x=(x) y=(y) text-anchor=(anchor) { (shortened(name, 24)) } }
        } }
    };
    html! {
        @for zone in &sites.zones {
            @let rings = zone.shape.rings().iter().map(|ring| axes.path(ring.iter().copied(), 0.5) + "Z");
            path.stroke.ink stroke-dasharray="3 3" d=(rings.collect::<String>()) { title { (zone.name) } }
            @if let Some((low, high)) = zone.shape.bounds() { (label(&zone.name, Vec2::new(low.x, high.y), -4.0)) }
        }
        @for line in &sites.lines {
            @let (from, to) = (axes.place(line.from), axes.place(line.to));
            @let (middle, angle) = (0.5 * (from + to), (to - from).to_angle().to_degrees());
            path.stroke.ink stroke-width="2" stroke-dasharray="4 4" d=(axes.path([line.from, line.to], 0.0)) { title { (line.name) } }
            path.fill.ink d="M-4 2H4L0 9Z" transform=(format!("translate({:.1} {:.1}) rotate({angle:.0})", middle.x, middle.y)) {}
            (label(&line.name, if line.from.y < line.to.y { line.from } else { line.to }, 20.0))
        }
    }
}
