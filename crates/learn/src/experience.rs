//! What a library's samples show as a whole: the range of their densities and speeds, and on which
//! side their people pass each other.

use std::f32::consts::FRAC_PI_3;

use flaneur_perception::Percept;
use serde::{Deserialize, Serialize};

/// This share of the samples at each end of a range counts as outliers.
const OUTLIER_SHARE: f64 = 0.001;
/// A density is unseen if it is this many people per m² above the range, and a speed if it is this
/// many m/s outside.
const DENSITY_TOLERANCE: f32 = 0.25;
const SPEED_TOLERANCE: f32 = 0.1;
/// The sectors of a percept that lie to the walker's left and right.
const LEFT_SECTOR: usize = 2;
const RIGHT_SECTOR: usize = 6;
/// Two people pass each other if they are abreast within this many metres, ...
const PASSING_DISTANCE: f32 = 1.5;
/// ... their headings differ by more than this, and the walker is faster than `WALKING_SPEED`.
const ONCOMING_HEADING: f32 = 2.0 * FRAC_PI_3;
const WALKING_SPEED: f32 = 0.5;
/// One passing is seen by both people, often in two steps. So it gives about this many samples.
const SAMPLES_PER_PASSING: f64 = 4.0;
/// A habit counts only as far as it exceeds this many standard errors.
const STANDARD_ERRORS: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Experience {
    /// The highest density around a walker, in people per m².
    pub highest_density: f32,
    /// The least and the highest mean speed over a few seconds, in m/s.
    pub least_speed: f32,
    pub highest_speed: f32,
    /// From -1 if people always keep right when they meet, to 1 if they always keep left.
    pub passing_habit: f32,
}

impl Experience {
    /// Sums up some percepts, of which there must be at least one.
    pub(crate) fn of(percepts: impl Iterator<Item = Percept>) -> Self {
        let (mut densities, mut speeds) = (Vec::new(), Vec::new());
        let (mut kept_left, mut kept_right) = (0.0, 0.0);
        for percept in percepts {
            densities.push(percept.density);
            speeds.push(percept.mean_speed);
            // Someone who keeps left has the oncoming person on their right.
            kept_left += f64::from(is_passing(&percept, RIGHT_SECTOR));
            kept_right += f64::from(is_passing(&percept, LEFT_SECTOR));
        }
        Self {
            highest_density: quantile(&mut densities, 1.0 - OUTLIER_SHARE),
            least_speed: quantile(&mut speeds, OUTLIER_SHARE),
            highest_speed: quantile(&mut speeds, 1.0 - OUTLIER_SHARE),
            passing_habit: habit(kept_left, kept_right) as f32,
        }
    }

    pub fn has_seen_density(&self, percept: &Percept) -> bool {
        percept.density <= self.highest_density + DENSITY_TOLERANCE
    }

    pub fn has_seen_speed(&self, percept: &Percept) -> bool {
        let seen = self.least_speed - SPEED_TOLERANCE..=self.highest_speed + SPEED_TOLERANCE;
        seen.contains(&percept.mean_speed)
    }
}

fn is_passing(percept: &Percept, sector: usize) -> bool {
    percept.speed > WALKING_SPEED
        && percept.neighbour_distance[sector] < PASSING_DISTANCE
        && percept.neighbour_heading[sector].abs() > ONCOMING_HEADING
}

/// How much more often people kept left than right, without the part that chance can explain.
fn habit(kept_left: f64, kept_right: f64) -> f64 {
    let samples = (kept_left + kept_right).max(1.0);
    let balance = (kept_left - kept_right) / samples;
    let chance = STANDARD_ERRORS * (SAMPLES_PER_PASSING / samples).sqrt();
    if balance.abs() > chance { balance - chance.copysign(balance) } else { 0.0 }
}

fn quantile(values: &mut [f32], share: f64) -> f32 {
    let rank = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(rank, f32::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_habit_needs_more_passings_than_chance_explains() {
        assert_eq!((habit(0.0, 0.0), habit(3.0, 9.0), habit(790.0, 810.0)), (0.0, 0.0, 0.0));
        assert!((habit(400.0, 1200.0) + 0.4).abs() < 1e-9);
        assert!((habit(1600.0, 0.0) - 0.9).abs() < 1e-9);
    }
}
