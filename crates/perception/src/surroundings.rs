//! What there is for one walker to sense.

use flaneur_geometry::{Aim, Floor};

use crate::Crowd;

/// The floor and the crowd at one moment, and one walker among them.
#[derive(Debug, Clone, Copy)]
pub struct Surroundings<'a> {
    pub floor: &'a Floor,
    pub crowd: &'a Crowd,
    /// The walker's index in the crowd.
    pub me: usize,
    pub aim: &'a Aim,
}
