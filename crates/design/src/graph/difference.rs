//! How much two layouts differ.

use flaneur_base::Vec2;

use super::layout::Layout;
use crate::geometry::{bounds, contains_point, polygon_of};

/// Layouts are compared on a grid with this many cells along each side.
const CELLS_PER_SIDE: u32 = 60;

impl Layout {
    /// Returns the share of the area where two layouts have different plot types. Both layouts must
    /// have the same boundary. Paths and atriums have no plot type, so they count as equal.
    pub fn difference(&self, other: &Self) -> f64 {
        let points = self.cell_centres();
        let types = self.plot_types_at(&points);
        let other_types = other.plot_types_at(&points);
        let different_count = types.iter().zip(&other_types).filter(|(a, b)| a != b).count();
        different_count as f64 / points.len() as f64
    }

    /// Lays a grid over the layout, and returns the cell centres that are inside the boundary.
    fn cell_centres(&self) -> Vec<Vec2> {
        let [low, high] = bounds(&self.boundary);
        let boundary_polygon = polygon_of(&self.boundary);
        let mut centres = Vec::new();
        for row in 0..CELLS_PER_SIDE {
            for column in 0..CELLS_PER_SIDE {
                let centre_in_cells = Vec2::new(f64::from(column), f64::from(row)) + 0.5;
                let centre = low + (high - low) * centre_in_cells / f64::from(CELLS_PER_SIDE);
                if contains_point(&boundary_polygon, centre) {
                    centres.push(centre);
                }
            }
        }
        centres
    }

    /// Returns the plot type at each point. It is `None` in an atrium, and outside all plots.
    fn plot_types_at(&self, points: &[Vec2]) -> Vec<Option<usize>> {
        let polygons = Vec::from_iter(self.plots.iter().map(|plot| polygon_of(plot.outline())));
        let mut types = Vec::with_capacity(points.len());
        for &point in points {
            let plot = polygons.iter().position(|polygon| contains_point(polygon, point));
            types.push(plot.and_then(|plot| self.plots[plot].plot_type));
        }
        types
    }
}
