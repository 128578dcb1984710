//! Getting past someone who is in the way.
//!
//! A visitor's *aim* is their next waypoint. In a *swap*, two neighbours exchange their cells.
//! Angles are in eighths of a turn.

use rand::RngExt;

use crate::cells::Direction;
use crate::state::GridState;

/// A visitor who is blocked for `patience` seconds forces a swap, which is called a *squeeze*.
/// After this many times as long, they even squeeze past people who go the same way.
const LAST_RESORT: f64 = 10.0;

const QUARTER_TURN: i32 = 2;

/// How the other person in a swap must be walking.
#[derive(Clone, Copy)]
enum Partner {
    Oncoming,
    Crossing,
}

impl GridState {
    /// Tries the four swaps of the Ped-4 model (Blue and Adler 2000) in their order. The visitor's
    /// agility is the chance that each try succeeds. Returns whether the visitor moved.
    pub(super) fn try_swap(&mut self, visitor_index: usize) -> bool {
        let visitor = &mut self.visitors[visitor_index];
        let (cell, aim, heading) = (visitor.cell, visitor.aim(), visitor.heading);
        let first_side = if visitor.rng.random() { 1 } else { -1 };
        // These are the turns from the visitor's heading to the cells where a partner may be.
        let ahead: &[i32] = &[0];
        let diagonals: &[i32] = &[first_side, -first_side];
        let swaps = [
            (ahead, Partner::Oncoming),
            (diagonals, Partner::Oncoming),
            (diagonals, Partner::Crossing),
            (ahead, Partner::Crossing),
        ];
        for (swap_index, (sides, partner)) in swaps.into_iter().enumerate() {
            let has_partner = |&direction: &Direction| {
                let Some(other) = self.swap_partner(visitor_index, direction) else { return false };
                let other = &self.visitors[other];
                let eighths = heading.eighths_from(other.heading);
                // Someone who crosses on the diagonal must gain by the swap too.
                let crosses = eighths == QUARTER_TURN
                    && (direction == heading
                        || other.heading.eighths_from(direction) > QUARTER_TURN);
                let has_right_heading = match partner {
                    Partner::Oncoming => eighths > QUARTER_TURN,
                    Partner::Crossing => crosses,
                };
                let has_paid_for_last_move = other.movement_points >= 0.0;
                !other.is_standing()
                    && has_paid_for_last_move
                    && has_right_heading
                    && self.map.sees(cell + direction.offset(), aim)
            };
            let found = sides.iter().map(|&side| heading.turned(side)).find(has_partner);
            let visitor = &mut self.visitors[visitor_index];
            if let Some(direction) = found
                && visitor.rng.random_bool(visitor.agility)
            {
                self.counters.moves.swaps[swap_index] += 1;
                self.move_or_swap(visitor_index, direction);
                return true;
            }
        }
        false
    }

    /// Lets a visitor who is out of patience force a swap towards the aim. If the cell there is
    /// free, they just step onto it. If the other person stands, the visitor first plans a detour.
    /// Returns whether the visitor moved.
    pub(super) fn try_squeeze(&mut self, visitor_index: usize) -> bool {
        let visitor = &self.visitors[visitor_index];
        let blocked_seconds = visitor.blocked_since.map_or(0.0, |tick| self.seconds_since(tick));
        let patience_used = blocked_seconds / self.rules.patience;
        let direction = Direction::towards(visitor.aim() - visitor.cell);
        let next = visitor.cell + direction.offset();
        if patience_used < 1.0 || !self.is_clear_from_last_row(visitor_index, next) {
            return false;
        } else if !self.is_free(next) {
            let Some(other) = self.swap_partner(visitor_index, direction) else { return false };
            let other = &self.visitors[other];
            if other.is_standing() && !visitor.has_detoured {
                self.plan_detour(visitor_index);
                return false;
            }
            let goes_same_way = !other.is_standing()
                && Direction::towards(other.aim() - other.cell).eighths_from(direction)
                    < QUARTER_TURN;
            if goes_same_way && patience_used < LAST_RESORT {
                return false;
            }
            self.counters.moves.squeezes += 1;
        }
        self.move_or_swap(visitor_index, direction);
        true
    }

    /// The visitor on the next cell, if the two may swap. The other one must not have moved in this
    /// tick, and must not be waiting for the same escalator or stairs.
    fn swap_partner(&self, visitor_index: usize, direction: Direction) -> Option<usize> {
        let visitor = &self.visitors[visitor_index];
        let other_index = self.occupant(visitor.cell + direction.offset())?;
        if !self.map.tiles[visitor.cell].allows(direction) {
            return None;
        }
        let other = &self.visitors[other_index];
        let jumps_queue =
            visitor.ride.is_some() && visitor.ride == other.ride && other.waiting_since.is_some();
        let cuts_no_corner = self.is_clear_from_last_row(visitor_index, other.cell)
            && self.is_clear_from_last_row(other_index, visitor.cell);
        let other_may_move = other.moved_at != self.tick && !other.has_arrived;
        (cuts_no_corner && other_may_move && !jumps_queue).then_some(other_index)
    }
}
