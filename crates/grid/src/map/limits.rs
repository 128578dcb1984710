//! The sizes that a map and its cells may have.

use flaneur_base::{Error, Result, Vec2};

use crate::cells::Cell;

/// The default side of a cell, in metres.
pub const USUAL_CELL: f64 = 0.3;
pub const CELL_SIZES: std::ops::RangeInclusive<f64> = 0.1..=1.0;
/// The limit is for all storeys together.
pub const MOST_CELLS: usize = 8_000_000;

/// The size of a map in whole cells, or an error if it has too many.
pub(super) fn checked_size(cells: Vec2) -> Result<Cell> {
    if cells.x * cells.y <= MOST_CELLS as f64 {
        return Ok(cells.as_ivec2());
    }
    let cause =
        format!("the map has {} × {} cells, and the limit is {MOST_CELLS}", cells.x, cells.y);
    Err(Error::new(cause, "check the floor's scale, or use larger cells"))
}
