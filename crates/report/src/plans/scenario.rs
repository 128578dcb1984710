//! Draws a scenario before it is run: its floor, places, queues and routes.

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use maud::html;

use super::floor_plan::solid_path;
use crate::Figure;
use crate::axes::Axes;
use crate::figure::KeyLine;
use crate::shorten::shortened;

/// With more labels than this, none is drawn, since they would hide the plan. Each shape still shows
/// its name as a tooltip.
const MOST_LABELS: usize = 40;
/// The width of a person, in metres.
const BODY_WIDTH: f64 = 0.4;
/// Half the width of one letter in a label, in the figure's units.
const HALF_LETTER_WIDTH: f64 = 2.1;
/// A label is cut to this many characters.
const LONGEST_LABEL: usize = 24;

/// What is drawn of a scenario.
#[derive(Debug)]
pub struct Sketch<'a> {
    pub title: &'a str,
    pub floor: &'a Floor,
    pub places: &'a Places,
    /// The names of the lines that are doors.
    pub doors: Vec<&'a str>,
    /// The name and the points of each spot.
    pub spots: Vec<(&'a str, &'a [Vec2])>,
    /// The name of each service, the positions of its servers, and the positions in its queue.
    pub services: Vec<(&'a str, &'a [Vec2], &'a [Vec2])>,
    pub routes: Vec<Vec<Vec2>>,
}

/// A name on the plan.
struct PlanLabel<'a> {
    text: &'a str,
    /// The point of the floor that it belongs to.
    anchor: Vec2,
    /// How far below that point the text is written, in the units of the figure.
    offset: f64,
}

impl<'a> Sketch<'a> {
    /// Returns the names of the zones, lines, spots and services, each with its place on the plan.
    fn labels(&self, dot_size: f64) -> Vec<PlanLabel<'a>> {
        let zones = self.places.zones.iter().filter_map(|zone| {
            let (low, high) = zone.shape.bounds()?;
            Some(PlanLabel { text: &zone.name, anchor: low.midpoint(high), offset: 2.0 })
        });
        let lines = self.places.lines.iter().map(|line| PlanLabel {
            text: &line.name,
            anchor: line.from.midpoint(line.to),
            offset: -5.0,
        });
        let servers = self.services.iter().map(|&(name, servers, _)| (name, servers));
        let spots_and_servers =
            self.spots.iter().copied().chain(servers).filter_map(|(text, points)| {
                Some(PlanLabel { text, anchor: *points.first()?, offset: -0.5 * dot_size - 2.0 })
            });
        zones.chain(lines).chain(spots_and_servers).collect()
    }
}

/// Draws a scenario's floor with its zones, routes, lines, spots and services, and their names.
pub fn scenario_plan(sketch: &Sketch) -> Figure {
    let (low, high) = sketch.floor.bounds().unwrap_or_default();
    // The view has a margin, and is widened until its height is from 0.25 to 1.2 times its width.
    let size = high - low + 0.08 * (high - low).max_element();
    let half = 0.5 * Vec2::new(size.x.max(size.y / 1.2), size.y.max(0.25 * size.x));
    let view = (low.midpoint(high) - half, low.midpoint(high) + half);
    let axes = Axes::plan(view);
    // A dot is as wide as a person, but never too small to be seen.
    let dot_size = (BODY_WIDTH * axes.size().x / (2.0 * half.x)).clamp(2.0, 12.0);
    let dots = |points: &[Vec2]| {
        String::from_iter(points.iter().map(|&point| axes.path([point], 0.0) + "h.01"))
    };
    let is_door = |name: &str| sketch.doors.contains(&name);
    let labels = sketch.labels(dot_size);

    let content = html! {
        rect.ground width=(axes.size().x.ceil()) height=(axes.size().y.ceil()) {}
        @for zone in &sketch.places.zones {
            @let rings = String::from_iter(zone.shape.rings().iter().map(|ring| axes.path(ring.iter().copied(), 0.3) + "Z"));
            path.fill.s0 fill-opacity="0.14" fill-rule="evenodd" stroke="currentColor" stroke-width="0.5" d=(rings) { title { (zone.name) } }
        }
        path.solid d=(solid_path(sketch.floor, view, &axes)) {}
        @for route in &sketch.routes { path.stroke.faint stroke-width="0.5" opacity="0.6" d=(axes.path(route.iter().copied(), 0.0)) {} }
        @for line in &sketch.places.lines {
            @let (class, width, dashes) = if is_door(&line.name) { ("s2", 2.5, "none") } else { ("ink", 1.0, "3 3") };
            path.stroke.(class) stroke-width=(width) stroke-dasharray=(dashes) d=(axes.path([line.from, line.to], 0.0)) { title { (line.name) } }
        }
        @for (name, points) in &sketch.spots { path.stroke.s3 stroke-width=(dot_size) d=(dots(points)) { title { (name) } } }
        @for (name, servers, queue) in &sketch.services {
            path.stroke.s1 stroke-width=(dot_size) opacity="0.35" d=(dots(queue)) { title { (name) } }
            path.stroke.s1 stroke-width=(dot_size) d=(dots(servers)) { title { (name) } }
        }
        @for label in labels.iter().filter(|_| labels.len() <= MOST_LABELS) {
            @let (text, place) = (shortened(label.text, LONGEST_LABEL), axes.place(label.anchor));
            // A label near the edge is moved in, so that it is not cut off.
            @let half_width = (HALF_LETTER_WIDTH * text.chars().count() as f64).min(0.5 * axes.size().x);
            @let [x, y] = [place.x.clamp(half_width, axes.size().x - half_width), (place.y + label.offset).max(7.0)].map(f64::round);
            // Each label is written twice. The first copy is an outline that keeps the second
            // readable.
            @for class in ["halo", "label"] { text.small.(class) x=(x) y=(y) text-anchor="middle" { (text) } }
        }
    };
    // Each entry has a colour class, a text, and whether the plan has anything of that kind.
    let key = [
        ("s0", "zone", !sketch.places.zones.is_empty()),
        ("s2", "door", !sketch.doors.is_empty()),
        ("ink", "line, dashed", sketch.places.lines.len() > sketch.doors.len()),
        ("s3", "spot", !sketch.spots.is_empty()),
        ("s1", "server, with its queue paler", !sketch.services.is_empty()),
        ("faint", "shortest route", !sketch.routes.is_empty()),
    ];
    Figure {
        name: "scenario".into(),
        title: sketch.title.into(),
        key: key
            .into_iter()
            .filter(|&(_, _, is_drawn)| is_drawn)
            .map(|(class, text, _)| KeyLine::coloured(class, text))
            .collect(),
        height: axes.height(),
        body: axes.draw_around(content),
    }
}
