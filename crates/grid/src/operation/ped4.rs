//! Ped-4 (Blue and Adler 2000), for corridors: face one of four ways, choose a lane, step forward.

use rand::RngExt;

use super::Action;
use super::lanes::{Ahead, Lane};
use crate::cells::Way;
use crate::world::World;

/// In cells.
const LOOK_AHEAD: i32 = 8;
/// These are worth so many free cells: brushing along a wall, and the aim at 45°.
const WALL: f32 = 1.0;
const PULL: f32 = 5.0;

impl World<'_> {
    /// None if walls leave no lane.
    pub(super) fn ped4(&mut self, who: usize) -> Option<Action> {
        let own = &mut self.visitors[who];
        let whims = [(); 3].map(|()| 0.5 * own.rng.random::<f32>());
        let (cell, aim, slope) =
            (own.cell, own.aim(), self.rules.turn_angle.to_radians().tan() as f32);
        let offset =
            |way: Way| [way, way.turned(2)].map(|axis| (aim - cell).dot(axis.step()) as f32);
        let is_on_course = |[along, aside]: [f32; 2]| aside.abs() <= slope * along;
        let keeps_way = !own.way.is_diagonal() && is_on_course(offset(own.way));
        let way = if keeps_way { own.way } else { Way::square_towards(aim - cell) };
        let ([along, aside], tile) = (offset(way), &self.map.tiles[cell]);

        // From right to left. The outer two only crowd their neighbours.
        let lanes = [-2, -1, 0, 1, 2].map(|side: i32| {
            match side == 0 || tile.allows(way.turned(side.signum())) {
                true => self.lane(cell + way.step() + side * way.turned(2).step(), way, LOOK_AHEAD),
                false => Lane(0, Ahead::Wall),
            }
        });
        let free = |Lane(gap, ahead): Lane| match ahead {
            Ahead::Wall if gap as f32 >= along => LOOK_AHEAD as f32,
            Ahead::Oncoming => 0.5 * gap as f32 - self.rules.wariness as f32,
            _ => gap as f32,
        };
        let mut options = [-1, 0, 1].map(|side: i32| {
            let at = (side + 2) as usize;
            let beside =
                [lanes[at - 1], lanes[at + 1]].into_iter().filter(|own| own.1 != Ahead::Wall);
            let gap = beside
                .map(|own| free(own) + self.rules.shoulder as f32 + 1.0)
                .fold(free(lanes[at]), f32::min);
            let tucks_in = lanes[2].1 == Ahead::Oncoming && lanes[at].1 == Ahead::Leader;
            let is_at_wall = self.map.tiles[cell + way.turned(side).step()].clearance == 1;
            let bonuses = [
                (side == 0, self.rules.lane_keeping as f32),
                (tucks_in, self.rules.tucking as f32),
                (is_at_wall, -WALL),
            ];
            let bonus: f32 = bonuses.iter().filter(|own| own.0).map(|own| own.1).sum();
            let pull = PULL * side as f32 * (aside / along).clamp(-1.0, 1.0);
            (gap + bonus + pull + whims[at - 1], side)
        });
        options.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));

        let mut action = None;
        for (_, side) in options {
            let step = way.turned(side);
            let strays = side as f32 * aside <= 0.0
                && side != 0
                && !is_on_course([along - 1.0, aside - side as f32]);
            if strays || !tile.allows(step) || !self.map.sees(cell + step.step(), aim) {
                continue;
            } else if self.is_free(cell + step.step()) {
                return Some(Action::Step(step, way));
            }
            action = Some(Action::Blocked(way));
            // The best lane is one's own, and the leader will move on.
            if side == 0
                && lanes[2].1 == Ahead::Leader
                && self.visitors[who].blocked_since.is_none()
            {
                break;
            }
        }
        action
    }
}
