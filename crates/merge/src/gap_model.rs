//! How well one stretch of a walk predicts another across a gap.
//!
//! The *wander* is the variance that a velocity gains in a second. The *drift* is the mean velocity
//! over the last few seconds.

use flaneur_tracks::Track;
use rayon::prelude::*;

use crate::filter::{Filter, KalmanState, Miss};
use crate::fragment::Fragment;
use crate::student::log_student;

/// A trial hides a gap of this many seconds in a fragment, to see how much velocities wander.
const TRIAL_GAP_SECONDS: f64 = 1.6;
const MOST_TRIALS: usize = 800;
/// With no more trials than this, the wander is not fitted.
const TOO_FEW_TRIALS: usize = 10;
/// Made-up tracks can be perfectly straight, but people are not.
const LEAST_WANDER: f64 = 0.005;
/// The wander that is assumed when there are too few trials.
const USUAL_WANDER: f64 = 0.02;
/// The fitted wander is multiplied by this. A fit follows the majority, who walk steadily, but the
/// gaps that are hard to bridge come from people who walk unsteadily.
const CAUTION_FACTOR: f64 = 3.5;
/// The velocity across a gap is a mix of the filter's velocity and the drift. This is the share of
/// the drift.
const DRIFT_SHARE: f64 = 0.4;
/// The variance of a position from one fragment to the next, beyond their own noise.
const POSITION_VARIANCE: f64 = 0.035 * 0.035;
/// Footsteps make a velocity sway, which the filter does not model. So the velocity's variance is
/// multiplied by this.
const SWAY_FACTOR: f64 = 2.0;

// Someone slow who stays hidden has more likely stopped than wandered off.
/// For someone who stood, lingering is as likely as not after this many seconds.
const LINGERS_AFTER: f64 = 2.5;
/// Lingering is less likely by a factor of e at this squared speed, in m²/s².
const SLOW_SQUARED_SPEED: f64 = 0.5;
/// The seconds that someone who lingers still walks during the gap, before and after the stop.
const COASTING_SECONDS: f64 = 2.0;
/// The variance of position that such a person gains in a second, in m²/s.
const SHUFFLE_VARIANCE: f64 = 0.04;
/// The variance of the velocity with which such a person reappears, in m²/s².
const RESTART_VARIANCE: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
pub(crate) struct GapModel {
    pub filter: Filter,
}

/// A gap that is cut into a fragment, to test how well the filter predicts across it.
struct TrialGap<'a> {
    track: &'a Track,
    noise: f64,
    /// The rows on either side of the gap.
    last: usize,
    next: usize,
}

impl GapModel {
    /// Chooses the wander under which the trial gaps are likeliest.
    pub fn fit(fragments: &[Fragment]) -> Self {
        let trials = trial_gaps(fragments);
        let likelihood = |filter: Filter| {
            let of_trial = |&TrialGap { track, noise, last, next }: &TrialGap| {
                let before = filter.before(track, last, noise);
                let after = filter.after(track, next, noise);
                log_density(&filter.miss(&before, &after, 0.0))
            };
            (trials.iter().map(of_trial).sum::<f64>(), filter.wander)
        };
        // Twelve values are tried, each 1.6 times the one before.
        let tried =
            (0..12).into_par_iter().map(|i| Filter { wander: LEAST_WANDER * 1.6f64.powi(i) });
        let scored: Vec<_> = tried.map(likelihood).collect();
        let best = scored.into_iter().max_by(|(a, _), (b, _)| a.total_cmp(b));
        let wander = match best {
            Some((_, wander)) if trials.len() > TOO_FEW_TRIALS => wander,
            _ => USUAL_WANDER,
        };
        Self { filter: Filter { wander: CAUTION_FACTOR * wander } }
    }

    /// Returns how `later` differs from what `earlier` predicts, if they come from different
    /// fragments.
    pub fn miss(&self, earlier: &KalmanState, later: &KalmanState) -> Miss {
        let miss = self.filter.miss(earlier, later, DRIFT_SHARE);
        Miss {
            position_variance: miss.position_variance + POSITION_VARIANCE,
            velocity_variance: SWAY_FACTOR * miss.velocity_variance,
            ..miss
        }
    }

    /// Returns the log density of `later`'s position and velocity, if it is the walker of
    /// `earlier`. It mixes two cases: they walked on, or they lingered out of sight.
    pub fn log_density(&self, earlier: &KalmanState, later: &KalmanState) -> f64 {
        let gap = (later.time - earlier.time).abs();
        let lingering_chance = gap / (gap + LINGERS_AFTER)
            * (-earlier.velocity.length_squared() / SLOW_SQUARED_SPEED).exp();
        let lingering = Miss {
            position: later.position
                - earlier.position
                - gap.min(COASTING_SECONDS) * earlier.velocity.midpoint(later.velocity),
            position_variance: POSITION_VARIANCE + SHUFFLE_VARIANCE * gap,
            velocity: later.velocity,
            velocity_variance: RESTART_VARIANCE + later.velocity_variance(),
        };
        let walking_density = log_density(&self.miss(earlier, later)).exp();
        let lingering_density = log_density(&lingering).exp();
        ((1.0 - lingering_chance) * walking_density + lingering_chance * lingering_density).ln()
    }
}

/// Returns the log density of a miss, in its four dimensions of position and velocity.
fn log_density(miss: &Miss) -> f64 {
    log_student(miss.size(), 4.0) - (miss.position_variance * miss.velocity_variance).ln()
}

/// Places trial gaps in the fragments that are long enough.
fn trial_gaps(fragments: &[Fragment]) -> Vec<TrialGap<'_>> {
    /// The seconds that a trial leaves on either side.
    const MARGIN: f64 = 0.6;
    let spare_seconds = |fragment: &Fragment| {
        fragment.track.end() - fragment.track.start() - TRIAL_GAP_SECONDS - 2.0 * MARGIN
    };
    let long: Vec<_> = fragments.iter().filter(|fragment| spare_seconds(fragment) > 0.0).collect();
    let count = MOST_TRIALS.min(4 * long.len());
    let trial = |index: usize| {
        let fragment = long[index * long.len() / count];
        // The golden ratio spreads the gaps evenly along the fragments.
        let share = (index as f64 * 0.618).fract();
        let gap_start = fragment.track.start() + MARGIN + share * spare_seconds(fragment);
        let last = fragment.track.row_at(gap_start);
        let next = fragment
            .track
            .row_at(fragment.track.times[last] + TRIAL_GAP_SECONDS + 1e-3)
            .max(last + 1);
        (next < fragment.track.times.len()).then_some(TrialGap {
            track: &fragment.track,
            noise: fragment.noise,
            last,
            next,
        })
    };
    (0..count).filter_map(trial).collect()
}
