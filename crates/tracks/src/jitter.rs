//! Measures a tracker's jitter, and takes it out of the tracks.
//!
//! A track is taken as a true path, whose velocity changes at random, plus independent noise in each
//! position. The most likely path is then a smoothing spline, and the recording itself shows how
//! much to smooth: the stiffness with the highest likelihood (Wahba 1985). So clean tracks stay as
//! they are, with their sway.
//!
//! People mostly walk on steadily, and now and then turn sharply. So the spline is made stiffer
//! where the path is straight and softer where it turns, by reweighting (Kim et al. 2009).

use flaneur_base::Vec2;
use rayon::prelude::*;

use crate::Track;

/// Less jitter than this many metres is left in.
const LEAST_JITTER: f64 = 0.01;
/// The jitter is measured on about this many rows, from stretches all over the recording.
const MEASURED_ROWS: usize = 20_000;
/// With fewer rows than this in all, the jitter cannot be told from the walking.
const LEAST_ROWS: usize = 200;
/// A stretch of a track with fewer rows than this is left as it is.
const LEAST_STRETCH: usize = 5;
/// The stiffness is searched from the first to the second power of ten, in quarters. It is in s³.
const STIFFNESS_POWERS: [i32; 2] = [-6, 1];
/// The stiffness at a typical bend is this many times the most likely one. That suits positions,
/// but changes of velocity, which are what is learned, need more.
const STIFFENING: f64 = 3.0;
const REWEIGHTINGS: usize = 6;
/// A bend counts as at least this share of the typical one, so that no weight is infinite.
const LEAST_BEND_SHARE: f64 = 0.02;

/// How noisy some tracks are.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Jitter {
    /// The standard deviation of the noise along each axis, in metres.
    pub metres: f64,
    stiffness: f64,
}

/// The times and positions of a part of a track without a gap.
#[derive(Clone, Copy)]
struct Stretch<'a> {
    times: &'a [f64],
    points: &'a [Vec2],
}

/// A smoothed stretch.
struct Spline {
    points: Vec<Vec2>,
    /// The squared distances from the rows, plus the penalty on bending.
    misfit: f64,
    log_determinant: f64,
}

impl Jitter {
    /// Measures the jitter. Returns `None` if there is too little to matter, or too few rows to tell.
    pub fn of(tracks: &[Track]) -> Option<Self> {
        let rows: usize = tracks.iter().map(|track| track.times.len()).sum();
        let chosen = tracks.iter().step_by(rows.div_ceil(MEASURED_ROWS).max(1));
        let stretches = Vec::from_iter(chosen.flat_map(|track| {
            let first_rows =
                |rows: std::ops::Range<usize>| rows.start..rows.end.min(rows.start + MEASURED_ROWS);
            stretches_of(track).into_iter().map(move |rows| Stretch::of(track, first_rows(rows)))
        }));
        // A straight line has no penalty, so two rows of each stretch say nothing about the noise.
        let bends: usize = stretches.iter().map(|stretch| stretch.times.len() - 2).sum();
        if bends < LEAST_ROWS {
            return None;
        }
        let bends = bends as f64;
        let [lowest, highest] = STIFFNESS_POWERS;
        let candidates = (4 * lowest..=4 * highest).into_par_iter().map(|quarters| {
            let stiffness = 10f64.powf(f64::from(quarters) / 4.0);
            let (mut misfit, mut log_determinant) = (0.0, 0.0);
            for stretch in &stretches {
                let spline = stretch.spline(|_| stiffness);
                misfit += spline.misfit;
                log_determinant += spline.log_determinant;
            }
            // This is the negative log-likelihood, with the noise set to its best value.
            let cost = bends * (misfit.max(f64::MIN_POSITIVE) / stiffness).ln() + log_determinant;
            (cost, Self { metres: (misfit / (2.0 * bends)).sqrt(), stiffness })
        });
        let candidates: Vec<_> = candidates.collect();
        let (_, jitter) = candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        (jitter.metres >= LEAST_JITTER).then_some(jitter)
    }

    /// Returns the track without this jitter.
    pub fn removed_from(&self, track: &Track) -> Track {
        let mut smoothed = track.clone();
        // This is the mean size of a bend, if the recording's bends are as the stiffness says.
        let typical_bend = self.metres * (2.0 / self.stiffness).sqrt();
        for rows in stretches_of(track) {
            let stretch = Stretch::of(track, rows.clone());
            let mut path = stretch.spline(|_| self.stiffness).points;
            for _ in 0..REWEIGHTINGS {
                let stiffness_at = |row: usize| {
                    let factors = stretch.bend_factors(row);
                    let share = bend(factors, &path[row..]).length() / typical_bend;
                    self.stiffness * STIFFENING / share.max(LEAST_BEND_SHARE)
                };
                path = stretch.spline(stiffness_at).points;
            }
            smoothed.points[rows].copy_from_slice(&path);
        }
        smoothed
    }
}

/// The rows of each part of a track that has no gap, and is long enough to smooth.
fn stretches_of(track: &Track) -> Vec<std::ops::Range<usize>> {
    let rows =
        track.unbroken().into_iter().map(|(start, end)| track.row_at(start)..track.row_at(end) + 1);
    rows.filter(|rows| rows.len() >= LEAST_STRETCH).collect()
}

fn bend(factors: [f64; 3], points: &[Vec2]) -> Vec2 {
    // The factors add up to zero, so only differences count. That keeps map coordinates exact.
    (points[0] - points[1]) * factors[0] + (points[2] - points[1]) * factors[2]
}

impl<'a> Stretch<'a> {
    fn of(track: &'a Track, rows: std::ops::Range<usize>) -> Self {
        Self { times: &track.times[rows.clone()], points: &track.points[rows] }
    }

    /// The factors of three successive positions, from `row` on, that give their *bend*: the change
    /// of velocity, divided by the root of the time that it takes.
    fn bend_factors(&self, row: usize) -> [f64; 3] {
        let [first, second] = [row, row + 1].map(|row| self.times[row + 1] - self.times[row]);
        let scale = (0.5 * (first + second)).sqrt();
        [1.0 / first, -1.0 / first - 1.0 / second, 1.0 / second].map(|factor| factor / scale)
    }

    /// Finds the path with the least sum of squared distances from the rows and squared bends. Each
    /// bend is weighted by `stiffness_at` its first row.
    fn spline(&self, stiffness_at: impl Fn(usize) -> f64) -> Spline {
        let count = self.times.len();
        // Each row of the symmetric matrix is stored as its diagonal and the two values to its right.
        let mut matrix = vec![[1.0, 0.0, 0.0]; count];
        for row in 0..count - 2 {
            let (factors, stiffness) = (self.bend_factors(row), stiffness_at(row));
            for (i, j) in [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)] {
                matrix[row + i][j - i] += stiffness * factors[i] * factors[j];
            }
        }
        let origin = self.points[0];
        let mut path = Vec::from_iter(self.points.iter().map(|&point| point - origin));
        let log_determinant = solve_banded(&mut matrix, &mut path);
        let products = self.points.iter().zip(&path).map(|(&point, &smoothed)| {
            let point = point - origin;
            point.dot(point - smoothed)
        });
        let misfit = products.sum::<f64>().max(0.0);
        Spline {
            points: path.iter().map(|&point| point + origin).collect(),
            misfit,
            log_determinant,
        }
    }
}

/// Solves a positive definite system with five diagonals in place, by Gaussian elimination. Returns
/// the logarithm of the determinant.
fn solve_banded(matrix: &mut [[f64; 3]], values: &mut [Vec2]) -> f64 {
    let count = values.len();
    for row in 0..count {
        let (pivot_row, value) = (matrix[row], values[row]);
        for below in (1..=2).filter(|below| row + below < count) {
            let factor = pivot_row[below] / pivot_row[0];
            for column in below..=2 {
                matrix[row + below][column - below] -= factor * pivot_row[column];
            }
            values[row + below] -= value * factor;
        }
    }
    for row in (0..count).rev() {
        let known =
            (1..=2).filter_map(|right| Some(*values.get(row + right)? * matrix[row][right]));
        values[row] = (values[row] - known.sum::<Vec2>()) / matrix[row][0];
    }
    matrix.iter().map(|row| row[0].ln()).sum()
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Id;

    /// Walks at 1.3 m/s and 25 rows a second, with a sway of 4 cm at each stride.
    fn swaying(time: f64) -> Vec2 {
        Vec2::new(1.3 * time, 0.04 * (5.5 * time).sin())
    }

    /// Walks along x, and turns left after 10 s.
    fn turning(time: f64) -> Vec2 {
        Vec2::new(5e5 + 1.3 * time.min(10.0), 5e6 + 1.3 * (time - 10.0).max(0.0))
    }

    fn recorded(path: fn(f64) -> Vec2, rate: f64, jitter: f64) -> Vec<Track> {
        let mut rng = flaneur_base::Rng::seed_from_u64(1);
        let mut noise = || jitter * 12f64.sqrt() * (rng.random::<f64>() - 0.5);
        let times = || (0..(20.0 * rate) as i32).map(|row| f64::from(row) / rate);
        let track = |id| {
            Track::new(Id::Number(id), times().map(|t| (t, path(t) + Vec2::new(noise(), noise()))))
        };
        (0..10).map(track).collect()
    }

    #[test]
    fn sway_and_sharp_turns_are_no_jitter() {
        assert_eq!(Jitter::of(&recorded(swaying, 25.0, 0.002)), None);
        assert_eq!(Jitter::of(&recorded(turning, 2.5, 0.0)), None);
    }

    #[test]
    fn jitter_is_measured_and_taken_out() {
        let tracks = recorded(turning, 10.0, 0.05);
        let jitter = Jitter::of(&tracks).unwrap();
        assert!((jitter.metres - 0.05).abs() < 0.005, "{jitter:?}");
        let smoothed = jitter.removed_from(&tracks[0]);
        // Away from the turn, the speed over 0.4 s would be off by 0.18 m/s with the jitter.
        for time in [2.0, 4.0, 6.0, 13.0, 15.0, 17.0] {
            let speed = smoothed.at(time).distance(smoothed.at(time + 0.4)) / 0.4;
            assert!((speed - 1.3).abs() < 0.05, "{time} {speed}");
        }
        assert!(smoothed.at(10.0).distance(turning(10.0)) < 0.15);
    }

    #[test]
    fn the_banded_solver_inverts_a_plain_product() {
        let matrix = Vec::from_iter((0..7).map(|row| [6.0 + f64::from(row), -2.0, 0.5]));
        let truth = Vec::from_iter((0..7).map(|row| Vec2::from_angle(f64::from(row))));
        let entry =
            |i: usize, j: usize| matrix[i.min(j)].get(i.abs_diff(j)).copied().unwrap_or(0.0);
        let mut values =
            Vec::from_iter((0..7).map(|i| (0..7).map(|j| truth[j] * entry(i, j)).sum::<Vec2>()));
        solve_banded(&mut matrix.clone(), &mut values);
        assert!(values.iter().zip(truth).all(|(found, truth)| found.distance(truth) < 1e-12));
    }
}
