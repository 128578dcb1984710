//! What the map says about one cell.

use crate::cells::Direction;

/// This stands for "none" where an index is expected.
pub(crate) const NONE: u16 = u16::MAX;

/// How people move on a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    Wall,
    Ped4,
    SocialForce,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tile {
    pub rule: Rule,
    /// The factor on a route's cost here, in 127ths. A lower one attracts routes.
    pub(crate) factor: u8,
    /// How long a visitor stays here on an attractor from a picture, in sixths of a second.
    pub(crate) hold: u8,
    /// The distance to the nearest wall in steps. A diagonal step counts as one.
    pub(crate) clearance: u8,
    /// One bit for each direction in which a step is possible. No step cuts a wall's corner.
    pub(crate) directions: u8,
    /// The index of the window, bench or queue here, or `NONE`.
    pub(crate) attractor: u16,
    /// The index of a nearby window that attracts routes to this cell, or `NONE`.
    pub(crate) nearby_window: u16,
    /// This replaces `factor` for a visitor who is attracted by `nearby_window`.
    pub(crate) tempted_factor: u8,
    /// The indices of the shop and of the entrance here, or `NONE`.
    pub(crate) shop: u16,
    pub(crate) entrance: u16,
    /// The index of the region. It is `NONE` for a wall, and for floor that is sealed off.
    pub(crate) region: u16,
}

impl Tile {
    /// The `factor` that neither attracts nor repels.
    pub(crate) const NEUTRAL: u8 = 127;
    pub(crate) const WALL: Self = Self {
        rule: Rule::Wall,
        factor: Self::NEUTRAL,
        hold: 0,
        clearance: 0,
        directions: 0,
        attractor: NONE,
        nearby_window: NONE,
        tempted_factor: 0,
        shop: NONE,
        entrance: NONE,
        region: NONE,
    };

    pub fn is_floor(&self) -> bool {
        self.rule != Rule::Wall
    }

    pub fn is_reachable(&self) -> bool {
        self.region != NONE
    }

    /// Whether one of the eight neighbouring cells of this floor cell is a wall.
    pub(crate) fn is_beside_wall(&self) -> bool {
        self.clearance == 1
    }

    /// Returns the factor on a route's cost. Below 1 it attracts routes, and above 1 it repels them.
    pub fn cost_factor(&self) -> f64 {
        f64::from(self.factor) / f64::from(Self::NEUTRAL)
    }

    pub(crate) fn open_directions(&self) -> impl Iterator<Item = Direction> {
        Direction::ALL.into_iter().filter(|&direction| self.allows(direction))
    }

    /// Whether a step in this direction is possible.
    pub(crate) fn allows(&self, direction: Direction) -> bool {
        (self.directions >> direction.0) & 1 == 1
    }
}
