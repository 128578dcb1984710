//! One visitor's turn: earning movement points, and spending them as a rule chooses.
//!
//! A *movement point* pays for a move to the next cell. A visitor's *aim* is their next waypoint,
//! and their *pace* is their desired speed.

use super::choice::{MoveChoice, NEAR_AIM};
use crate::cells::distance;
use crate::map::Rule;
use crate::state::GridState;

/// The most movement points that a visitor can save up.
const MOST_POINTS: f32 = 1.99;
/// The movement points that a turn on the spot costs.
const TURN_COST: f32 = 0.5;

impl GridState {
    /// Updates the speed of a visitor who is slowed down, and adds this tick's movement points.
    /// Returns whether the visitor has a whole point to spend, and has not moved yet in this tick.
    pub fn earn_movement_points(&mut self, visitor_index: usize) -> bool {
        if self.visitors[visitor_index].speed < self.visitors[visitor_index].pace {
            self.visitors[visitor_index].speed = self.possible_speed(visitor_index);
        }
        let visitor = &mut self.visitors[visitor_index];
        let earned = visitor.speed / self.ticks_per_second as f32;
        visitor.movement_points = (visitor.movement_points + earned).min(MOST_POINTS);
        visitor.movement_points >= 1.0 && visitor.moved_at != self.tick
    }

    /// Asks the rule of the visitor's cell for a move, and makes it. A blocked visitor tries to
    /// swap cells with someone. Afterwards it updates the visitor's speed.
    pub fn move_towards_aim(&mut self, visitor_index: usize) {
        let visitor = &mut self.visitors[visitor_index];
        visitor.actions_for_aim += 1.0;
        let here = visitor.cell;
        // Ped-4 is the rule for corridors, where people walk in lanes.
        let keeps_lane =
            self.map.tiles[here].rule == Rule::Ped4 && distance(here, visitor.aim()) > NEAR_AIM;
        let lane_choice = if keeps_lane { self.choose_by_ped4(visitor_index) } else { None };
        match lane_choice.unwrap_or_else(|| self.choose_by_comfort(visitor_index)) {
            MoveChoice::Step { direction, heading } => {
                // The step waits if the line from the last written position would cut a corner.
                if self.is_clear_from_last_row(visitor_index, here + direction.offset()) {
                    self.counters.moves.steps += 1;
                    self.counters.moves.lane_changes += u64::from(direction != heading);
                    self.visitors[visitor_index].heading = heading;
                    self.move_or_swap(visitor_index, direction);
                }
            }
            MoveChoice::Turn(heading) => {
                self.visitors[visitor_index].heading = heading;
                self.visitors[visitor_index].movement_points -= TURN_COST;
            }
            MoveChoice::Blocked(heading) => {
                self.visitors[visitor_index].heading = heading;
                if !self.try_swap(visitor_index) && !self.try_squeeze(visitor_index) {
                    // At their current speed, these points grow to 1 in the time of one step at
                    // their pace. So a blocked visitor tries again as often as they would step.
                    let visitor = &mut self.visitors[visitor_index];
                    visitor.movement_points = 1.0 - visitor.speed / visitor.pace;
                    visitor.blocked_since.get_or_insert(self.tick);
                }
            }
        }
        self.visitors[visitor_index].speed = self.possible_speed(visitor_index);
    }
}
