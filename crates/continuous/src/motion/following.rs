//! Keeps a time gap behind someone who goes the same way. This is what makes a denser crowd slower,
//! and gives a door its capacity.

use flaneur_base::Vec2;

use super::view::{Neighbour, View};

/// In metres and seconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Following {
    /// Behind a leader, the speed is at most `(distance - gap) / time_gap`.
    pub gap: f64,
    pub time_gap: f64,
    /// This share of the speed of the leader is added to that limit.
    pub anticipation: f64,
    /// Someone leads only if they are less than this far to the side.
    pub lane: f64,
    /// The limit is never below this speed, so that people who follow each other in a circle cannot
    /// deadlock.
    pub creep: f64,
}

impl Following {
    /// Nobody further off than this many metres can limit a `speed`.
    pub fn reach(&self, speed: f64) -> f64 {
        self.gap + speed * self.time_gap
    }

    /// The highest speed along the unit vector `heading`. It is infinite if nobody leads.
    pub fn speed_limit(&self, view: &View, heading: Vec2, neighbours: &[Neighbour]) -> f64 {
        let leads = |neighbour: &&Neighbour| {
            neighbour.offset.dot(heading) > 0.0
                && heading.perp_dot(neighbour.offset).abs() < self.lane
                && view.is_led_by(neighbour)
        };
        let limit_behind = |leader: &Neighbour| {
            (leader.offset.length() - self.gap) / self.time_gap
                + self.anticipation * leader.movement.velocity.dot(heading).max(0.0)
        };
        neighbours
            .iter()
            .filter(leads)
            .map(limit_behind)
            .fold(f64::INFINITY, f64::min)
            .max(self.creep)
    }
}
