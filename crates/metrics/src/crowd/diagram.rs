//! The fundamental diagram: speed against density.

use rayon::prelude::*;
use serde::Serialize;

use super::density::ZoneSeries;
use super::frames::CrowdFrames;
use super::voronoi::{Voronoi, VoronoiCell};
use crate::statistics::{mean, quantile, sorted};

/// The width of a bin, in people per m².
const BIN_WIDTH: f64 = 0.25;
/// A higher density means that one person has two tracks, so such points are left out.
const MAX_DENSITY: f64 = 12.0;
/// A bin with fewer points is left out.
const LEAST_POINTS: usize = 10;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Diagram {
    /// It is `zones` if a point is one zone in one frame, and `people` if it is one person in one frame.
    pub basis: &'static str,
    pub bins: Vec<Bin>,
    /// The points are in order of time.
    #[serde(skip)]
    pub points: Vec<DiagramPoint>,
}

/// A Voronoi density in 1/m², and the speed at that density in m/s.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DiagramPoint {
    pub density: f32,
    pub speed: f32,
}

/// The means of the points in one range of density, in 1/m², m/s and 1/(m·s).
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Bin {
    pub density: f64,
    pub speed: f64,
    /// The lower and the upper quartile.
    pub speed_quartiles: [f64; 2],
    pub specific_flow: f64,
    pub weidmann_speed: f64,
    pub points: usize,
}

/// The speed that Weidmann (1993) gives for a density. His free speed is 1.34 m/s, people stand
/// still at 5.4 per m², and 1.913 is his fitted constant.
pub fn weidmann(density: f64) -> f64 {
    (1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())).max(0.0)
}

impl DiagramPoint {
    /// Returns the index of the range of density that the point is in.
    pub(crate) fn bin(self) -> usize {
        (f64::from(self.density) / BIN_WIDTH) as usize
    }
}

impl Diagram {
    /// Makes one point for each zone and frame. Frames in which the zone is empty give no point.
    pub(super) fn of_zones(zones: &[ZoneSeries]) -> Self {
        let point = |zone: &ZoneSeries, frame: usize| {
            let speed = zone.voronoi_speed[frame].filter(|_| zone.count[frame] > 0)?;
            Some(DiagramPoint { density: zone.voronoi_density[frame] as f32, speed: speed as f32 })
        };
        let frames = 0..zones.first().map_or(0, |zone| zone.count.len());
        let points =
            frames.flat_map(|frame| zones.iter().filter_map(move |zone| point(zone, frame)));
        Self::new("zones", points.collect())
    }

    /// Takes a point from each person in each frame, with the density of their Voronoi cell.
    pub(super) fn of_people(frames: &CrowdFrames, voronoi: &Voronoi) -> Self {
        let points_in_frame = |frame: usize| {
            let mut points = Vec::new();
            let add_points = |cell: &VoronoiCell| {
                let density = (cell.people.len() as f64 / cell.area) as f32;
                let speeds = cell.people.iter().filter_map(|person| person.speed);
                points.extend(speeds.map(|speed| DiagramPoint { density, speed: speed as f32 }));
            };
            voronoi.for_each_cell(frames.get(frame), |_, _| true, add_points);
            points
        };
        let points = (0..frames.times.len()).into_par_iter().flat_map_iter(points_in_frame);
        Self::new("people", points.collect())
    }

    /// Drops the points of impossible density, and sorts the others into bins.
    fn new(basis: &'static str, mut points: Vec<DiagramPoint>) -> Self {
        points.retain(|point| f64::from(point.density) < MAX_DENSITY);
        let mut points_by_bin = vec![Vec::new(); (MAX_DENSITY / BIN_WIDTH) as usize];
        points.iter().for_each(|&point| points_by_bin[point.bin()].push(point));
        let bins = points_by_bin.iter().filter_map(|points| Bin::of(points)).collect();
        Self { basis, bins, points }
    }
}

impl Bin {
    /// Summarises the points of one bin, unless they are too few.
    fn of(points: &[DiagramPoint]) -> Option<Self> {
        if points.len() < LEAST_POINTS {
            return None;
        }
        let density = mean(points.iter().map(|point| f64::from(point.density)))?;
        let speeds = sorted(points.iter().map(|point| f64::from(point.speed)));
        let flows = points.iter().map(|point| f64::from(point.density) * f64::from(point.speed));
        Some(Self {
            density,
            speed: mean(speeds.iter().copied())?,
            speed_quartiles: [quantile(&speeds, 0.25)?, quantile(&speeds, 0.75)?],
            specific_flow: mean(flows)?,
            weidmann_speed: weidmann(density),
            points: points.len(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weidmanns_curve_has_his_capacity() {
        assert_eq!((weidmann(0.0), weidmann(5.4), weidmann(7.0)), (1.34, 0.0, 0.0));
        assert!((1.75 * weidmann(1.75) - 1.225).abs() < 1e-3);
    }
}
