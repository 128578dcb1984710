//! All that a walker senses at one moment. `docs/formats.md` defines each number.

use bytemuck::{Pod, Zeroable};

/// The slices of the 120° field of view, from right to left.
pub const SLICES: usize = 12;
/// The sectors round a walker, anticlockwise from the one that faces the target.
pub const SECTORS: usize = 8;
/// A collision counts as a threat if it is less than this many seconds ahead.
pub(crate) const THREAT_HORIZON: f32 = 3.0;

/// Metres, seconds and radians, in the walker's frame. The layout is part of the library format.
#[derive(Debug, Clone, Copy, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Percept {
    // The motion vector.
    pub speed: f32,
    pub direction: f32,
    pub mean_speed: f32,
    pub mean_direction: f32,
    pub target_distance: f32,

    // The environment vector.
    pub wall_distance: [f32; SLICES],

    // The neighbour vector.
    pub neighbour_distance: [f32; SECTORS],
    pub neighbour_heading: [f32; SECTORS],

    // Cues beyond the published method.
    pub entry_speed: f32,
    pub entry_density: f32,
    pub goal_distance: f32,
    pub wall_left: f32,
    pub wall_right: f32,
    pub density: f32,
    pub density_ahead: f32,
    pub headway: f32,
    pub flow: [f32; 2],
    pub time_to_collision: f32,
    pub threat: f32,
    pub threat_side: f32,
    pub company_offset: [f32; 2],
    pub company_velocity: [f32; 2],
    pub speed_around: f32,
    pub opening: f32,
}

/// Which kind of sample a percept is compared with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Situation {
    Locomotion,
    Avoidance,
}

impl Situation {
    pub const ALL: [Self; 2] = [Self::Locomotion, Self::Avoidance];

    pub fn name(self) -> &'static str {
        match self {
            Self::Locomotion => "locomotion",
            Self::Avoidance => "avoidance",
        }
    }
}

impl Percept {
    /// The column name for each number in [`Percept::values`].
    pub fn names() -> Vec<String> {
        let words = |list: &'static str| list.split_whitespace().map(str::to_owned);
        let numbered = |stem: &'static str, count| (0..count).map(move |i| format!("{stem}_{i}"));
        words("speed direction mean_speed mean_direction target_distance")
            .chain(numbered("wall_distance", SLICES))
            .chain(numbered("neighbour_distance", SECTORS))
            .chain(numbered("neighbour_heading", SECTORS))
            .chain(words(
                "entry_speed entry_density goal_distance wall_left wall_right density density_ahead \
                 headway flow_x flow_y time_to_collision threat threat_side company_x company_y \
                 company_vx company_vy speed_around opening",
            ))
            .collect()
    }

    pub fn values(&self) -> &[f32] {
        bytemuck::cast_slice(std::slice::from_ref(self))
    }

    pub fn values_mut(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    /// Whether no distance, speed or density is negative.
    pub fn is_possible(&self) -> bool {
        let of_walker = [
            self.speed,
            self.mean_speed,
            self.entry_speed,
            self.target_distance,
            self.goal_distance,
        ];
        let near =
            [self.wall_left, self.wall_right, self.headway, self.density, self.entry_density];
        [&of_walker[..], &near, &self.wall_distance, &self.neighbour_distance]
            .iter()
            .all(|values| values.iter().all(|&value| value >= 0.0))
    }

    pub fn situation(&self) -> Situation {
        if self.time_to_collision < THREAT_HORIZON {
            Situation::Avoidance
        } else {
            Situation::Locomotion
        }
    }

    /// The same moment with left and right exchanged.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        let opposite = |sector: usize| (SECTORS - sector) % SECTORS;
        let flipped = |[x, y]: [f32; 2]| [x, -y];
        Self {
            direction: -self.direction,
            mean_direction: -self.mean_direction,
            wall_distance: std::array::from_fn(|i| self.wall_distance[SLICES - 1 - i]),
            neighbour_distance: std::array::from_fn(|i| self.neighbour_distance[opposite(i)]),
            neighbour_heading: std::array::from_fn(|i| -self.neighbour_heading[opposite(i)]),
            wall_left: self.wall_right,
            wall_right: self.wall_left,
            flow: flipped(self.flow),
            threat_side: -self.threat_side,
            company_offset: flipped(self.company_offset),
            company_velocity: flipped(self.company_velocity),
            opening: -self.opening,
            ..*self
        }
    }
}
