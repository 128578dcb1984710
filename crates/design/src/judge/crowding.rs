//! The rules of crowding that the simulation and the estimate share.

/// Comfort in a plot is a Gaussian curve of the density, with its peak at the ideal density. This
/// is the curve's standard deviation, as a share of the ideal density.
pub(super) const COZY_WIDTH: f64 = 0.5;
/// People keep at least this share of their pace, in any crowd.
const LEAST_SPEED_SHARE: f64 = 0.1;
/// The density on a path is measured over pieces of about this many metres.
pub(super) const PIECE_LENGTH: f64 = 4.0;
/// People stay this many metres away from each wall.
const WALL_CLEARANCE: f64 = 0.3;
/// The constant γ of Weidmann's formula, in people per m².
const WEIDMANN_GAMMA: f64 = 1.913;
/// The density at which that formula gives no speed, in people per m².
const JAM_DENSITY: f64 = 5.4;

/// Returns the part of a path's width that people use.
pub(super) fn walkable_width(width: f64) -> f64 {
    (width - 2.0 * WALL_CLEARANCE).max(WALL_CLEARANCE)
}

/// Returns the share of their pace that people keep at a density, after Weidmann (1993).
pub(super) fn speed_share(density: f64) -> f64 {
    (1.0 - (-WEIDMANN_GAMMA * (1.0 / density - 1.0 / JAM_DENSITY)).exp()).max(LEAST_SPEED_SHARE)
}
