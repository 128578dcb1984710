//! How a visitor chooses the next cell: movement points, and the two rules that spend them.
//!
//! Both rules walk towards the same *aim*, the next waypoint. They only take steps that keep the
//! aim in sight. So nobody pushes at a wall, and nobody turns back on crossing from one rule's
//! cells to the other's.

mod choice;
mod comfort;
mod lanes;
mod movement;
mod ped4;
mod swaps;
#[cfg(test)]
mod tests;
mod turn;

pub use comfort::{COMFORT_REACH, comfort_zones};
