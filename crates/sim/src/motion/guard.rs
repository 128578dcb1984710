//! Keeps learned agents from walking into each other, which samples alone do not.

use flaneur_base::Vec2;
use flaneur_learn::Guard;

use super::contact::without_overlap;
use crate::{Peer, View};

/// Two aims with a cosine above this go the same way; below minus this, opposite ways.
const ALIGNED: f64 = 0.3;

/// `near` is working memory.
pub(super) fn apply(guard: &Guard, view: &View, wish: Vec2, near: &mut Vec<(Vec2, Peer)>) -> Vec2 {
    let (aim, mut speed) = (view.me().aim, wish.length());
    let mut heading = wish.normalize_or(aim);
    if view.is_in_a_knot(3) {
        // If all in a knot go round it on one side, it turns and comes apart.
        heading = (0.3 * heading + aim.perp() * view.hand).normalize_or(aim);
        speed = speed.max(guard.sidestep);
    }
    let reach = (guard.gap + speed * guard.time_gap).max(guard.body + 2.0 * speed * view.tick);
    near.clear();
    view.others(reach.max(guard.sidestep_range), |offset, other| near.push((offset, *other)));

    let (mut limit, mut sidestep) = (speed, 0.0);
    for &(offset, other) in near.iter() {
        let (distance, alignment) = (offset.length(), aim.dot(other.aim));
        // Of two who converge, only one is behind: this test gives each the other answer.
        let leads = alignment > ALIGNED && offset.dot(aim + other.aim) > 0.0;
        if leads && offset.dot(heading) > 0.0 && heading.perp_dot(offset).abs() < guard.lane {
            limit = limit.min(((distance - guard.gap) / guard.time_gap).max(guard.creep));
        }
        let lateral = (aim - other.aim).normalize_or_zero().perp_dot(offset);
        if alignment < -ALIGNED && offset.dot(aim) > 0.0 && lateral.abs() < 1.5 * guard.body {
            let urgency = (1.0 - distance / guard.sidestep_range).max(0.0);
            sidestep += view.side_away_from(lateral) * urgency;
        }
    }
    let velocity = heading * limit + aim.perp() * guard.sidestep * f64::clamp(sidestep, -1.0, 1.0);
    without_overlap(velocity, near, guard.body, view.tick)
}
