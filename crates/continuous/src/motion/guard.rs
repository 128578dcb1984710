//! Keeps learned agents from walking into each other, because the samples alone do not prevent
//! that.

use flaneur_base::Vec2;
use flaneur_learn::Guard;

use super::contact::without_overlap;
use super::following::Following;
use super::passage::single_file_speed;
use super::view::{ALIGNED, Neighbour, View};

/// Slows the `decided` velocity behind someone who leads, adds a sidestep for anyone oncoming, and
/// keeps bodies apart. `single_file` says how far the agent walks in single file, from 0 to 1.
/// `neighbours` is working memory.
pub(super) fn apply(
    guard: &Guard,
    view: &View,
    decided: Vec2,
    single_file: f64,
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
    let Guard { gap, time_gap, anticipation, lane, creep, .. } = *guard;
    let in_crowd = Following { gap, time_gap, anticipation, lane, creep };
    let reach = in_crowd.reach(speed).max(guard.body + 2.0 * speed * view.tick);
    view.gather_neighbours(reach.max(guard.sidestep_range).max(guard.elbow_room), neighbours);

    speed = speed.min(in_crowd.speed_limit(view, heading, neighbours));
    if single_file > 0.0 {
        speed -= single_file * (speed - single_file_speed(view)).max(0.0);
    }
    let (mut sidestep, mut elbowing) = (0.0, Vec2::ZERO);
    for &Neighbour { offset, movement: other } in neighbours.iter() {
        let distance = offset.length();
        let alignment = direction.dot(other.direction);
        if distance < guard.elbow_room {
            elbowing -= offset / distance.max(1e-9) * (1.0 - distance / guard.elbow_room);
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
    // People make room for those beside and ahead of them, but are not pushed on from behind.
    let elbowing = guard.elbow_speed * (elbowing - direction * direction.dot(elbowing).max(0.0));
    let velocity = off_walls(heading * speed + aside + elbowing, view, guard.wall_distance);
    without_overlap(velocity, neighbours, guard.body, view.tick)
}

/// Takes from a velocity what would bring the agent nearer to a wall than `distance`. It keeps less
/// where its target lies nearer to a wall, so that it can enter a narrow gap.
fn off_walls(mut velocity: Vec2, view: &View, distance: f64) -> Vec2 {
    let reach = distance + velocity.length() * view.tick;
    if view.wall_clearance < reach {
        let target = view.surroundings.aim.target;
        let at_target = view.walls.iter().map(|wall| wall.distance_squared(target));
        let distance = at_target.fold(distance * distance, f64::min).sqrt();
        for offset in view.walls_within(reach) {
            let (towards, gap) = offset.normalize_and_length();
            let allowed = (gap - distance).max(0.0) / view.tick;
            velocity -= towards * (velocity.dot(towards) - allowed).max(0.0);
        }
    }
    velocity
}
