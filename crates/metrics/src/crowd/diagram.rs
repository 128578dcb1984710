//! The fundamental diagram: speed against density.

use rayon::prelude::*;
use serde::Serialize;

use super::ZoneSeries;
use super::frames::Frames;
use super::voronoi::Voronoi;
use crate::{mean, quantile, sorted};

/// The width of a bin, in people per m².
pub(crate) const BIN: f64 = 0.25;
/// Anything denser is two tracks of one person.
const DENSEST: f64 = 12.0;
/// A bin with fewer points is not given.
const LEAST_POINTS: usize = 10;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Diagram {
    /// What a point is: one of the `zones` in one frame, or one of the `people` in one frame.
    pub basis: &'static str,
    pub bins: Vec<Bin>,
    /// Density and speed, in order of time.
    #[serde(skip)]
    pub points: Vec<[f32; 2]>,
}

/// Means, in 1/m², m/s and 1/(m·s).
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

/// The speed that Weidmann (1993) gives for a density.
pub fn weidmann(density: f64) -> f64 {
    (1.34 * (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp())).max(0.0)
}

impl Diagram {
    pub(super) fn of_zones(zones: &[ZoneSeries]) -> Self {
        let point = |zone: &ZoneSeries, frame: usize| {
            let speed = zone.voronoi_speed[frame].filter(|_| zone.count[frame] > 0)?;
            Some([zone.voronoi_density[frame] as f32, speed as f32])
        };
        let frames = 0..zones.first().map_or(0, |zone| zone.count.len());
        let points =
            frames.flat_map(|frame| zones.iter().filter_map(move |zone| point(zone, frame)));
        Self::new("zones", points.collect())
    }

    pub(super) fn of_people(frames: &Frames, voronoi: &Voronoi) -> Self {
        let in_frame = |frame: usize| {
            let mut points = Vec::new();
            voronoi.cells(
                frames.get(frame),
                |_, _| true,
                |cell| {
                    let density = (cell.people.len() as f64 / cell.area) as f32;
                    points.extend(
                        cell.people.iter().filter_map(|own| Some([density, own.1? as f32])),
                    );
                },
            );
            points
        };
        Self::new(
            "people",
            (0..frames.times.len()).into_par_iter().flat_map_iter(in_frame).collect(),
        )
    }

    fn new(basis: &'static str, mut points: Vec<[f32; 2]>) -> Self {
        points.retain(|point| f64::from(point[0]) < DENSEST);
        let mut bins = vec![Vec::new(); (DENSEST / BIN) as usize];
        points.iter().for_each(|&point| bins[(f64::from(point[0]) / BIN) as usize].push(point));
        let bin = |points: &Vec<[f32; 2]>| {
            let points = || points.iter().map(|point| point.map(f64::from));
            let (density, speeds) = (mean(points().map(|p| p[0]))?, sorted(points().map(|p| p[1])));
            Some(Bin {
                density,
                speed: mean(speeds.iter().copied())?,
                speed_quartiles: [quantile(&speeds, 0.25)?, quantile(&speeds, 0.75)?],
                specific_flow: mean(points().map(|p| p[0] * p[1]))?,
                weidmann_speed: weidmann(density),
                points: speeds.len(),
            })
        };
        let bins =
            bins.iter().filter(|points| points.len() >= LEAST_POINTS).filter_map(bin).collect();
        Self { basis, bins, points }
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
