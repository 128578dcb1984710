//! What lies ahead in a lane, and the speed that this leaves room for.

use crate::cells::{Cell, Way};
use crate::world::World;

/// The least speed, in m/s.
const CREEP: f64 = 0.1;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Ahead {
    Nothing,
    Wall,
    Leader,
    Oncoming,
    /// Someone who stands, or crosses.
    Other,
}

/// The free cells, and what ends them.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Lane(pub i32, pub Ahead);

impl World<'_> {
    /// Looks at so many cells, of which `first` is the nearest.
    pub(super) fn lane(&self, first: Cell, way: Way, cells: i32) -> Lane {
        for gap in 0..cells {
            let cell = first + gap * way.step();
            if let Some(other) = self.occupant(cell).map(|own| &self.visitors[own]) {
                return Lane(
                    gap,
                    match way.apart(other.way) {
                        _ if other.is_standing() => Ahead::Other,
                        0 | 1 => Ahead::Leader,
                        2 => Ahead::Other,
                        _ => Ahead::Oncoming,
                    },
                );
            } else if !self.map.tiles[cell].is_floor() {
                return Lane(gap, Ahead::Wall);
            }
        }
        Lane(cells, Ahead::Nothing)
    }

    /// In cells a second. A body is wider than a cell, so those in the two lanes beside count
    /// too, though as farther off.
    pub(super) fn room_to_walk(&self, who: usize) -> f32 {
        self.room_towards(who, self.visitors[who].way)
    }

    pub(super) fn room_towards(&self, who: usize, way: Way) -> f32 {
        let own = &self.visitors[who];
        let (time_gap, shoulder) = (self.rules.time_gap as f32, self.rules.shoulder as f32);
        let mut room = own.pace * time_gap;
        for (side, slack) in [(0, 0.0), (1, shoulder), (-1, shoulder)] {
            let first = own.cell + way.turned(side).step();
            match self.lane(first, way, ((room - slack) / way.length()).ceil() as i32) {
                Lane(_, Ahead::Nothing | Ahead::Wall) => {}
                Lane(_, Ahead::Other) if side != 0 => {}
                Lane(gap, _) => room = room.min(gap as f32 * way.length() + slack),
            }
        }
        if room >= own.pace * time_gap {
            own.pace
        } else {
            (room / time_gap).max(self.cells_in(CREEP)).min(own.pace)
        }
    }
}
