//! One storey, and the ways between storeys, before they are joined into a map.

use flaneur_base::{Spread, Vec2};
use flaneur_geometry::Floor;

use super::places::AttractorForm;
use super::tile::Tile;
use crate::cells::Cells;

/// A storey is shifted by a multiple of this many cells. At least this many cells lie between two
/// storeys.
const SHIFT_STEP: f64 = 10.0;

/// One storey. Its shapes are in metres, in the coordinates that it has before storeys are stacked.
#[derive(Debug, Clone)]
pub struct Storey {
    pub name: String,
    /// The side of a cell, in metres.
    pub(super) cell: f64,
    /// The offset of the first cell from the origin, in cells.
    pub(super) first: Vec2,
    /// A tile's `entrance` is 0 on any entrance that the picture has.
    pub(super) tiles: Cells<Tile>,
    pub(super) is_picture: bool,
    pub entrances: Vec<(String, Floor)>,
    pub attractors: Vec<AttractorDraft>,
    /// The areas where people walk in lanes, by the Ped-4 rule. If given, they replace what the
    /// picture or the floor's shape says.
    pub corridors: Option<Vec<Floor>>,
}

/// An attractor that is given by its shape.
#[derive(Debug, Clone)]
pub struct AttractorDraft {
    pub name: String,
    pub form: AttractorForm,
    /// Its type, which kinds of visitor like or dislike.
    pub type_name: String,
    pub attraction: f64,
    /// How many seconds a visitor stays.
    pub hold: Spread,
    /// The share of a shop's visitors who pay.
    pub buy: f64,
    pub area: Option<Floor>,
    /// The seats of a bench, or the corners of a queue from its head.
    pub points: Vec<Vec2>,
    pub servers: Vec<Vec2>,
    /// The distance between two people in a queue, in metres.
    pub spacing: f64,
}

/// An escalator, or stairs.
#[derive(Debug, Clone)]
pub struct LinkDraft {
    pub name: String,
    /// Each landing's storey and its area.
    pub ends: [(usize, Floor); 2],
    pub is_two_way: bool,
    pub seconds: f64,
    pub per_minute: f64,
}

impl AttractorDraft {
    /// An attractor with the default values of its form, and no shape yet. Stays are in seconds.
    pub fn new(name: &str, form: AttractorForm) -> Self {
        let (shortest_stay, longest_stay) = match form {
            AttractorForm::Shop => (10.0, 40.0),
            AttractorForm::Window => (5.0, 25.0),
            AttractorForm::Bench => (60.0, 240.0),
            AttractorForm::Queue => (20.0, 40.0),
        };
        Self {
            name: name.into(),
            form,
            type_name: form.name().into(),
            attraction: 1.0,
            hold: Spread::between(shortest_stay, longest_stay),
            buy: 0.5,
            area: None,
            points: Vec::new(),
            servers: Vec::new(),
            spacing: 0.6,
        }
    }
}

impl Storey {
    pub(super) fn new(cell: f64, first: Vec2, tiles: Cells<Tile>, is_picture: bool) -> Self {
        let (name, entrances, attractors, corridors) = Default::default();
        Self { name, cell, first, tiles, is_picture, entrances, attractors, corridors }
    }

    /// Which of its cells are floor.
    pub fn floor_cells(&self) -> Cells<bool> {
        self.tiles.map(Tile::is_floor)
    }

    /// For each storey, the metres that are added to its y so that it lies above the one before.
    pub fn shifts(storeys: &[Self]) -> Vec<f64> {
        // This is the upper edge of the storey before, in cells from the origin.
        let mut top = None;
        let shift = |storey: &Self| {
            // The shift is a round number of cells, and leaves a gap that is wider than any visitor
            // looks ahead.
            let cells = top.map_or(0.0, |top: f64| {
                let overlap = top - storey.first.y;
                (overlap / SHIFT_STEP + 1.0).ceil() * SHIFT_STEP
            });
            top = Some(storey.first.y + cells + f64::from(storey.tiles.size().y));
            // The shift is rounded to the micrometre.
            (cells * storey.cell * 1e6).round() / 1e6
        };
        storeys.iter().map(shift).collect()
    }
}
