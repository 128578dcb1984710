//! Narrow passages, where people walk in single file. They then keep much further behind each other
//! than in a crowd, where they can see and step past (Seyfried et al. 2005).

use flaneur_perception::Percept;

use super::view::{SIGHT, View};

/// Two people cannot walk side by side in a passage that is narrower than this many metres.
const TWO_BODIES: f64 = 0.95;
/// People walk staggered in a passage that is wider than the first number, and have no room for
/// that in one that is narrower than the second. In metres.
const STAGGERED: f64 = 0.7;
const ONE_BODY: f64 = 0.55;
/// People pass a bottleneck of up to this many metres as a crowd. In a longer one they fall into
/// single file, which is complete after twice that length.
const LONGEST_BOTTLENECK: f64 = 3.0;
/// People in a file stand this many metres apart, and keep this many seconds behind each other.
const STANDING_DISTANCE: f64 = 0.26;
const TIME_GAP: f64 = 0.82;
/// The speed of a file with wide gaps, and the least speed, in m/s.
const FREE_SPEED: f64 = 1.34;
const CREEP: f64 = 0.05;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Passage {
    /// From 0 where there is room to stagger, to 1 where there is room for one body.
    tightness: f64,
    /// How far the agent has walked without room for two, in metres.
    narrow_metres: f64,
}

impl Passage {
    /// Adds a step of `seconds`, at whose end the agent senses `percept`.
    pub fn update(&mut self, percept: &Percept, seconds: f64) {
        let width = f64::from(percept.wall_left + percept.wall_right);
        self.tightness = ((STAGGERED - width) / (STAGGERED - ONE_BODY)).clamp(0.0, 1.0);
        self.narrow_metres = if width < TWO_BODIES {
            self.narrow_metres + f64::from(percept.speed) * seconds
        } else {
            0.0
        };
    }

    /// How far the agent walks in single file, from 0 to 1. `in_tight_gap` is that share for a short
    /// gap that is one body wide.
    pub fn single_file(&self, in_tight_gap: f64) -> f64 {
        let by_length = (self.narrow_metres / LONGEST_BOTTLENECK - 1.0).clamp(0.0, 1.0);
        by_length.max(in_tight_gap * self.tightness)
    }
}

/// The highest speed in single file. It rises with the distance to the leader: by the time gap at
/// first, and then ever more slowly towards the free speed.
pub(super) fn single_file_speed(view: &View) -> f64 {
    let mut distance = f64::INFINITY;
    view.for_each_neighbour(SIGHT, |neighbour| {
        if view.is_led_by(&neighbour) {
            distance = distance.min(neighbour.offset.length());
        }
    });
    if distance.is_infinite() {
        return f64::INFINITY;
    }
    let room = (distance - STANDING_DISTANCE) / (FREE_SPEED * TIME_GAP);
    (FREE_SPEED * (1.0 - (-room).exp())).max(CREEP)
}
