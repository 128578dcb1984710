//! How well one stretch of a walk predicts another across a gap.

use flaneur_tracks::Track;
use rayon::prelude::*;

use crate::filter::{Filter, KalmanState, Miss};
use crate::fragment::Fragment;
use crate::student::log_student;

/// The seconds of the gaps that are cut into fragments, to see how much velocities wander.
const GAP: f64 = 1.6;
const TRIALS: usize = 800;
/// Made-up tracks can be perfectly straight, but people are not.
const LEAST_WANDER: f64 = 0.005;
/// The wander that is assumed when there are too few trials.
const USUAL_WANDER: f64 = 0.02;
/// The fitted wander is multiplied by this. A fit follows the majority, who walk steadily, but the
/// difficult bridges are those of the other people.
const CAUTION: f64 = 3.5;
/// The share of the drift in the velocity that carries across a gap.
const BLEND: f64 = 0.4;
/// The variance of a position from one fragment to the next, beyond their jitter.
const POSITION_VARIANCE: f64 = 0.035 * 0.035;
/// Steps make a velocity sway, which the filter does not model. Its variance is multiplied by this.
const SWAY: f64 = 2.0;

// Someone slow who stays hidden has more likely stopped than wandered off.
/// For someone who stood, lingering is as likely as not after this many seconds.
const LINGERS_AFTER: f64 = 2.5;
/// It is less likely by a factor of e at this squared speed, in m²/s².
const SLOW: f64 = 0.5;
/// The seconds that they walk in all, before stopping and after.
const COASTS: f64 = 2.0;
/// The variance of position that they gain in a second, in m²/s.
const SHUFFLE: f64 = 0.04;
/// The variance of the velocity with which they come out, in m²/s².
const RESTART: f64 = 0.1;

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
                log_density(&filter.miss(
                    &filter.before(track, last, noise),
                    &filter.after(track, next, noise),
                    0.0,
                ))
            };
            (trials.iter().map(of_trial).sum::<f64>(), filter.wander)
        };
        let tried =
            (0..12).into_par_iter().map(|i| Filter { wander: LEAST_WANDER * 1.6f64.powi(i) });
        let scored: Vec<_> = tried.map(likelihood).collect();
        let best = scored
            .into_iter()
            .filter(|_| trials.len() > 10)
            .max_by(|(a, _), (b, _)| a.total_cmp(b));
        Self {
            filter: Filter { wander: CAUTION * best.map_or(USUAL_WANDER, |(_, wander)| wander) },
        }
    }

    /// How `later` differs from what `earlier` predicts, if they come from different fragments.
    pub fn miss(&self, earlier: &KalmanState, later: &KalmanState) -> Miss {
        let miss = self.filter.miss(earlier, later, BLEND);
        Miss {
            position_variance: miss.position_variance + POSITION_VARIANCE,
            velocity_variance: SWAY * miss.velocity_variance,
            ..miss
        }
    }

    /// The log density of `later`'s position and velocity, if it is the walker of `earlier`.
    pub fn log_density(&self, earlier: &KalmanState, later: &KalmanState) -> f64 {
        let gap = (later.time - earlier.time).abs();
        let share = gap / (gap + LINGERS_AFTER) * (-earlier.velocity.length_squared() / SLOW).exp();
        let lingering = Miss {
            position: later.position
                - earlier.position
                - gap.min(COASTS) * earlier.velocity.midpoint(later.velocity),
            position_variance: POSITION_VARIANCE + SHUFFLE * gap,
            velocity: later.velocity,
            velocity_variance: RESTART + later.velocity_variance(),
        };
        ((1.0 - share) * log_density(&self.miss(earlier, later)).exp()
            + share * log_density(&lingering).exp())
        .ln()
    }
}

fn log_density(miss: &Miss) -> f64 {
    log_student(miss.size(), 4.0) - (miss.position_variance * miss.velocity_variance).ln()
}

/// Places trial gaps in the fragments that are long enough.
fn trial_gaps(fragments: &[Fragment]) -> Vec<TrialGap<'_>> {
    /// The seconds that a trial leaves on either side.
    const MARGIN: f64 = 0.6;
    let room =
        |fragment: &Fragment| fragment.track.end() - fragment.track.start() - GAP - 2.0 * MARGIN;
    let long: Vec<_> = fragments.iter().filter(|fragment| room(fragment) > 0.0).collect();
    let count = TRIALS.min(4 * long.len());
    let trial = |index: usize| {
        let fragment = long[index * long.len() / count];
        // The golden ratio spreads the gaps evenly along the fragments.
        let last = fragment.track.row_at(
            fragment.track.start() + MARGIN + (index as f64 * 0.618).fract() * room(fragment),
        );
        let next = fragment.track.row_at(fragment.track.times[last] + GAP + 1e-3).max(last + 1);
        (next < fragment.track.times.len()).then_some(TrialGap {
            track: &fragment.track,
            noise: fragment.noise,
            last,
            next,
        })
    };
    (0..count).filter_map(trial).collect()
}
