//! Density and speed in zones, by counting and by Voronoi cells (Steffen and Seyfried 2010).

use flaneur_base::Vec2;
use flaneur_geometry::{Clipper, Zone};
use rayon::prelude::*;
use serde::Serialize;

use super::frames::{CrowdFrames, Presence};
use super::voronoi::Voronoi;
use crate::statistics::checked_divide;

/// An overlap of up to this many m² counts as a rounding error.
const LEAST_OVERLAP: f64 = 1e-12;

/// The measures of one zone, with one value for each frame.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub struct ZoneSeries {
    pub count: Vec<u32>,
    pub mean_speed: Vec<Option<f64>>,
    pub voronoi_density: Vec<f64>,
    /// Each person's speed is weighted by the area of their cell that lies in the zone.
    pub voronoi_speed: Vec<Option<f64>>,
}

/// The sums over the people in one zone, in one frame.
#[derive(Clone, Default)]
struct ZoneSums {
    count: u32,
    speed: WeightedSpeed,
    /// The number of people, each counted by the share of their cell that lies in the zone.
    voronoi_count: f64,
    voronoi_speed: WeightedSpeed,
}

#[derive(Clone, Default)]
struct WeightedSpeed {
    sum: f64,
    weight: f64,
}

impl WeightedSpeed {
    fn add(&mut self, speed: Option<f64>, weight: f64) {
        if let Some(speed) = speed {
            self.sum += weight * speed;
            self.weight += weight;
        }
    }

    fn mean(&self) -> Option<f64> {
        checked_divide(self.sum, self.weight)
    }
}

/// Measures each zone in each frame.
pub(super) fn measure_zones(
    frames: &CrowdFrames,
    voronoi: &Voronoi,
    zones: &[Zone],
) -> Vec<ZoneSeries> {
    /// Frames are measured in batches of this size, which limits the memory.
    const BATCH_SIZE: usize = 4096;
    let areas: Vec<_> = zones.iter().map(|zone| zone.shape.area()).collect();
    let mut zone_series = vec![ZoneSeries::default(); zones.len()];
    for first in (0..frames.times.len()).step_by(BATCH_SIZE) {
        let end = frames.times.len().min(first + BATCH_SIZE);
        let frame_indices = (first..end).into_par_iter();
        let sums_by_frame: Vec<_> = frame_indices
            .map(|frame| sum_frame_by_zone(frames.get(frame), voronoi, zones))
            .collect();
        for zone_sums in sums_by_frame {
            for ((series, sums), area) in zone_series.iter_mut().zip(zone_sums).zip(&areas) {
                series.count.push(sums.count);
                series.mean_speed.push(sums.speed.mean());
                series.voronoi_density.push(sums.voronoi_count / area);
                series.voronoi_speed.push(sums.voronoi_speed.mean());
            }
        }
    }
    zone_series
}

/// Adds up the people of one frame in each zone: first by their positions, and then by the parts of
/// their Voronoi cells that lie in the zone.
fn sum_frame_by_zone(frame: &[Presence], voronoi: &Voronoi, zones: &[Zone]) -> Vec<ZoneSums> {
    let mut zone_sums = vec![ZoneSums::default(); zones.len()];
    for (zone, sums) in zones.iter().zip(&mut zone_sums) {
        for person in frame.iter().filter(|person| zone_contains(zone, person.position)) {
            sums.count += 1;
            sums.speed.add(person.speed, 1.0);
        }
    }
    let mut clipper = Clipper::default();
    let is_near_a_zone = |low, high| zones.iter().any(|zone| bounds_overlap(zone, low, high));
    voronoi.for_each_cell(frame, is_near_a_zone, |cell| {
        let corners = cell.pieces.iter().flatten().map(|&corner| cell.centre + corner);
        let (low, high) = corners.fold((cell.centre, cell.centre), |(low, high), corner| {
            (low.min(corner), high.max(corner))
        });
        // People at exactly the same position share one cell.
        let people_count = cell.people.len() as f64;
        let near_zones =
            zones.iter().zip(&mut zone_sums).filter(|(zone, _)| bounds_overlap(zone, low, high));
        for (zone, sums) in near_zones {
            let overlap = cell.overlap(&zone.shape, &mut clipper);
            if overlap > LEAST_OVERLAP {
                sums.voronoi_count += people_count * overlap / cell.area;
                for person in cell.people {
                    sums.voronoi_speed.add(person.speed, overlap / people_count);
                }
            }
        }
    });
    zone_sums
}

pub(super) fn zone_contains(zone: &Zone, point: Vec2) -> bool {
    bounds_overlap(zone, point, point) && zone.shape.contains(point)
}

/// Tells whether the box around the zone overlaps the box from `low` to `high`.
fn bounds_overlap(zone: &Zone, low: Vec2, high: Vec2) -> bool {
    let bounds = zone.shape.bounds();
    bounds.is_some_and(|(zone_low, zone_high)| {
        zone_low.cmple(high).all() && low.cmple(zone_high).all()
    })
}
