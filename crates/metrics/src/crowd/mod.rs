//! The measures of a crowd: density, flow, visits and the fundamental diagram.

mod crossing;
mod density;
mod diagram;
mod frames;
mod maps;
mod origins;
mod sites;
mod visits;
mod voronoi;

use flaneur_base::{Result, counted, in_range};
use flaneur_geometry::{Floor, Mesh};
use flaneur_tracks::Tracks;
use rayon::prelude::*;
use serde::Serialize;

pub use crossing::{Crossing, Flow};
pub use density::ZoneSeries;
pub(crate) use diagram::BIN;
pub use diagram::{Bin, Diagram, weidmann};
use frames::Frames;
pub use maps::{Grid, Maps};
pub use origins::Origins;
pub use sites::Sites;
pub(crate) use visits::GRACE;
pub use visits::Visit;
use voronoi::Voronoi;

use crate::{check_size, mean, quantile, sorted};

/// Where no wall ends a Voronoi cell, this radius does, in metres.
const OPEN_CUT_OFF: f64 = 2.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct CrowdOptions {
    /// Seconds between two frames.
    pub step: f64,
    /// A speed is the displacement over this many seconds, centred on the frame.
    pub speed_window: f64,
    /// The largest radius of a Voronoi cell, in metres.
    pub cut_off: Option<f64>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Crowd {
    pub frames: usize,
    pub most_at_once: usize,
    pub zones: Vec<ZoneMeasures>,
    pub lines: Vec<Flow>,
    pub origins: Origins,
    pub diagram: Diagram,
    /// Of each frame.
    #[serde(skip)]
    pub times: Vec<f64>,
    #[serde(skip)]
    pub notes: Vec<String>,
}

/// Means over frames, in 1/m², m/s and s. Speeds are of the frames with someone in the zone.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct ZoneMeasures {
    pub name: String,
    pub area: f64,
    pub classic_density: Option<f64>,
    pub voronoi_density: Option<f64>,
    pub peak_voronoi_density: Option<f64>,
    pub mean_speed: Option<f64>,
    pub voronoi_speed: Option<f64>,
    pub visits: usize,
    pub visitors: usize,
    pub mean_dwell: Option<f64>,
    pub median_dwell: Option<f64>,
    #[serde(skip)]
    pub series: ZoneSeries,
    #[serde(skip)]
    pub stays: Vec<Visit>,
}

impl CrowdOptions {
    pub fn checked(step: f64, speed_window: Option<f64>, cut_off: Option<f64>) -> Result<Self> {
        Ok(Self {
            step: in_range("--step", step, 0.01..=60.0)?,
            speed_window: in_range("--speed-window", speed_window.unwrap_or(0.4), 0.01..=60.0)?,
            cut_off: cut_off.map(|own| in_range("--cut-off", own, 0.2..=100.0)).transpose()?,
        })
    }
}

pub fn measure_crowd(
    table: &Tracks,
    floor: &Floor,
    sites: &Sites,
    options: &CrowdOptions,
) -> Result<Crowd> {
    check_size(table, options.step)?;
    let frames = Frames::of(table, options, sites.zones.len())?;
    let mesh = Mesh::new(floor);
    let in_zones = options.cut_off.or(floor.bounds().is_none().then_some(OPEN_CUT_OFF));
    let voronoi = Voronoi::new(floor, &mesh, in_zones);
    let series = density::in_zones(&frames, &voronoi, &sites.zones);
    let diagram = match sites.are_zones_given {
        true => Diagram::of_zones(&series),
        false => {
            let radius = options.cut_off.unwrap_or(OPEN_CUT_OFF);
            Diagram::of_people(&frames, &Voronoi::new(floor, &mesh, Some(radius)))
        }
    };
    let stays = visits::in_zones(&frames, &sites.zones, table.tracks.len());
    let zones = sites.zones.iter().zip(series).zip(stays);
    let zones: Vec<_> =
        zones.map(|((zone, series), stays)| summarise(zone, series, stays)).collect();

    let mut notes = Vec::new();
    let is_off = |spot: &&frames::Spot| floor.admit(spot.position).is_none();
    if let count @ 1.. = frames.spots.par_iter().filter(is_off).count() {
        notes.push(format!(
            "off the floor, and so without a Voronoi cell: {}",
            counted(count, "position")
        ));
    }
    if frames.spots.is_empty() {
        notes.push(format!("too short for density, which takes a track of {} s", options.step));
    }
    Ok(Crowd {
        frames: frames.times.len(),
        most_at_once: (0..frames.times.len()).map(|i| frames.get(i).len()).max().unwrap_or(0),
        origins: match zones.len() {
            2.. => Origins::of_zones(&zones, table.tracks.len()),
            _ => Origins::of_compass(table, sites.extent),
        },
        zones,
        lines: sites.lines.par_iter().map(|line| Flow::across(line, table)).collect(),
        diagram,
        times: frames.times,
        notes,
    })
}

fn summarise(zone: &flaneur_geometry::Zone, series: ZoneSeries, stays: Vec<Visit>) -> ZoneMeasures {
    let dwells = sorted(stays.iter().map(|visit| visit.dwell));
    let visitors = std::collections::BTreeSet::from_iter(stays.iter().map(|visit| visit.track));
    let occupied = |speeds: &[Option<f64>]| {
        mean(speeds.iter().zip(&series.count).filter_map(|(speed, &n)| speed.filter(|_| n > 0)))
    };
    ZoneMeasures {
        name: zone.name.clone(),
        area: zone.shape.area(),
        classic_density: mean(series.count.iter().map(|&n| f64::from(n) / zone.shape.area())),
        voronoi_density: mean(series.voronoi_density.iter().copied()),
        peak_voronoi_density: series.voronoi_density.iter().copied().reduce(f64::max),
        mean_speed: occupied(&series.mean_speed),
        voronoi_speed: occupied(&series.voronoi_speed),
        visits: stays.len(),
        visitors: visitors.len(),
        mean_dwell: mean(dwells.iter().copied()),
        median_dwell: quantile(&dwells, 0.5),
        series,
        stays,
    }
}
