//! Gaits, such as walking and running: how speeds tell them apart, and what a library knows of
//! each.

use flaneur_tracks::{RUNNING_SPEED, STAND};
use linfa::DatasetBase;
use linfa::traits::{Fit, Predict};
use linfa_clustering::KMeans;
use ndarray::Array2;
use serde::{Deserialize, Serialize};

use crate::sample::Sample;

const WALK: &str = "walk";
const RUN: &str = "run";
/// Below this speed in m/s a person is standing, so their speed does not show their pace.
pub(crate) const STANDING_SPEED: f32 = 0.1;
/// Below this many people per m², a person can choose their speed freely.
const FREE_DENSITY: f32 = 0.5;
/// The paces are measured from free movement only if at least one in this many samples shows free
/// movement.
const MOST_SAMPLES_PER_FREE_ONE: usize = 100;
/// A sample counts as moving above this speed, in m/s.
const MOVING_SPEED: f32 = 3.0 * STANDING_SPEED;

/// One gait of a library.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Gait {
    pub name: String,
    pub samples: usize,
    /// The speed of free movement at the 10th, 20th, ... 90th percentile.
    pub paces: [f32; 9],
}

impl Gait {
    /// Measures the paces of the gait `name` from its samples, of which there must be at least one.
    pub(crate) fn of(name: &str, samples: &[&Sample]) -> Self {
        let speeds_where = |keep: &dyn Fn(&Sample) -> bool| -> Vec<f32> {
            samples.iter().filter(|sample| keep(sample)).map(|sample| sample.action.speed).collect()
        };
        let moves = |sample: &Sample| sample.action.speed > MOVING_SPEED;
        // A recording of a dense crowd may have too little free movement. Then all moving samples
        // are used, or else all samples.
        let mut speeds =
            speeds_where(&|sample| moves(sample) && sample.percept.density < FREE_DENSITY);
        if speeds.len() * MOST_SAMPLES_PER_FREE_ONE < samples.len() {
            speeds = speeds_where(&moves);
        }
        // The gait of standing is always measured from all of its samples.
        if name == STAND || speeds.is_empty() {
            speeds = speeds_where(&|_| true);
        }
        speeds.sort_unstable_by(f32::total_cmp);
        // A slow walker gives more samples on the same way than a fast one does. So each sample
        // counts by the ground that it covers, unless its gait is standing.
        let weight = |speed: f32| if name == STAND { 1.0 } else { f64::from(speed) + 1e-6 };
        let total: f64 = speeds.iter().copied().map(weight).sum();
        let speed_at_decile = |decile: usize| {
            let mut left = total * decile as f64 / 10.0;
            let reaches_decile = |speed: &f32| {
                left -= weight(*speed);
                left < 0.0
            };
            speeds.iter().copied().find(reaches_decile).unwrap_or(0.0)
        };
        let paces = std::array::from_fn(|i| speed_at_decile(i + 1));
        Self { name: name.to_owned(), samples: samples.len(), paces }
    }

    /// The median speed of free movement.
    pub fn typical_pace(&self) -> f32 {
        self.paces[4]
    }

    /// The pace at the quantile `share`. It is limited to the range from the 10th to the 90th
    /// percentile.
    pub fn pace_at(&self, share: f64) -> f32 {
        // This is a fractional index into `paces`: 0 for the 10th percentile, and 8 for the 90th.
        let place = (10.0 * share as f32 - 1.0).clamp(0.0, 8.0);
        let [below, above] =
            [place.floor(), place.ceil()].map(|decile| self.paces[decile as usize]);
        below + place.fract() * (above - below)
    }

    /// Whether someone with a goal could get there in this gait.
    pub fn travels(&self) -> bool {
        self.name != STAND && self.typical_pace() > STANDING_SPEED
    }
}

/// Names the gait of each leg from its typical speed.
///
/// The speeds are split into two clusters, and each cluster is named by its centre. So names
/// mean the same in every file, and a few brisk walkers do not become a gait of their own.
pub(crate) fn name_by_speed(speeds: &[f64]) -> Vec<&'static str> {
    let name = |speed: f64| if speed < RUNNING_SPEED { WALK } else { RUN };
    let name_each_leg = || speeds.iter().map(|&speed| name(speed)).collect();
    // If all legs get the same name, there is nothing to cluster. Empty or constant input also
    // returns here, because linfa would panic on it.
    if speeds.iter().all(|&speed| name(speed) == name(speeds[0])) {
        return name_each_leg();
    }
    let data = DatasetBase::from(Array2::from_shape_fn((speeds.len(), 1), |(i, _)| speeds[i]));
    let Ok(model) = KMeans::params(2).fit(&data) else { return name_each_leg() };
    model
        .predict(data.records())
        .iter()
        .map(|&cluster| name(model.centroids()[[cluster, 0]]))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runners_are_told_from_walkers() {
        let names = name_by_speed(&[1.2, 3.4, 1.4, 3.0, 1.1, 3.9]);
        assert_eq!(names, [WALK, RUN, WALK, RUN, WALK, RUN]);
    }

    #[test]
    fn one_brisk_walker_is_no_gait() {
        let mut speeds: Vec<f64> = (0..100).map(|i| 0.6 + 0.012 * f64::from(i)).collect();
        speeds.push(2.3);
        assert!(name_by_speed(&speeds).iter().all(|&name| name == WALK));
    }

    #[test]
    fn empty_and_constant_input() {
        assert!(name_by_speed(&[]).is_empty());
        assert_eq!(name_by_speed(&[3.0; 4]), [RUN; 4]);
    }
}
