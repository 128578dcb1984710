//! What lies ahead in a lane, and how fast a visitor can walk there. A *lane* is a straight line of
//! cells.

use crate::cells::{Cell, Direction};
use crate::state::GridState;

/// The least speed, in m/s.
const LEAST_SPEED: f64 = 0.1;

/// What ends the free cells of a lane.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ahead {
    Nothing,
    Wall,
    /// Someone who walks the same way.
    Leader,
    Oncoming,
    /// Someone who stands, or crosses the lane.
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Lane {
    pub free_cells: i32,
    pub ahead: Ahead,
}

impl GridState {
    /// Looks along up to `length` cells in a direction, starting at `first`.
    pub(super) fn scan_lane(&self, first: Cell, direction: Direction, length: i32) -> Lane {
        for free_cells in 0..length {
            let cell = first + free_cells * direction.offset();
            if let Some(other) = self.occupant(cell).map(|other| &self.visitors[other]) {
                // The angle between the two headings is in eighths of a turn.
                let ahead = match direction.eighths_from(other.heading) {
                    _ if other.is_standing() => Ahead::Other,
                    0 | 1 => Ahead::Leader,
                    2 => Ahead::Other,
                    _ => Ahead::Oncoming,
                };
                return Lane { free_cells, ahead };
            } else if !self.map.tiles[cell].is_floor() {
                return Lane { free_cells, ahead: Ahead::Wall };
            }
        }
        Lane { free_cells: length, ahead: Ahead::Nothing }
    }

    /// How fast a visitor can walk without coming too near to the people ahead, in cells a second.
    pub(super) fn possible_speed(&self, visitor_index: usize) -> f32 {
        self.possible_speed_towards(visitor_index, self.visitors[visitor_index].heading)
    }

    /// The highest speed at which the nearest person in a direction is still `time_gap` seconds
    /// away. A body is wider than a cell, so people in the two neighbouring lanes count too, but as
    /// if they were farther away.
    pub(super) fn possible_speed_towards(&self, visitor_index: usize, direction: Direction) -> f32 {
        let visitor = &self.visitors[visitor_index];
        let time_gap = self.rules.time_gap as f32;
        let side_lane_gap = self.rules.shoulder as f32;
        // With a gap of this many cells or more, the visitor walks at their desired speed, `pace`.
        let mut gap = visitor.pace * time_gap;
        for (side, extra_gap) in [(0, 0.0), (1, side_lane_gap), (-1, side_lane_gap)] {
            let first = visitor.cell + direction.turned(side).offset();
            // Only someone nearer than the smallest gap so far matters.
            let cells_to_scan = ((gap - extra_gap) / direction.length()).ceil() as i32;
            let lane = self.scan_lane(first, direction, cells_to_scan);
            match lane.ahead {
                Ahead::Nothing | Ahead::Wall => {}
                // Someone who stands or crosses matters only in the visitor's own lane.
                Ahead::Other if side != 0 => {}
                _ => gap = gap.min(lane.free_cells as f32 * direction.length() + extra_gap),
            }
        }
        if gap >= visitor.pace * time_gap {
            visitor.pace
        } else {
            (gap / time_gap).max(self.metres_to_cells(LEAST_SPEED)).min(visitor.pace)
        }
    }
}
