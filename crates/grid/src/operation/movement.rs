//! The one place where visitors move from a cell to the next.

use crate::cells::{Cell, Direction};
use crate::state::GridState;

impl GridState {
    /// Moves a visitor to the next cell. If someone is there, the two swap cells.
    pub(super) fn move_or_swap(&mut self, visitor_index: usize, direction: Direction) {
        let from = self.visitors[visitor_index].cell;
        debug_assert!(self.map.tiles[from].allows(direction));
        let to = from + direction.offset();
        self.vacate_cell(visitor_index);
        if let Some(other) = self.occupant(to) {
            self.vacate_cell(other);
            self.finish_move(other, from, direction.length());
        }
        self.finish_move(visitor_index, to, direction.length());
    }

    /// Puts a visitor on their new cell. A visitor who was walking pays `cost` from the movement
    /// points that they earn in each tick. They may also begin a stop, if a window or a bench is on
    /// the cell.
    fn finish_move(&mut self, visitor_index: usize, cell: Cell, cost: f32) {
        self.occupy_cell(visitor_index, cell);
        let visitor = &mut self.visitors[visitor_index];
        visitor.moved_at = self.tick;
        visitor.blocked_since = None;
        if !visitor.is_standing() {
            visitor.movement_points -= cost;
            self.stop_if_interested(visitor_index);
        }
    }
}
