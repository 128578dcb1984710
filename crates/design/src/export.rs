//! What a simulator needs to know of a layout: its floor, its zones, and the demand for its plots.

use flaneur_base::{Result, Vec2};
use flaneur_geometry::{Floor, Patch};
use geo::{Area, Buffer, Simplify};

use crate::brief::Brief;
use crate::geometry::{polygon_of, ring_of};
use crate::graph::{Layout, Plot};
use crate::judge::Choices;

/// The thickness of a plot's walls, in metres.
const WALL_THICKNESS: f64 = 0.2;

/// A type of plot that shoppers visit.
#[derive(Debug, Clone, PartialEq)]
pub struct VisitedType {
    /// The index of the type in the brief.
    pub plot_type: usize,
    /// The share of all errands that go to this type.
    pub share: f64,
    /// The indices of the plots that have this type. There is at least one.
    pub plots: Vec<usize>,
}

impl Layout {
    /// Returns the types that are in demand and have a plot. The brief must be completed.
    pub fn visited_types(&self, brief: &Brief) -> Vec<VisitedType> {
        let choices = Choices::new(self, brief);
        let shares = choices.shares(brief);
        (choices.plots.into_iter().enumerate())
            .map(|(plot_type, plots)| VisitedType { plot_type, share: shares[plot_type], plots })
            .filter(|visited| visited.share > 0.0 && !visited.plots.is_empty())
            .collect()
    }

    /// Returns the floor, measured from [`Self::origin`]. Each plot has walls with one door, but a
    /// plot that is closed to shoppers is solid.
    pub fn walkable_floor(&self, brief: &Brief) -> Result<Floor> {
        let (mut solids, mut walkable) = (Vec::new(), Vec::new());
        for plot in &self.plots {
            let Some(plot_type) = plot.plot_type else { continue };
            let closed_outline = [plot.outline(), &plot.outline()[..1]].concat();
            solids.extend(Patch::wall(&closed_outline, WALL_THICKNESS));
            let is_open_to_shoppers = brief.plot_types[plot_type].need.is_some();
            match self.door(plot).filter(|_| is_open_to_shoppers) {
                Some(door) => walkable.push(Patch::band(
                    [door.position - 0.5 * door.along, door.position + 0.5 * door.along],
                    2.0 * WALL_THICKNESS,
                    0.0,
                )),
                None => solids.push(Patch::inside([&plot.outline().to_vec()])),
            }
        }
        let whole_area = Patch::inside([&self.boundary.to_vec()]);
        // The doorways are added after the walls are subtracted, so they cut through the walls.
        walkable.push(Floor::combined(&[whole_area], &solids)?.to_patch());
        Floor::combined(&walkable, &[])?.without_cracks()
    }
}

impl Plot {
    /// Returns the outline, shrunk so that it keeps clear of the walls. A very small plot is not
    /// shrunk.
    pub fn inner_outline(&self) -> Vec<Vec2> {
        let parts = polygon_of(self.outline()).buffer(-2.0 * WALL_THICKNESS).simplify(0.1);
        let largest = parts.iter().max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
        largest
            .filter(|part| part.unsigned_area() > 1.0)
            .map_or(self.outline().to_vec(), |part| ring_of(part.exterior()))
    }
}
