//! What people sensed, and what they did next.

use bytemuck::{Pod, Zeroable};
use flaneur_perception::{Percept, Settings};
use flaneur_tracks::{Id, Source};

/// The next step, in the frame of the percept before it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Action {
    pub speed: f32,
    pub direction: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pub id: Id,
    pub time: f64,
    /// Counts from zero within the track.
    pub leg: u32,
    /// An index into [`Samples::gaits`].
    pub gait: u8,
    pub percept: Percept,
    pub action: Action,
}

/// The samples of one table of tracks.
#[derive(Debug, Clone, PartialEq)]
pub struct Samples {
    pub settings: Settings,
    pub source: Source,
    pub gaits: Vec<String>,
    pub rows: Vec<Sample>,
}
