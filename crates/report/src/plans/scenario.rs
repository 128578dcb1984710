//! A scenario before any run: its floor, places, queues and routes.

use flaneur_base::Vec2;
use flaneur_geometry::{Floor, Places};
use maud::html;

use super::solid;
use crate::Figure;
use crate::axes::Axes;
use crate::scene::shortened;

/// More would hide the plan. Each shape still tells its name to a pointer.
const MOST_LABELS: usize = 40;

#[derive(Debug)]
pub struct Sketch<'a> {
    pub title: &'a str,
    pub floor: &'a Floor,
    pub places: &'a Places,
    /// The lines that are doors.
    pub doors: Vec<&'a str>,
    pub spots: Vec<(&'a str, &'a [Vec2])>,
    /// Each with its servers and its queue.
    pub services: Vec<(&'a str, &'a [Vec2], &'a [Vec2])>,
    pub routes: Vec<Vec<Vec2>>,
}

pub fn scenario_plan(sketch: &Sketch) -> Figure {
    let (low, high) = sketch.floor.bounds().unwrap_or_default();
    let size = high - low + 0.08 * (high - low).max_element();
    let half = 0.5 * Vec2::new(size.x.max(size.y / 1.2), size.y.max(0.25 * size.x));
    let view = (low.midpoint(high) - half, low.midpoint(high) + half);
    let axes = Axes::plan(view);
    // As wide as a person, but always to be seen.
    let body = (0.4 * axes.size().x / (2.0 * half.x)).clamp(2.0, 12.0);
    let dots = |points: &[Vec2]| {
        String::from_iter(points.iter().map(|&own| axes.path([own], 0.0) + "h.01"))
    };
    let is_door = |name: &str| sketch.doors.contains(&name);

    let zones =
        sketch.places.zones.iter().filter_map(|own| Some((&own.name[..], own.shape.bounds()?)));
    let mut labels: Vec<_> =
        zones.map(|(name, (low, high))| (name, low.midpoint(high), 2.0)).collect();
    labels.extend(
        sketch.places.lines.iter().map(|own| (&own.name[..], own.from.midpoint(own.to), -5.0)),
    );
    let dotted =
        sketch.spots.iter().copied().chain(sketch.services.iter().map(|own| (own.0, own.1)));
    labels.extend(
        dotted.filter_map(|(name, points)| Some((name, *points.first()?, -0.5 * body - 2.0))),
    );

    let content = html! {
        rect.ground width=(axes.size().x.ceil()) height=(axes.size().y.ceil()) {}
        @for zone in &sketch.places.zones {
            @let rings = String::from_iter(zone.shape.rings().iter().map(|ring| axes.path(ring.iter().copied(), 0.3) + "Z"));
            path.fill.s0 fill-opacity="0.14" fill-rule="evenodd" stroke="currentColor" stroke-width="0.5" d=(rings) { title { (zone.name) } }
        }
        path.solid d=(solid(sketch.floor, view, &axes)) {}
        @for route in &sketch.routes { path.stroke.faint stroke-width="0.5" opacity="0.6" d=(axes.path(route.iter().copied(), 0.0)) {} }
        @for line in &sketch.places.lines {
            @let (class, width, dashes) = if is_door(&line.name) { ("s2", 2.5, "none") } else { ("ink", 1.0, "3 3") };
            path.stroke.(class) stroke-width=(width) stroke-dasharray=(dashes) d=(axes.path([line.from, line.to], 0.0)) { title { (line.name) } }
        }
        @for (name, points) in &sketch.spots { path.stroke.s3 stroke-width=(body) d=(dots(points)) { title { (name) } } }
        @for (name, servers, queue) in &sketch.services {
            path.stroke.s1 stroke-width=(body) opacity="0.35" d=(dots(queue)) { title { (name) } }
            path.stroke.s1 stroke-width=(body) d=(dots(servers)) { title { (name) } }
        }
        @for (name, at, drop) in labels.iter().filter(|_| labels.len() <= MOST_LABELS) {
            @let (text, place) = (shortened(name, 24), axes.place(*at));
            @let reach = (2.1 * text.chars().count() as f64).min(0.5 * axes.size().x);
            @let [x, y] = [place.x.clamp(reach, axes.size().x - reach), (place.y + drop).max(7.0)].map(f64::round);
            @for class in ["halo", "label"] { text.small.(class) x=(x) y=(y) text-anchor="middle" { (text) } }
        }
    };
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
            .filter(|own| own.2)
            .map(|own| (Some(own.0.into()), own.1.into()))
            .collect(),
        height: axes.height(),
        body: axes.around(content),
    }
}
