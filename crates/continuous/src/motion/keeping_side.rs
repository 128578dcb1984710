//! The habit of passing oncoming people on one side.

use flaneur_base::Vec2;

use super::view::{Neighbour, SIGHT, View};

/// An agent moves to its side for someone oncoming who is between these many metres to that side,
/// and to the other side. Anyone further out on its own side is passed as they come.
const REACH_ON_HABIT_SIDE: f64 = 0.3;
const REACH_ON_OTHER_SIDE: f64 = 0.7;
/// The sideways speed for someone right in front, under the strongest habit, in m/s.
const SIDESTEP_SPEED: f64 = 0.35;

/// The sideways velocity with which an agent keeps to its side of the people who come towards it.
pub(crate) fn sidestep_by_habit(view: &View) -> Vec2 {
    let direction = view.me().direction;
    if view.passing_habit == 0.0 || view.me().is_standing() {
        return Vec2::ZERO;
    }
    let habit_side = direction.perp() * view.passing_habit.signum();
    let mut urgency = 0.0_f64;
    view.for_each_neighbour(SIGHT, |Neighbour { offset, movement }| {
        let is_oncoming = direction.dot(movement.direction) < -view.deadlock.oncoming_cosine;
        let is_in_line =
            (-REACH_ON_OTHER_SIDE..REACH_ON_HABIT_SIDE).contains(&habit_side.dot(offset));
        if is_oncoming && is_in_line && direction.dot(offset) > 0.0 {
            urgency = urgency.max((2.0 - 2.0 * offset.length() / SIGHT).min(1.0));
        }
    });
    habit_side * SIDESTEP_SPEED * view.passing_habit.abs() * urgency
}
