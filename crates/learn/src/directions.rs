//! Parameters that have one value for each direction. Library headers store them as arrays.

use serde::{Deserialize, Serialize};

/// One value along the way to the target, and one across it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f32; 2]", into = "[f32; 2]")]
pub struct AlongAcross {
    pub along: f32,
    pub across: f32,
}

/// One value for each group of the sectors around a walker.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "[f32; 3]", into = "[f32; 3]")]
pub struct Sectors {
    pub ahead: f32,
    pub beside: f32,
    pub behind: f32,
}

impl From<[f32; 2]> for AlongAcross {
    fn from([along, across]: [f32; 2]) -> Self {
        Self { along, across }
    }
}

impl From<AlongAcross> for [f32; 2] {
    fn from(AlongAcross { along, across }: AlongAcross) -> Self {
        [along, across]
    }
}

impl From<[f32; 3]> for Sectors {
    fn from([ahead, beside, behind]: [f32; 3]) -> Self {
        Self { ahead, beside, behind }
    }
}

impl From<Sectors> for [f32; 3] {
    fn from(Sectors { ahead, beside, behind }: Sectors) -> Self {
        [ahead, beside, behind]
    }
}
