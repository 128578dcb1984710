//! What the engine asks of a motion model.

mod guard;
mod learned;
mod reynolds;

use flaneur_base::Vec2;
use flaneur_learn::Rng;
use flaneur_perception::Surroundings;
use flaneur_tracks::Arrival;
use serde::Serialize;

pub use guard::Guard;
pub use learned::Learned;
pub use reynolds::Reynolds;

/// Gives agents their next velocity.
pub trait Motion: Sync {
    /// What the model keeps for each agent.
    type Mind: Send;
    /// Working memory, one for each thread. It must not carry anything from call to call.
    type Scratch: Default + Send;

    /// Seconds between two decisions of one agent.
    fn step(&self) -> f64;

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Self::Mind;

    /// The wish for the next step.
    fn decide(
        &self,
        view: &View,
        mind: &mut Self::Mind,
        rng: &mut Rng,
        scratch: &mut Self::Scratch,
    ) -> Vec2;

    /// The velocity for the next tick.
    fn guard(&self, _view: &View, wish: Vec2, _scratch: &mut Self::Scratch) -> Vec2 {
        wish
    }

    fn tally(_mind: &Self::Mind) -> Tally {
        Tally::default()
    }
}

/// How often a library was asked, and how often it had nothing near.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    pub queries: u64,
    pub far_queries: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.queries += other.queries;
        self.far_queries += other.far_queries;
    }
}

/// What an agent is doing at this very tick.
#[derive(Debug, Clone, Copy)]
pub struct Peer {
    pub velocity: Vec2,
    /// The unit vector towards its target.
    pub aim: Vec2,
    /// The length of its way to the goal.
    pub remaining: f64,
}

/// The frozen crowd, as one agent sees it.
#[derive(Debug, Clone, Copy)]
pub struct View<'a> {
    pub surroundings: Surroundings<'a>,
    /// In the crowd's order.
    pub peers: &'a [Peer],
    pub tick: f64,
    /// Seconds since the agent last came nearer to its goal.
    pub stalled: f64,
    /// The side that everyone steps to in an exact tie: 1 for left, -1 for right. The seed sets it.
    pub hand: f64,
}

impl View<'_> {
    pub fn position(&self) -> Vec2 {
        self.surroundings.crowd.bodies()[self.surroundings.me].position
    }

    pub fn me(&self) -> Peer {
        self.peers[self.surroundings.me]
    }

    /// Calls `visit` with the offset of everyone within `radius` who is not behind a wall.
    #[inline]
    pub fn others(&self, radius: f64, mut visit: impl FnMut(Vec2, &Peer)) {
        let (Surroundings { floor, crowd, me, .. }, here) = (self.surroundings, self.position());
        let mut open = None;
        crowd.near(here, radius, |index, other| {
            let offset = other.position - here;
            let mut is_in_the_open = || {
                offset.length_squared()
                    < *open.get_or_insert_with(|| floor.clearance(here, radius).powi(2))
            };
            if index != me && (is_in_the_open() || floor.sees(here, other.position)) {
                visit(offset, &self.peers[index]);
            }
        });
    }

    /// The side to step to, 1 for left, from someone who is `lateral` metres to the left.
    pub fn side_away_from(&self, lateral: f64) -> f64 {
        if lateral.abs() < 1e-3 { self.hand } else { -lateral.signum() }
    }
}
