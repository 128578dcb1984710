//! A Kalman filter of nearly constant velocity, which runs forwards or backwards along a track.

use flaneur_base::Vec2;
use flaneur_tracks::Track;

/// The variance of a velocity along one axis before anything is seen, in m²/s².
const UNKNOWN_VELOCITY: f64 = 2.0;
/// Rows further than this many seconds from a track's end say nothing more about it.
const MEMORY: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Filter {
    /// The variance that a velocity gains in a second along one axis, in m²/s³.
    pub wander: f64,
}

/// Where someone is and how they move, with the covariance along one axis.
#[derive(Debug, Clone, Copy)]
pub(crate) struct KalmanState {
    pub time: f64,
    pub position: Vec2,
    pub velocity: Vec2,
    /// The mean velocity over the seconds that the filter has seen.
    pub drift: Vec2,
    /// The variance of the position.
    pp: f64,
    /// The covariance of the position and the velocity.
    pv: f64,
    /// The variance of the velocity.
    vv: f64,
}

/// How far a later state is from what an earlier one predicts. The variances are along one axis.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Miss {
    /// The later position minus the predicted one. The prediction uses the mean of both velocities.
    pub position: Vec2,
    pub position_variance: f64,
    pub velocity: Vec2,
    pub velocity_variance: f64,
}

impl Miss {
    /// Returns the squared Mahalanobis distance.
    pub fn size(&self) -> f64 {
        self.position.length_squared() / self.position_variance
            + self.velocity.length_squared() / self.velocity_variance
    }
}

impl Filter {
    /// Estimates the state at `row`, from that row and the rows before it. `noise` is the variance
    /// of a measured position.
    pub fn before(&self, track: &Track, row: usize, noise: f64) -> KalmanState {
        let first = track.row_at(track.times[row] - MEMORY);
        let state = self.states(track, first..=row, noise).last();
        state.unwrap_or(KalmanState::new(track, row, noise)).with_drift(track, first)
    }

    /// Estimates the state at `row`, from that row and the rows after it.
    pub fn after(&self, track: &Track, row: usize, noise: f64) -> KalmanState {
        let last = (track.row_at(track.times[row] + MEMORY) + 1).min(track.times.len() - 1);
        let state = self.states(track, (row..=last).rev(), noise).last();
        state.unwrap_or(KalmanState::new(track, row, noise)).with_drift(track, last)
    }

    /// Returns the state after each of `rows`, which may run backwards.
    pub fn states(
        &self,
        track: &Track,
        rows: impl Iterator<Item = usize>,
        noise: f64,
    ) -> impl Iterator<Item = KalmanState> {
        rows.scan(None, move |state: &mut Option<KalmanState>, row| {
            *state = Some(match *state {
                None => KalmanState::new(track, row, noise),
                Some(known) => {
                    self.predict(&known, track.times[row]).corrected(track.points[row], noise)
                }
            });
            *state
        })
    }

    /// Returns how `later` differs from what `earlier` predicts. The prediction mixes each state's
    /// velocity with its drift, and `blend` is the share of the drift.
    pub fn miss(&self, earlier: &KalmanState, later: &KalmanState, blend: f64) -> Miss {
        let gap = later.time - earlier.time;
        let [from, to] = [earlier, later].map(|state| state.velocity.lerp(state.drift, blend));
        let velocity_variances = earlier.vv + later.vv;
        // The errors of the two states carry over to the predicted position.
        let estimate_variance = earlier.pp
            + later.pp
            + gap * (earlier.pv - later.pv)
            + gap * gap / 4.0 * velocity_variances;
        Miss {
            position: later.position - earlier.position - gap * from.midpoint(to),
            // Between two known velocities, a random walk of the velocity adds wander × gap³ / 12.
            position_variance: estimate_variance + self.wander * gap.abs().powi(3) / 12.0,
            velocity: to - from,
            velocity_variance: velocity_variances + self.wander * gap.abs(),
        }
    }

    /// Returns the state at `time`, if the velocity stays the same. The covariance grows as for
    /// white noise in the acceleration.
    fn predict(&self, state: &KalmanState, time: f64) -> KalmanState {
        let dt = time - state.time;
        let KalmanState { pp, pv, vv, .. } = *state;
        let gained_variance = self.wander * dt.abs();
        KalmanState {
            time,
            position: state.position + state.velocity * dt,
            velocity: state.velocity,
            drift: state.drift,
            pp: pp + dt * (2.0 * pv + dt * vv) + gained_variance * dt * dt / 3.0,
            pv: pv + dt * vv + gained_variance * dt / 2.0,
            vv: vv + gained_variance,
        }
    }
}

impl KalmanState {
    /// Returns the state after one row alone, when the velocity is still unknown.
    fn new(track: &Track, row: usize, noise: f64) -> Self {
        let (time, position) = (track.times[row], track.points[row]);
        Self {
            time,
            position,
            velocity: Vec2::ZERO,
            drift: Vec2::ZERO,
            pp: noise,
            pv: 0.0,
            vv: UNKNOWN_VELOCITY,
        }
    }

    /// Returns the variance of the velocity along one axis.
    pub fn velocity_variance(&self) -> f64 {
        self.vv
    }

    /// Sets the drift to the mean velocity between this state and `other_row`, if they are over a
    /// second apart. Otherwise the drift is the state's velocity.
    fn with_drift(self, track: &Track, other_row: usize) -> Self {
        let seconds = self.time - track.times[other_row];
        let is_long = seconds.abs() > 1.0;
        let drift = if is_long {
            (self.position - track.points[other_row]) / seconds
        } else {
            self.velocity
        };
        Self { drift, ..self }
    }

    /// Returns the state after the position `seen` has been measured, with the variance `noise`.
    fn corrected(self, seen: Vec2, noise: f64) -> Self {
        let Self { time, position, velocity, drift, pp, pv, vv } = self;
        let (innovation, innovation_variance) = (seen - position, pp + noise);
        Self {
            time,
            position: position + innovation * (pp / innovation_variance),
            velocity: velocity + innovation * (pv / innovation_variance),
            drift,
            pp: pp * noise / innovation_variance,
            pv: pv * noise / innovation_variance,
            vv: vv - pv * pv / innovation_variance,
        }
    }
}

#[cfg(test)]
mod tests {
    use flaneur_tracks::Id;

    use super::*;

    #[test]
    fn without_wander_the_filter_is_a_least_squares_line() {
        let rows = [(0.0, 0.0), (1.0, 1.2), (2.0, 1.8), (3.0, 3.0)].map(|(t, x)| (t, Vec2::X * x));
        let (track, filter) = (Track::new(Id::Number(1), rows), Filter { wander: 0.0 });
        let (end, start) = (filter.before(&track, 3, 1e-6), filter.after(&track, 0, 1e-6));
        for (found, exact) in [
            (end.position.x, 2.94),
            (start.position.x, 0.06),
            (end.velocity.x, 0.96),
            (start.velocity.x, 0.96),
            (end.pp * 1e6, 0.7),
            (start.pv * 1e6, -0.3),
            (end.vv * 1e6, 0.2),
        ] {
            assert!((found - exact).abs() < 1e-4, "{found} for {exact}");
        }
    }
}
