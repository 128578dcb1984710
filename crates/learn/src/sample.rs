//! What people sensed, and what they did next.

use bytemuck::{Pod, Zeroable};
use flaneur_perception::{Percept, Settings};
use flaneur_tracks::{Id, Source};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// The next step, in the frame of the percept before it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Action {
    pub speed: f32,
    pub direction: f32,
}

/// What one person sensed at one time, and what they did next.
#[derive(Debug, Clone, PartialEq)]
pub struct Sample {
    pub id: Id,
    pub time: f64,
    /// The number of the leg within its track, from zero.
    pub leg: u32,
    /// An index into [`Samples::gaits`].
    pub gait: u8,
    pub percept: Percept,
    pub action: Action,
}

impl Sample {
    /// A hash of the percept and the action. The id and the time do not count.
    pub fn fingerprint(&self) -> u64 {
        let action = xxh3_64(bytemuck::bytes_of(&self.action));
        xxh3_64_with_seed(bytemuck::bytes_of(&self.percept), action)
    }
}

/// The samples of one table of tracks.
#[derive(Debug, Clone, PartialEq)]
pub struct Samples {
    pub settings: Settings,
    pub source: Source,
    pub gaits: Vec<String>,
    pub rows: Vec<Sample>,
}
