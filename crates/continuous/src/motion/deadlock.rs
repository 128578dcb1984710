//! The numbers of the rules that keep a crowd from locking.
//!
//! No published model has these rules. Without them, two agents who meet exactly head on stand for
//! ever, and so do two crowds that meet in a door.

use super::tunable::Tunable;

/// An agent is *stalled* while it comes no nearer to its goal. It is in a *knot* if it is stalled
/// and people ahead of it want to go the other way.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DeadlockRules {
    /// After being stalled for this many seconds, an agent looks for a knot.
    pub patience: f64,
    /// How far ahead it looks, in metres.
    pub knot_range: f64,
    /// Two agents go opposite ways if the cosine between their directions is under minus this.
    pub oncoming_cosine: f64,
    /// After being stalled for this many seconds, an agent squeezes past the people in its way.
    pub squeeze_after: f64,
    /// The speed at which it does so, in m/s.
    pub squeeze_speed: f64,
    /// ORCA: the radians by which an agent turns away from someone straight ahead.
    pub orca_nudge: f64,
    /// ORCA: after being stalled for this many seconds, an agent shrinks. That breaks the arch of
    /// people that forms at a door.
    pub orca_shrink_after: f64,
    /// ORCA: the share of its radius that it then loses in each second.
    pub orca_shrink_rate: f64,
    /// ORCA: the least share of its radius that it keeps.
    pub orca_least_radius: f64,
    /// Learned model: the least number of oncoming people that makes a knot.
    pub guard_knot_size: f64,
    /// Learned model: in a knot, the weight of the decided direction. The sidestep has weight 1.
    pub guard_knot_heading: f64,
    /// Learned model: an agent steps aside for anyone oncoming within this many body widths of its
    /// line.
    pub guard_passing_width: f64,
}

impl Default for DeadlockRules {
    fn default() -> Self {
        Self {
            patience: 1.5,
            knot_range: 2.0,
            oncoming_cosine: 0.7,
            squeeze_after: 4.0,
            squeeze_speed: 0.4,
            orca_nudge: 0.15,
            orca_shrink_after: 3.0,
            orca_shrink_rate: 0.05,
            orca_least_radius: 0.7,
            guard_knot_size: 3.0,
            guard_knot_heading: 0.3,
            guard_passing_width: 1.5,
        }
    }
}

impl DeadlockRules {
    pub(crate) fn parameters(&mut self) -> Vec<Tunable<'_>> {
        vec![
            Tunable::new("patience", &mut self.patience, 0.2..=30.0),
            Tunable::new("knot-range", &mut self.knot_range, 0.5..=3.5),
            Tunable::new("oncoming-cosine", &mut self.oncoming_cosine, 0.0..=1.0),
            Tunable::new("squeeze-after", &mut self.squeeze_after, 1.0..=60.0),
            Tunable::new("squeeze-speed", &mut self.squeeze_speed, 0.1..=1.0),
            Tunable::new("orca-nudge", &mut self.orca_nudge, 0.0..=0.8),
            Tunable::new("orca-shrink-after", &mut self.orca_shrink_after, 0.0..=60.0),
            Tunable::new("orca-shrink-rate", &mut self.orca_shrink_rate, 0.0..=0.5),
            Tunable::new("orca-least-radius", &mut self.orca_least_radius, 0.3..=1.0),
            Tunable::new("guard-knot-size", &mut self.guard_knot_size, 1.0..=10.0),
            Tunable::new("guard-knot-heading", &mut self.guard_knot_heading, 0.0..=2.0),
            Tunable::new("guard-passing-width", &mut self.guard_passing_width, 0.5..=3.0),
        ]
    }
}
