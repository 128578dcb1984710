//! The empty floor with its axes, on which the other plans are drawn.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use maud::{Markup, html};

use crate::axes::Axes;
use crate::figure::{KeyLine, LINE_LENGTH};
use crate::{Exhibit, Figure};

/// A plan's height is at least this share of its width.
const LEAST_HEIGHT_RATIO: f64 = 0.35;

/// What all plans of an exhibit share. A plan is a figure of the floor, and an exhibit is the sets
/// of tracks that a report shows.
pub(super) struct FloorPlan<'a> {
    pub exhibit: &'a Exhibit<'a>,
    pub axes: Axes,
    solid_path: String,
}

/// What a figure draws on the floor.
pub(super) enum PlanContent {
    /// It is hidden wherever there is no floor.
    UnderWalls(Markup),
    OverWalls(Markup),
}

impl<'a> FloorPlan<'a> {
    pub fn new(exhibit: &'a Exhibit) -> Self {
        let view = exhibit.view_with_ratio(LEAST_HEIGHT_RATIO);
        let axes = Axes::plan(view);
        Self { exhibit, solid_path: solid_path(exhibit.floor, view, &axes), axes }
    }

    /// Draws the floor with `content` on it, for the set of tracks that has the index `set`.
    pub fn figure(&self, name: &str, title: &str, set: usize, content: PlanContent) -> Figure {
        let size = self.axes.size().ceil();
        let layers = html! {
            rect.ground width=(size.x) height=(size.y) {}
            @if let PlanContent::UnderWalls(content) = &content { (content) }
            path.solid d=(self.solid_path) {}
            @if let PlanContent::OverWalls(content) = &content { (content) }
        };
        Figure {
            name: format!("{name}-{set}"),
            title: title.into(),
            key: vec![KeyLine::plain(self.exhibit.sets[set].short_label(LINE_LENGTH))],
            height: self.axes.height(),
            body: self.axes.draw_around(layers),
        }
    }
}

/// Builds an SVG path that covers everything that is not floor, within the view from `low` to
/// `high`.
pub(crate) fn solid_path(floor: &Floor, (low, high): (Vec2, Vec2), axes: &Axes) -> String {
    let is_in_view = |ring: &&Vec<Vec2>| {
        let ring_low = ring.iter().copied().fold(ring[0], Vec2::min);
        let ring_high = ring.iter().copied().fold(ring[0], Vec2::max);
        ring_low.cmple(high).all() && ring_high.cmpge(low).all()
    };
    let rings = floor.rings().iter().filter(is_in_view);
    let path: String = rings.map(|ring| axes.path(ring.iter().copied(), 0.5) + "Z").collect();
    // A rectangle around the whole figure makes the outside of the floor solid too.
    let has_walls = floor.bounds().is_some();
    if has_walls { path + "M-9 -9H999V999H-9Z" } else { path }
}
