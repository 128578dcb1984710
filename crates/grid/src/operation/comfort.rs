//! The social-force rule, for shops and squares: towards the aim, over the cells that lie least in
//! others' comfort zones.

use std::sync::LazyLock;

use rand::RngExt;

use super::Action;
use crate::cells::{Cell, Way, distance, within};
use crate::world::World;

/// A comfort zone ends so many cells from its owner.
pub const COMFORT_REACH: i32 = 3;
const SIDE: usize = 2 * COMFORT_REACH as usize + 1;
/// In cells: how far ahead of its owner a zone is centred, and its deviations along and across.
const CENTRE: f32 = 0.8;
const DEVIATIONS: [f32; 2] = [1.5, 1.0];
/// Nobody tires over fewer actions.
const LEAST_EFFORT: f32 = 4.0;

/// For each of the eight ways to face, the discomfort round someone, row by row from the bottom.
pub fn comfort_zones() -> &'static [[f32; SIDE * SIDE]; 8] {
    static ZONES: LazyLock<[[f32; SIDE * SIDE]; 8]> = LazyLock::new(|| {
        Way::ALL.map(|way| {
            let ahead = way.step().as_vec2().normalize();
            std::array::from_fn(|index| {
                let offset = (Cell::new((index % SIDE) as i32, (index / SIDE) as i32)
                    - COMFORT_REACH)
                    .as_vec2();
                let [along, across] = [offset.dot(ahead) - CENTRE, offset.perp_dot(ahead)];
                (-0.5 * ((along / DEVIATIONS[0]).powi(2) + (across / DEVIATIONS[1]).powi(2))).exp()
            })
        })
    });
    &ZONES
}

impl World<'_> {
    pub(super) fn seek_comfort(&mut self, who: usize) -> Action {
        let own = &mut self.visitors[who];
        let (cell, aim, facing, whim) =
            (own.cell, own.aim(), own.way, own.rng.random_range(-0.02..0.02));
        let is_tired = own.effort > LEAST_EFFORT + self.rules.tiredness as f32 * own.shortest;
        let (direct, apart, is_stuck) =
            (Way::towards(aim - cell), distance(cell, aim), own.blocked_since.is_some());
        let (pace, is_held_up) = (own.pace, own.speed < own.pace && !is_tired);
        if facing.apart(direct) > 2 {
            return Action::Turn(facing.turned(2 * facing.turn_to(direct).signum()));
        }
        // Who is tired, or nearly there, no longer minds the others.
        let minds = if is_tired || apart <= super::CLOSE { 0.0 } else { self.rules.comfort as f32 };
        let ways = [-2, -1, 0, 1, 2].map(|turn| direct.turned(turn));
        let discomfort = if minds > 0.0 { self.discomfort(who, ways) } else { [0.0; 5] };
        let mut options: [(f32, Way); 5] = std::array::from_fn(|own| {
            let gain = (apart - distance(cell + ways[own].step(), aim)) / ways[own].length();
            let opens_way = || is_stuck && self.is_free(cell + ways[own].step() + direct.step());
            let is_open = facing.apart(ways[own]) <= 2
                && self.map.tiles[cell].allows(ways[own])
                && self.is_free(cell + ways[own].step())
                && (gain > 0.1 || opens_way());
            // Otherwise nobody would ever overtake.
            let room =
                if is_held_up && is_open { self.room_towards(who, ways[own]) / pace } else { 1.0 };
            let potential = room * room * gain - minds * discomfort[own] + whim * own as f32;
            (if is_open { potential } else { f32::NEG_INFINITY }, ways[own])
        });
        options.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut open = options.into_iter().take_while(|own| own.0.is_finite());
        let Some((_, way)) = open.find(|own| self.map.sees(cell + own.1.step(), aim)) else {
            return Action::Blocked(direct);
        };
        self.tally.moves.tired_steps += u64::from(is_tired);
        Action::Step(way, way)
    }

    /// The sum of the zones of those in sight, on the next cell in each way.
    fn discomfort(&self, who: usize, ways: [Way; 5]) -> [f32; 5] {
        let (cell, zones, mut sums) = (self.visitors[who].cell, comfort_zones(), [0.0; 5]);
        for there in within(cell - COMFORT_REACH, cell + COMFORT_REACH + 1) {
            let Some(other) = self.occupant(there) else { continue };
            if other == who || !self.map.sees(cell, there) {
                continue;
            }
            let zone = &zones[usize::from(self.visitors[other].way.0)];
            for (sum, way) in sums.iter_mut().zip(ways) {
                let offset = cell + way.step() - there;
                if offset.abs().max_element() <= COMFORT_REACH {
                    let place = (offset + COMFORT_REACH).as_usizevec2();
                    *sum += zone[place.y * SIDE + place.x];
                }
            }
        }
        sums
    }
}
