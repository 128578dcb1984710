//! Servers who share one queue.

use flaneur_base::{Spread, Vec2};

#[derive(Debug, Clone)]
pub struct Service {
    pub name: String,
    /// Where a customer stands to be served.
    pub servers: Vec<Vec2>,
    /// Where customers stand in the queue, with the front first. There is at least one point.
    pub queue: Vec<Vec2>,
    pub time: Spread,
}
