//! The numbers that shape lanes.

use crate::corners::Tip;

/// People keep their full distance from a tip if its gap is at least this many metres.
const ROOMY_GAP: f64 = 4.0;

/// In metres and seconds. `docs/way-finding.md` lists them as the group `routing`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LaneSettings {
    /// The distance that people keep from a tip where there is plenty of room.
    pub comfort: f64,
    /// How much of their distance from the inner wall people keep in a bend. At 0 they cut it.
    pub lane_keeping: f64,
    /// People aim at the point of their lane that they will reach in this time.
    pub look_ahead: f64,
    /// The width that each person nearby adds to the stream of people round a tip.
    pub stream_width: f64,
    /// How much people mind a delay by a standing crowd. At 0 they never go round one.
    pub detour: f64,
    /// The metres that people walk further to have one person less to dodge.
    pub dodging_cost: f64,
}

impl Default for LaneSettings {
    fn default() -> Self {
        Self {
            comfort: 0.5,
            lane_keeping: 0.9,
            look_ahead: 1.2,
            stream_width: 0.1,
            detour: 1.0,
            dodging_cost: 1.8,
        }
    }
}

impl LaneSettings {
    /// The least distance at which people like to pass a tip. It grows with the gap, from the
    /// `wall_clearance` of routes to `comfort`.
    pub(super) fn least_offset(&self, tip: &Tip, wall_clearance: f64) -> f64 {
        let room = (tip.gap / ROOMY_GAP).min(1.0);
        (self.comfort * room).max(wall_clearance).min(0.5 * tip.gap)
    }
}
