//! Servers who share one queue.

use flaneur_base::{Spread, Vec2};

#[derive(Debug, Clone)]
pub struct Service {
    pub name: String,
    /// Where a customer stands to be served.
    pub servers: Vec<Vec2>,
    /// Where they queue, from the head on. There is at least one place.
    pub queue: Vec<Vec2>,
    pub time: Spread,
}
