//! What the two movement rules share.

use crate::cells::Direction;

/// Within this many cells of the *aim*, their next waypoint, a visitor does not keep to a lane and
/// does not keep a distance from other people.
pub(super) const NEAR_AIM: f32 = 2.5;

/// What a movement rule chooses for a visitor's turn.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum MoveChoice {
    /// Step to the next cell in `direction`, and face `heading` afterwards.
    Step { direction: Direction, heading: Direction },
    /// Turn on the spot.
    Turn(Direction),
    /// Face this direction, in which other people are in the way.
    Blocked(Direction),
}
