//! The version of the scenario format, and the ranges that several parts of this crate need.

use std::ops::RangeInclusive;

pub(crate) const VERSION: u32 = 1;

/// A month, in seconds.
pub const MAX_DURATION: f64 = 31.0 * 86_400.0;
/// The factors by which the number of people can be multiplied.
pub const MULTIPLES: RangeInclusive<f64> = 0.001..=1000.0;

pub(crate) const SECONDS: RangeInclusive<f64> = 0.0..=MAX_DURATION;
/// The desired speeds of the continuous engine, in m/s.
pub(crate) const PACES: RangeInclusive<f64> = 0.2..=12.0;
/// The desired speeds of the grid, in m/s.
pub(crate) const GRID_PACES: RangeInclusive<f64> = 0.1..=4.0;
/// The number of targets in the tour of one visitor.
pub(crate) const TOUR_LENGTHS: RangeInclusive<f64> = 0.0..=50.0;
pub(crate) const LARGEST_PARTY: usize = 9;
