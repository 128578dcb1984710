//! The measures of a crowd: density, flow, visits and the fundamental diagram.

mod crossing;
mod density;
mod diagram;
mod frames;
mod maps;
mod options;
mod origins;
mod places;
mod visits;
mod voronoi;
mod zones;

use flaneur_base::{Result, counted};
use flaneur_geometry::{Floor, Mesh};
use flaneur_tracks::Tracks;
use rayon::prelude::*;
use serde::Serialize;

pub use crossing::{Crossing, Flow};
pub use density::ZoneSeries;
pub use diagram::{Bin, Diagram, DiagramPoint, weidmann};
use frames::{CrowdFrames, Presence};
pub use maps::{Grid, Maps};
pub use options::{CrowdOptions, recording_step};
pub(crate) use origins::TripEnds;
pub use origins::{Origins, TripCount};
pub use places::MeasuredPlaces;
pub(crate) use visits::LONGEST_ABSENCE;
pub use visits::Visit;
use voronoi::Voronoi;
pub use zones::ZoneMeasures;

use crate::limits::check_size;

/// The default for the largest radius of a Voronoi cell, in metres. It applies on open ground, and
/// in a diagram that has a point for each person.
const OPEN_CUT_OFF: f64 = 2.0;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct CrowdMeasures {
    pub frames: usize,
    pub most_at_once: usize,
    pub zones: Vec<ZoneMeasures>,
    pub lines: Vec<Flow>,
    pub origins: Origins,
    pub diagram: Diagram,
    /// The time of each frame.
    #[serde(skip)]
    pub times: Vec<f64>,
    #[serde(skip)]
    pub notes: Vec<String>,
}

/// Measures one set of tracks in the zones and at the lines of `places`.
pub fn measure_crowd(
    set: &Tracks,
    floor: &Floor,
    places: &MeasuredPlaces,
    options: &CrowdOptions,
) -> Result<CrowdMeasures> {
    check_size(set, options.step)?;
    let frames = CrowdFrames::of(set, options, places.zones.len())?;
    let mesh = Mesh::new(floor);
    // On open ground no wall ends a Voronoi cell, so it needs a largest radius.
    let is_open_ground = floor.bounds().is_none();
    let zone_cut_off = options.cut_off.or(is_open_ground.then_some(OPEN_CUT_OFF));
    let voronoi = Voronoi::new(floor, &mesh, zone_cut_off);
    let series = density::measure_zones(&frames, &voronoi, &places.zones);
    let diagram = if places.are_zones_given {
        Diagram::of_zones(&series)
    } else {
        let radius = options.cut_off.unwrap_or(OPEN_CUT_OFF);
        Diagram::of_people(&frames, &Voronoi::new(floor, &mesh, Some(radius)))
    };
    let visits_by_zone = visits::find_visits(&frames, &places.zones, set.tracks.len());
    let zones = places.zones.iter().zip(series).zip(visits_by_zone);
    let zones: Vec<_> =
        zones.map(|((zone, series), visits)| ZoneMeasures::new(zone, series, visits)).collect();

    let mut notes = Vec::new();
    let is_off_floor = |person: &&Presence| floor.admit(person.position).is_none();
    let off_floor_count = frames.presences.par_iter().filter(is_off_floor).count();
    if off_floor_count > 0 {
        let positions = counted(off_floor_count, "position");
        notes.push(format!("off the floor, and so without a Voronoi cell: {positions}"));
    }
    if frames.presences.is_empty() {
        notes.push(format!("too short for density, which takes a track of {} s", options.step));
    }
    Ok(CrowdMeasures {
        frames: frames.times.len(),
        most_at_once: (0..frames.times.len())
            .map(|frame| frames.get(frame).len())
            .max()
            .unwrap_or(0),
        origins: if zones.len() >= 2 {
            Origins::of_zones(&zones, set.tracks.len())
        } else {
            Origins::of_compass(set, places.extent)
        },
        zones,
        lines: places.lines.par_iter().map(|line| Flow::across(line, set)).collect(),
        diagram,
        times: frames.times,
        notes,
    })
}
