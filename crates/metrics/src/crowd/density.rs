//! Density and speed in zones, by counting and by Voronoi cells (Steffen and Seyfried 2010).

use flaneur_base::Vec2;
use flaneur_geometry::{Clipper, Zone};
use rayon::prelude::*;
use serde::Serialize;

use super::frames::{Frames, Spot};
use super::voronoi::Voronoi;
use crate::ratio;

/// One value for each frame.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct ZoneSeries {
    pub count: Vec<u32>,
    pub mean_speed: Vec<Option<f64>>,
    pub voronoi_density: Vec<f64>,
    /// Weighted by each cell's area in the zone.
    pub voronoi_speed: Vec<Option<f64>>,
}

#[derive(Clone, Default)]
struct Sums {
    count: u32,
    /// A weighted sum, and its weight.
    speed: [f64; 2],
    cells: f64,
    cell_speed: [f64; 2],
}

pub(super) fn in_zones(frames: &Frames, voronoi: &Voronoi, zones: &[Zone]) -> Vec<ZoneSeries> {
    const BATCH: usize = 4096;
    let areas: Vec<_> = zones.iter().map(|zone| zone.shape.area()).collect();
    let mut all = vec![ZoneSeries::default(); zones.len()];
    for first in (0..frames.times.len()).step_by(BATCH) {
        let batch = (first..frames.times.len().min(first + BATCH)).into_par_iter();
        for frame in batch.map(|i| in_frame(frames.get(i), voronoi, zones)).collect::<Vec<_>>() {
            for ((series, sums), area) in all.iter_mut().zip(frame).zip(&areas) {
                series.count.push(sums.count);
                series.mean_speed.push(ratio(sums.speed[0], sums.speed[1]));
                series.voronoi_density.push(sums.cells / area);
                series.voronoi_speed.push(ratio(sums.cell_speed[0], sums.cell_speed[1]));
            }
        }
    }
    all
}

fn in_frame(frame: &[Spot], voronoi: &Voronoi, zones: &[Zone]) -> Vec<Sums> {
    let add = |sum: &mut [f64; 2], speed: Option<f64>, weight: f64| {
        if let Some(speed) = speed {
            *sum = [sum[0] + weight * speed, sum[1] + weight];
        }
    };
    let mut all = vec![Sums::default(); zones.len()];
    for (zone, sums) in zones.iter().zip(&mut all) {
        for spot in frame.iter().filter(|spot| holds(zone, spot.position)) {
            sums.count += 1;
            add(&mut sums.speed, spot.speed, 1.0);
        }
    }
    let mut clipper = Clipper::default();
    let is_wanted = |low, high| zones.iter().any(|zone| meets(zone, low, high));
    voronoi.cells(frame, is_wanted, |cell| {
        let corners = cell.pieces.iter().flatten().map(|&corner| cell.centre + corner);
        let (low, high) = corners.fold((cell.centre, cell.centre), |b, p| (b.0.min(p), b.1.max(p)));
        for (zone, sums) in zones.iter().zip(&mut all).filter(|(zone, _)| meets(zone, low, high)) {
            let (overlap, people) =
                (cell.overlap(&zone.shape, &mut clipper), cell.people.len() as f64);
            if overlap > 1e-12 {
                sums.cells += people * overlap / cell.area;
                cell.people
                    .iter()
                    .for_each(|own| add(&mut sums.cell_speed, own.1, overlap / people));
            }
        }
    });
    all
}

pub(super) fn holds(zone: &Zone, point: Vec2) -> bool {
    meets(zone, point, point) && zone.shape.contains(point)
}

fn meets(zone: &Zone, low: Vec2, high: Vec2) -> bool {
    zone.shape.bounds().is_some_and(|own| own.0.cmple(high).all() && low.cmple(own.1).all())
}
