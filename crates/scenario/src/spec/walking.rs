//! The choices of a scenario about how people walk, whatever their motion model is.

/// The key `way-finding`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum WayFinding {
    /// People keep their share of the width in a bend, and go round crowds.
    Lanes,
    /// People walk from corner to corner of the shortest route.
    Shortest,
}

/// The key `passing-side`: the side that people keep to when they meet.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PassingSide {
    Left,
    Right,
    /// People have no habit, and take the nearer side.
    Either,
}

impl PassingSide {
    /// The strength of the habit, from -1 (right) to 1 (left).
    pub fn habit(self) -> f64 {
        match self {
            Self::Left => 1.0,
            Self::Right => -1.0,
            Self::Either => 0.0,
        }
    }
}
