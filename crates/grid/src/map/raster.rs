//! Cuts a floor's polygons into the cells of a storey.

use flaneur_base::{Result, Vec2};
use flaneur_geometry::Floor;

use super::limits::checked_size;
use super::storey::Storey;
use super::tile::{NONE, Rule, Tile};
use crate::cells::{Cell, Cells, Direction};

/// A passage up to this many metres wide, and twice as long, is a corridor.
const WIDEST_CORRIDOR: f64 = 10.0;
/// Routes are cheapest where they are at least this many metres from every wall.
const BEST_CLEARANCE: f64 = 1.5;
/// The cost factor at a wall, and by how much it has fallen at `BEST_CLEARANCE`.
const FACTOR_AT_WALL: f64 = 1.25;
const FACTOR_FALL: f64 = 0.4;

impl Storey {
    /// Cuts a floor into cells. A cell is floor if its centre is. A wall that is thinner than a
    /// cell still becomes one cell thick.
    pub fn from_floor(floor: &Floor, cell_size: f64) -> Result<Self> {
        let (low, high) = floor.bounds().unwrap_or_default();
        // The small terms keep a rounding error from adding a row or a column of cells.
        let first = (low / cell_size + 1e-9).floor();
        let size = checked_size((high / cell_size - first - 1e-9).ceil().max(Vec2::ONE))?;
        let centre = |cell: Cell| (first + cell.as_dvec2() + 0.5) * cell_size;
        let mut clearance = Cells::from_fn(size, |cell| {
            if floor.contains(centre(cell)) {
                floor.clearance(centre(cell), BEST_CLEARANCE)
            } else {
                0.0
            }
        });
        let is_floor = |clearance: f64| clearance > 1e-6;
        // Where a thin wall runs between two floor cells, the one that is nearer to a wall becomes
        // wall.
        for here in clearance.cells() {
            for next in [here + Cell::X, here + Cell::Y] {
                let clearance_here = clearance[here];
                let clearance_next = clearance.get(next).copied().unwrap_or(0.0);
                if is_floor(clearance_here.min(clearance_next))
                    && clearance_here < cell_size
                    && !floor.sees(centre(here), centre(next))
                {
                    clearance[if clearance_here <= clearance_next { here } else { next }] = 0.0;
                }
            }
        }
        let tile = |&clearance: &f64| {
            let cost_factor = FACTOR_AT_WALL - FACTOR_FALL * clearance / BEST_CLEARANCE;
            // A tile stores the factor as a byte, in which `Tile::NEUTRAL` stands for 1.
            let factor = (f64::from(Tile::NEUTRAL) * cost_factor) as u8;
            let rule = if is_floor(clearance) { Rule::SocialForce } else { Rule::Wall };
            Tile { rule, factor, ..Tile::WALL }
        };
        Ok(Self::new(cell_size, first, clearance.map(tile), false))
    }
}

/// Whether each cell lies in a long and narrow passage outside the shops.
pub(super) fn find_corridors(tiles: &Cells<Tile>, cell_size: f64) -> Cells<bool> {
    let is_open = tiles.map(|tile| tile.is_floor() && tile.shop == NONE);
    // For each cell, these say how many open cells its unbroken row and its unbroken column have.
    let [row_lengths, column_lengths] = [Direction(0), Direction(2)].map(|direction| {
        let mut lengths = tiles.map(|_| 0);
        for stretch in is_open.groups(&[direction], |&is_open| is_open) {
            stretch.iter().for_each(|&cell| lengths[cell] = stretch.len());
        }
        lengths
    });
    Cells::from_fn(tiles.size(), |cell| {
        let width = row_lengths[cell].min(column_lengths[cell]);
        let length = row_lengths[cell].max(column_lengths[cell]);
        is_open[cell] && width as f64 * cell_size <= WIDEST_CORRIDOR && length >= 2 * width
    })
}
