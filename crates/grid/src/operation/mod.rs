//! How a visitor chooses the next cell: movement points, and the two rules that spend them.
//!
//! Both rules walk towards the same aim, and take only steps after which it is still in sight.
//! So nobody pushes at a wall, and nobody is turned back where the rules meet.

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
