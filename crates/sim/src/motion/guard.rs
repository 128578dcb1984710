//! Keeps learned agents from walking into each other, which samples alone do not.

use flaneur_base::Vec2;

use super::contact::without_overlap;
use crate::{Peer, View};

/// Two aims with a cosine above this go the same way; below minus this, opposite ways.
const ALIGNED: f64 = 0.3;

/// The guard's numbers, in metres and seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Guard {
    /// Behind someone going the same way, the speed is at most `(distance - gap) / time_gap` ...
    pub gap: f64,
    pub time_gap: f64,
    /// ... if they are less than this far to the side ...
    pub lane: f64,
    /// ... but never below this, so that a ring of followers cannot lock.
    pub creep: f64,
    /// Centres are kept this far apart.
    pub body: f64,
    /// The speed of the sidestep from someone oncoming, and the distance at which it begins.
    pub sidestep: f64,
    pub sidestep_range: f64,
}

impl Guard {
    /// Fitted together with the default method.
    pub const DEFAULT: Self = Self {
        gap: 0.42,
        time_gap: 0.21,
        lane: 0.24,
        creep: 0.12,
        body: 0.28,
        sidestep: 0.7,
        sidestep_range: 0.7,
    };

    /// `near` is working memory.
    pub(crate) fn apply(&self, view: &View, wish: Vec2, near: &mut Vec<(Vec2, Peer)>) -> Vec2 {
        let (aim, mut speed) = (view.me().aim, wish.length());
        let mut heading = wish.normalize_or(aim);
        if view.is_in_a_knot(3) {
            // If all in a knot go round it on one side, it turns and comes apart.
            heading = (0.3 * heading + aim.perp() * view.hand).normalize_or(aim);
            speed = speed.max(self.sidestep);
        }
        let reach = (self.gap + speed * self.time_gap).max(self.body + 2.0 * speed * view.tick);
        near.clear();
        view.others(reach.max(self.sidestep_range), |offset, other| near.push((offset, *other)));

        let (mut limit, mut sidestep) = (speed, 0.0);
        for &(offset, other) in near.iter() {
            let (distance, alignment) = (offset.length(), aim.dot(other.aim));
            // Of two who converge, only one is behind: this test gives each the other answer.
            let leads = alignment > ALIGNED && offset.dot(aim + other.aim) > 0.0;
            if leads && offset.dot(heading) > 0.0 && heading.perp_dot(offset).abs() < self.lane {
                limit = limit.min(((distance - self.gap) / self.time_gap).max(self.creep));
            }
            let lateral = (aim - other.aim).normalize_or_zero().perp_dot(offset);
            if alignment < -ALIGNED && offset.dot(aim) > 0.0 && lateral.abs() < 1.5 * self.body {
                let urgency = (1.0 - distance / self.sidestep_range).max(0.0);
                sidestep += view.side_away_from(lateral) * urgency;
            }
        }
        let velocity =
            heading * limit + aim.perp() * self.sidestep * f64::clamp(sidestep, -1.0, 1.0);
        without_overlap(velocity, near, self.body, view.tick)
    }
}
