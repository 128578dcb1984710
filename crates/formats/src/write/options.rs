//! The options for writing tracks.

use flaneur_geometry::{Floor, UtmZone};

/// What some formats hold beside the tracks.
#[derive(Debug, Clone, Copy, Default)]
pub struct WriteOptions<'a> {
    /// The frame rate, for the formats that count frames. The default is the rate of the tracks.
    pub fps: Option<f64>,
    pub floor: Option<&'a Floor>,
    /// The zone that the positions were projected to, if they came from degrees.
    pub zone: Option<UtmZone>,
}
