//! The summary of one zone over all frames.

use std::collections::BTreeSet;

use flaneur_geometry::Zone;
use serde::Serialize;

use super::density::ZoneSeries;
use super::visits::Visit;
use crate::statistics::{mean, quantile, sorted};

/// Means over frames, in 1/m², m/s and s. Speeds count only the frames with someone in the zone.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ZoneMeasures {
    pub name: String,
    pub area: f64,
    pub classic_density: Option<f64>,
    pub voronoi_density: Option<f64>,
    pub peak_voronoi_density: Option<f64>,
    pub mean_speed: Option<f64>,
    pub voronoi_speed: Option<f64>,
    /// The number of visits. `stays` lists them.
    pub visits: usize,
    /// The number of different people who visit the zone.
    pub visitors: usize,
    pub mean_dwell: Option<f64>,
    pub median_dwell: Option<f64>,
    #[serde(skip)]
    pub series: ZoneSeries,
    /// Every visit, in order of time.
    #[serde(skip)]
    pub stays: Vec<Visit>,
}

impl ZoneMeasures {
    /// Summarises the measures of a zone in each frame, and the visits to it.
    pub(super) fn new(zone: &Zone, series: ZoneSeries, visits: Vec<Visit>) -> Self {
        let area = zone.shape.area();
        let dwells = sorted(visits.iter().map(|visit| visit.dwell));
        let visitors = BTreeSet::from_iter(visits.iter().map(|visit| visit.track));
        let mean_while_occupied = |speeds: &[Option<f64>]| {
            let frames = speeds.iter().zip(&series.count);
            mean(frames.filter_map(|(speed, &count)| speed.filter(|_| count > 0)))
        };
        Self {
            name: zone.name.clone(),
            area,
            classic_density: mean(series.count.iter().map(|&count| f64::from(count) / area)),
            voronoi_density: mean(series.voronoi_density.iter().copied()),
            peak_voronoi_density: series.voronoi_density.iter().copied().reduce(f64::max),
            mean_speed: mean_while_occupied(&series.mean_speed),
            voronoi_speed: mean_while_occupied(&series.voronoi_speed),
            visits: visits.len(),
            visitors: visitors.len(),
            mean_dwell: mean(dwells.iter().copied()),
            median_dwell: quantile(&dwells, 0.5),
            series,
            stays: visits,
        }
    }
}
