//! Figures drawn on the floor.

mod maps;
mod scenario;
mod star;
mod tracks;

pub(crate) use maps::maps;
pub use scenario::{Sketch, scenario_plan};
pub(crate) use star::star_graphs;
pub use tracks::track_plans;

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use maud::{Markup, html};

use crate::axes::Axes;
use crate::figure::LINE_LENGTH;
use crate::{Exhibit, Figure};

/// What all plans of a scene share.
struct Plan<'a> {
    scene: &'a Exhibit<'a>,
    axes: Axes,
    solid: String,
}

impl<'a> Plan<'a> {
    fn new(scene: &'a Exhibit) -> Self {
        let view = scene.view_shaped((0.35, 1.0));
        let axes = Axes::plan(view);
        Self { scene, solid: solid(scene.floor, view, &axes), axes }
    }

    /// `under` is hidden where there is no floor, and `over` is not.
    fn figure(&self, name: &str, title: &str, side: usize, [under, over]: [Markup; 2]) -> Figure {
        let size = self.axes.size().ceil();
        let content = html! { rect.ground width=(size.x) height=(size.y) {} (under) path.solid d=(self.solid) {} (over) };
        Figure {
            name: format!("{name}-{side}"),
            title: title.into(),
            key: vec![(None, self.scene.sides[side].short_label(LINE_LENGTH))],
            height: self.axes.height(),
            body: self.axes.around(content),
        }
    }
}

/// The path of all that is no floor.
pub(crate) fn solid(floor: &Floor, (low, high): (Vec2, Vec2), axes: &Axes) -> String {
    let is_in_view = |ring: &&Vec<Vec2>| {
        let (from, to) = ring.iter().fold((ring[0], ring[0]), |b, &p| (b.0.min(p), b.1.max(p)));
        from.cmple(high).all() && to.cmpge(low).all()
    };
    let rings = floor.rings().iter().filter(is_in_view);
    let solid: String = rings.map(|ring| axes.path(ring.iter().copied(), 0.5) + "Z").collect();
    if floor.bounds().is_some() { solid + "M-9 -9H999V999H-9Z" } else { solid }
}
