//! One visitor's turn: earning movement points, and spending them as a rule chooses.

use super::choice::{MoveChoice, NEAR_AIM};
use crate::cells::distance;
use crate::map::Rule;
use crate::state::GridState;

/// The most movement points that a visitor can save up.
const MOST_POINTS: f32 = 1.99;
/// The movement points that a turn on the spot costs.
const TURN_COST: f32 = 0.5;

impl GridState {
    /// Adds this tick's movement points. Returns whether the visitor has a whole point to spend,
    /// and has not moved yet in this tick.
    pub fn earn_points(&mut self, index: usize) -> bool {
        if self.visitors[index].speed < self.visitors[index].pace {
            self.visitors[index].speed = self.possible_speed(index);
        }
        let visitor = &mut self.visitors[index];
        let earned = visitor.speed / self.ticks_per_second as f32;
        visitor.movement_points = (visitor.movement_points + earned).min(MOST_POINTS);
        visitor.movement_points >= 1.0 && visitor.moved_at != self.tick
    }

    /// Asks the rule of the visitor's cell for a move, and makes it.
    pub fn move_towards_aim(&mut self, index: usize) {
        let visitor = &mut self.visitors[index];
        visitor.actions_for_aim += 1.0;
        let here = visitor.cell;
        let keeps_lane =
            self.map.tiles[here].rule == Rule::Ped4 && distance(here, visitor.aim()) > NEAR_AIM;
        let lane_choice = keeps_lane.then(|| self.choose_by_ped4(index)).flatten();
        match lane_choice.unwrap_or_else(|| self.choose_by_comfort(index)) {
            MoveChoice::Step { direction, heading } => {
                if self.is_clear_from_last_row(index, here + direction.offset()) {
                    self.counters.moves.steps += 1;
                    self.counters.moves.lane_changes += u64::from(direction != heading);
                    self.visitors[index].heading = heading;
                    self.move_or_swap(index, direction);
                }
            }
            MoveChoice::Turn(heading) => {
                self.visitors[index].heading = heading;
                self.visitors[index].movement_points -= TURN_COST;
            }
            MoveChoice::Blocked(heading) => {
                self.visitors[index].heading = heading;
                if !self.try_swap(index) && !self.try_squeeze(index) {
                    // A blocked visitor tries again as often as they would otherwise step.
                    let visitor = &mut self.visitors[index];
                    visitor.movement_points = 1.0 - visitor.speed / visitor.pace;
                    visitor.blocked_since.get_or_insert(self.tick);
                }
            }
        }
        self.visitors[index].speed = self.possible_speed(index);
    }
}
