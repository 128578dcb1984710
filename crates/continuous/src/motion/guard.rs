//! Keeps learned agents from walking into each other, because the samples alone do not prevent
//! that.

use flaneur_base::Vec2;
use flaneur_learn::Guard;

use super::contact::without_overlap;
use super::view::{Neighbour, View};

/// Two agents go the same way if the cosine between their directions is above this, and opposite
/// ways if it is below minus this.
const ALIGNED: f64 = 0.3;

/// Slows the `decided` velocity behind someone who leads, adds a sidestep for anyone oncoming, and
/// keeps bodies apart. `neighbours` is working memory.
pub(super) fn apply(
    guard: &Guard,
    view: &View,
    decided: Vec2,
    neighbours: &mut Vec<Neighbour>,
) -> Vec2 {
    let direction = view.me().direction;
    let deadlock = view.deadlock;
    let mut speed = decided.length();
    let mut heading = decided.normalize_or(direction);
    if view.is_in_a_knot(deadlock.guard_knot_size) {
        // A knot is a group of stalled people who want to go opposite ways. If everyone goes round
        // it on the same side, it turns and comes apart.
        let aside = direction.perp() * view.passing_side;
        heading = (deadlock.guard_knot_heading * heading + aside).normalize_or(direction);
        speed = speed.max(guard.sidestep);
    }
    // Nobody further off than this can limit the speed, or be touched within the tick.
    let reach = (guard.gap + speed * guard.time_gap).max(guard.body + 2.0 * speed * view.tick);
    view.gather_neighbours(reach.max(guard.sidestep_range), neighbours);

    let mut speed_limit = speed;
    let mut sidestep = 0.0;
    for &Neighbour { offset, movement: other } in neighbours.iter() {
        let distance = offset.length();
        let alignment = direction.dot(other.direction);
        // Of two agents who converge, this test makes exactly one the leader.
        let leads = alignment > ALIGNED && offset.dot(direction + other.direction) > 0.0;
        if leads && offset.dot(heading) > 0.0 && heading.perp_dot(offset).abs() < guard.lane {
            let following_speed = ((distance - guard.gap) / guard.time_gap).max(guard.creep);
            speed_limit = speed_limit.min(following_speed);
        }
        // How far to the left the other is, seen along the direction in which the two approach.
        let lateral = (direction - other.direction).normalize_or_zero().perp_dot(offset);
        let is_oncoming = alignment < -ALIGNED && offset.dot(direction) > 0.0;
        if is_oncoming && lateral.abs() < deadlock.guard_passing_width * guard.body {
            let urgency = (1.0 - distance / guard.sidestep_range).max(0.0);
            sidestep += view.side_away_from(lateral) * urgency;
        }
    }
    let aside = direction.perp() * guard.sidestep * f64::clamp(sidestep, -1.0, 1.0);
    without_overlap(heading * speed_limit + aside, neighbours, guard.body, view.tick)
}
