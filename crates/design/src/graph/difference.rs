//! How much two layouts differ.

use flaneur_base::Vec2;

use super::layout::Layout;
use crate::geometry::{bounds, contains_point, polygon_of};

impl Layout {
    /// The share of the area that has another use in a layout of the same boundary.
    pub fn difference(&self, other: &Self) -> f64 {
        // The layouts are compared on a square grid with this many points along each side.
        const SIDE: u32 = 60;
        let ([low, high], boundary_polygon) = (bounds(&self.boundary), polygon_of(&self.boundary));
        let points = (0..SIDE * SIDE).map(|index| {
            low + (high - low) * (Vec2::new((index % SIDE).into(), (index / SIDE).into()) + 0.5)
                / f64::from(SIDE)
        });
        let points =
            Vec::from_iter(points.filter(|&point| contains_point(&boundary_polygon, point)));
        let [types, other_types] = [self, other].map(|layout| {
            let shapes = Vec::from_iter(
                layout.plots.iter().map(|plot| (polygon_of(plot.outline()), plot.plot_type)),
            );
            let type_at = |&point: &Vec2| {
                let found = shapes.iter().find(|(polygon, _)| contains_point(polygon, point));
                found.and_then(|&(_, plot_type)| plot_type)
            };
            Vec::from_iter(points.iter().map(type_at))
        });
        types.iter().zip(other_types).filter(|(a, b)| *a != b).count() as f64 / points.len() as f64
    }
}
