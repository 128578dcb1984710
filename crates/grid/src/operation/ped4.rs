//! Ped-4 (Blue and Adler 2000), the rule for corridors: face one of four directions, choose a lane,
//! and step forward.
//!
//! A visitor's *aim* is their next waypoint. A `side` is -1 for the lane to the right, 0 for the
//! visitor's own lane and 1 for the lane to the left.

use rand::RngExt;

use super::choice::MoveChoice;
use super::lanes::{Ahead, Lane};
use crate::cells::{Cell, Direction};
use crate::state::GridState;

/// How many cells a visitor looks ahead.
const LOOK_AHEAD: i32 = 8;
/// Lanes are scored in free cells. This is the cost of a lane along a wall.
const WALL_COST: f32 = 1.0;
/// This is the bonus of the lane on the aim's side, when the aim lies at 45° or more.
const AIM_BONUS: f32 = 5.0;
/// Up to this much is added to each lane's score at random, to break ties.
const TIE_NOISE: f32 = 0.5;

/// Where the aim lies for a visitor with some heading, in cells.
#[derive(Clone, Copy)]
struct AimOffset {
    forward: f32,
    left: f32,
}

impl AimOffset {
    fn new(to_aim: Cell, heading: Direction) -> Self {
        let along = |axis: Direction| to_aim.dot(axis.offset()) as f32;
        Self { forward: along(heading), left: along(heading.turned(2)) }
    }
}

impl GridState {
    /// Chooses a step into the best of three lanes. Returns `None` if walls leave no lane.
    pub(super) fn choose_by_ped4(&mut self, visitor_index: usize) -> Option<MoveChoice> {
        let visitor = &mut self.visitors[visitor_index];
        let noise = [(); 3].map(|()| TIE_NOISE * visitor.rng.random::<f32>());
        let (cell, aim) = (visitor.cell, visitor.aim());
        let is_blocked = visitor.blocked_since.is_some();
        // A visitor is on course while the aim lies within `turn_angle` of their heading.
        let turn_slope = self.rules.turn_angle.to_radians().tan() as f32;
        let is_on_course = |offset: AimOffset| offset.left.abs() <= turn_slope * offset.forward;
        let keeps_heading = !visitor.heading.is_diagonal()
            && is_on_course(AimOffset::new(aim - cell, visitor.heading));
        let heading =
            if keeps_heading { visitor.heading } else { Direction::orthogonal_towards(aim - cell) };
        let to_aim = AimOffset::new(aim - cell, heading);
        let tile = &self.map.tiles[cell];
        let one_lane_left = heading.turned(2).offset();

        // The lanes go from right to left. The visitor cannot step into the outer two, but people
        // in them lower the scores of the lanes next to them.
        let lanes = [-2, -1, 0, 1, 2].map(|side: i32| {
            if side == 0 || tile.allows(heading.turned(side.signum())) {
                let first = cell + heading.offset() + side * one_lane_left;
                self.scan_lane(first, heading, LOOK_AHEAD)
            } else {
                Lane { free_cells: 0, ahead: Ahead::Wall }
            }
        });
        let mut scored_sides = [-1, 0, 1].map(|side: i32| {
            let score = self.lane_score(cell, heading, to_aim, &lanes, side);
            (score + noise[(side + 1) as usize], side)
        });
        scored_sides.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));

        let [_, _, current_lane, _, _] = lanes;
        let mut choice = None;
        for (_, side) in scored_sides {
            let direction = heading.turned(side);
            let next = cell + direction.offset();
            let to_aim_after_step =
                AimOffset { forward: to_aim.forward - 1.0, left: to_aim.left - side as f32 };
            // A change of lane away from the aim is allowed only if the visitor stays on course.
            let leads_away = side != 0 && side as f32 * to_aim.left <= 0.0;
            let strays = leads_away && !is_on_course(to_aim_after_step);
            if strays || !tile.allows(direction) || !self.map.sees(next, aim) {
                continue;
            } else if self.is_free(next) {
                return Some(MoveChoice::Step { direction, heading });
            }
            choice = Some(MoveChoice::Blocked(heading));
            // The visitor's own lane is the best one, so they wait for the person ahead to move on.
            if side == 0 && current_lane.ahead == Ahead::Leader && !is_blocked {
                break;
            }
        }
        choice
    }

    /// How good the lane on one `side` is, in free cells. `lanes` go from right to left.
    fn lane_score(
        &self,
        cell: Cell,
        heading: Direction,
        to_aim: AimOffset,
        lanes: &[Lane; 5],
        side: i32,
    ) -> f32 {
        let lane_at = |side: i32| lanes[(side + 2) as usize];
        let room_in = |lane: Lane| match lane.ahead {
            // A wall beyond the aim is not in the way.
            Ahead::Wall if lane.free_cells as f32 >= to_aim.forward => LOOK_AHEAD as f32,
            // Someone oncoming halves the free cells, and `wariness` cells are then subtracted.
            Ahead::Oncoming => 0.5 * lane.free_cells as f32 - self.rules.wariness as f32,
            _ => lane.free_cells as f32,
        };
        // People in the two neighbouring lanes limit the room too, but count as farther away.
        let room = [lane_at(side - 1), lane_at(side + 1)]
            .into_iter()
            .filter(|neighbour| neighbour.ahead != Ahead::Wall)
            .map(|neighbour| room_in(neighbour) + self.rules.shoulder as f32 + 1.0)
            .fold(room_in(lane_at(side)), f32::min);
        // A visitor who meets someone likes to step in behind a person who goes their way.
        let tucks_in = lane_at(0).ahead == Ahead::Oncoming && lane_at(side).ahead == Ahead::Leader;
        let is_at_wall = self.map.tiles[cell + heading.turned(side).offset()].is_beside_wall();
        let mut bonus = 0.0_f32;
        if side == 0 {
            bonus += self.rules.lane_keeping as f32;
        }
        if tucks_in {
            bonus += self.rules.tucking as f32;
        }
        if is_at_wall {
            bonus -= WALL_COST;
        }
        let aim_slope = (to_aim.left / to_aim.forward).clamp(-1.0, 1.0);
        let aim_bonus = AIM_BONUS * side as f32 * aim_slope;
        room + bonus + aim_bonus
    }
}
