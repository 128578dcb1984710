//! The social-force rule, for shops and squares: step towards the aim, and avoid other people's
//! comfort zones.
//!
//! A visitor's *aim* is their next waypoint, and their *pace* is their desired speed. Their
//! *comfort zone* is the space round them that others prefer not to enter.

use std::sync::LazyLock;

use rand::RngExt;

use super::choice::{MoveChoice, NEAR_AIM};
use crate::cells::{Cell, Direction, distance, within};
use crate::state::GridState;

/// A comfort zone ends this many cells from its owner.
pub const COMFORT_REACH: i32 = 3;
const ZONE_SIDE: usize = 2 * COMFORT_REACH as usize + 1;
/// A comfort zone is a Gaussian that is centred this many cells ahead of its owner.
const CENTRE_AHEAD: f32 = 0.8;
/// Its standard deviations along and across the owner's heading, in cells.
const DEVIATION_ALONG: f32 = 1.5;
const DEVIATION_ACROSS: f32 = 1.0;
/// Nobody gets tired in fewer actions than this.
const FEWEST_TIRING_ACTIONS: f32 = 4.0;
/// The largest random term that breaks ties between directions.
const TIE_NOISE: f32 = 0.02;
/// A step must bring the aim nearer by more than this share of its length, unless the step leads
/// round someone who is in the way.
const LEAST_PROGRESS: f32 = 0.1;
/// Directions count in eighths of a turn.
const QUARTER_TURN: i32 = 2;

/// For each of the eight headings, the discomfort round a person, row by row from the bottom.
pub fn comfort_zones() -> &'static [[f32; ZONE_SIDE * ZONE_SIDE]; 8] {
    static ZONES: LazyLock<[[f32; ZONE_SIDE * ZONE_SIDE]; 8]> = LazyLock::new(|| {
        Direction::ALL.map(|heading| {
            let ahead = heading.offset().as_vec2().normalize();
            std::array::from_fn(|cell_index| {
                let column = cell_index % ZONE_SIDE;
                let row = cell_index / ZONE_SIDE;
                let cell = Cell::new(column as i32, row as i32);
                // The person is in the middle of the zone.
                let offset = (cell - COMFORT_REACH).as_vec2();
                let along = (offset.dot(ahead) - CENTRE_AHEAD) / DEVIATION_ALONG;
                let across = offset.perp_dot(ahead) / DEVIATION_ACROSS;
                (-0.5 * (along.powi(2) + across.powi(2))).exp()
            })
        })
    });
    &ZONES
}

impl GridState {
    /// Compares the five directions that point most nearly at the aim, and chooses the best balance
    /// of progress and discomfort. A visitor who faces away from the aim turns first. It also
    /// counts the steps of tired visitors.
    pub(super) fn choose_by_comfort(&mut self, visitor_index: usize) -> MoveChoice {
        let noise: f32 = self.visitors[visitor_index].rng.random_range(-TIE_NOISE..TIE_NOISE);
        let visitor = &self.visitors[visitor_index];
        let (cell, aim, heading) = (visitor.cell, visitor.aim(), visitor.heading);
        let towards_aim = Direction::towards(aim - cell);
        let aim_distance = distance(cell, aim);
        if heading.eighths_from(towards_aim) > QUARTER_TURN {
            let turn_sign = heading.turn_to(towards_aim).signum();
            return MoveChoice::Turn(heading.turned(QUARTER_TURN * turn_sign));
        }
        // A visitor is tired when they have taken too many actions for the distance to this aim.
        let is_tired = visitor.actions_for_aim
            > FEWEST_TIRING_ACTIONS + self.rules.tiredness as f32 * visitor.aim_distance;
        let is_blocked = visitor.blocked_since.is_some();
        let is_held_up = visitor.speed < visitor.pace && !is_tired;
        // A visitor who is tired, or nearly at the aim, ignores the comfort zones.
        let comfort_weight =
            if is_tired || aim_distance <= NEAR_AIM { 0.0 } else { self.rules.comfort as f32 };
        let directions = [-2, -1, 0, 1, 2].map(|turn| towards_aim.turned(turn));
        let discomfort = if comfort_weight > 0.0 {
            self.discomfort(visitor_index, directions)
        } else {
            [0.0; 5]
        };
        let mut options: [(f32, Direction); 5] = std::array::from_fn(|option| {
            let direction = directions[option];
            let next = cell + direction.offset();
            let progress = (aim_distance - distance(next, aim)) / direction.length();
            let gets_round = || is_blocked && self.is_free(next + towards_aim.offset());
            let is_possible = heading.eighths_from(direction) <= QUARTER_TURN
                && self.map.tiles[cell].allows(direction)
                && self.is_free(next)
                && (progress > LEAST_PROGRESS || gets_round());
            if !is_possible {
                return (f32::NEG_INFINITY, direction);
            }
            // A visitor who is held up prefers a faster direction. Otherwise nobody would overtake.
            let speed_share = if is_held_up {
                self.possible_speed_towards(visitor_index, direction) / visitor.pace
            } else {
                1.0
            };
            let score = speed_share * speed_share * progress - comfort_weight * discomfort[option]
                + noise * option as f32;
            (score, direction)
        });
        options.sort_unstable_by(|(a, _), (b, _)| b.total_cmp(a));
        let best = options
            .into_iter()
            .take_while(|(score, _)| score.is_finite())
            .find(|(_, direction)| self.map.sees(cell + direction.offset(), aim));
        let Some((_, direction)) = best else { return MoveChoice::Blocked(towards_aim) };
        self.counters.moves.tired_steps += u64::from(is_tired);
        MoveChoice::Step { direction, heading: direction }
    }

    /// For the next cell in each direction, the sum of the comfort zones of all people in sight.
    fn discomfort(&self, visitor_index: usize, directions: [Direction; 5]) -> [f32; 5] {
        let cell = self.visitors[visitor_index].cell;
        let zones = comfort_zones();
        let mut sums = [0.0; 5];
        for there in within(cell - COMFORT_REACH, cell + COMFORT_REACH + 1) {
            let Some(other) = self.occupant(there) else { continue };
            if other == visitor_index || !self.map.sees(cell, there) {
                continue;
            }
            let zone = &zones[usize::from(self.visitors[other].heading.0)];
            for (sum, direction) in sums.iter_mut().zip(directions) {
                let offset = cell + direction.offset() - there;
                if offset.abs().max_element() <= COMFORT_REACH {
                    let in_zone = (offset + COMFORT_REACH).as_usizevec2();
                    *sum += zone[in_zone.y * ZONE_SIDE + in_zone.x];
                }
            }
        }
        sums
    }
}
