//! What the engine asks of a motion model. `docs/models.md` describes each.

mod contact;
mod guard;
pub(crate) mod half_planes;
mod lattice;
mod learned;
mod models;
mod orca;
mod reynolds;
mod sensor;
mod social_force;
mod view;

use flaneur_base::Vec2;
use flaneur_learn::Rng;
use flaneur_tracks::Arrival;
use rand::RngExt;
use serde::Serialize;

pub use learned::Learned;
pub use models::{Model, Models};
pub use orca::Orca;
pub use reynolds::Reynolds;
pub use sensor::{Sensor, SensorRules};
pub use social_force::SocialForce;
pub(crate) use view::SIGHT;
pub use view::{Peer, View};

/// Gives agents their next velocity.
pub trait Motion: Sync {
    /// What the model keeps for each agent.
    type Mind: Send;
    /// Working memory, one for each thread. It must not carry anything from call to call.
    type Scratch: Default + Send;

    /// In seconds.
    fn step(&self) -> f64 {
        0.4
    }

    /// Whether an agent decides once in a step, and not in every tick.
    fn decides_by_step(&self, _mind: &Self::Mind) -> bool {
        false
    }

    fn enter(&self, arrival: &Arrival, rng: &mut Rng) -> Self::Mind;

    /// The wish until the next decision.
    fn decide(
        &self,
        view: &View,
        mind: &mut Self::Mind,
        rng: &mut Rng,
        scratch: &mut Self::Scratch,
    ) -> Vec2;

    /// The velocity for the next tick.
    fn guard(&self, _: &View, _: &Self::Mind, wish: Vec2, _: &mut Self::Scratch) -> Vec2 {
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

/// For the models without a library. Entering at rest says nothing of someone's pace.
fn pace_of(arrival: &Arrival, rng: &mut Rng) -> f64 {
    let speed = arrival.velocity.length();
    if speed < 0.1 { rng.random_range(1.1..1.6) } else { speed.max(0.5) }
}
