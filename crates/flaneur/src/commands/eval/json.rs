//! The parts of the JSON files that the measuring commands share.

use std::collections::BTreeMap;
use std::path::Path;

use flaneur_base::{Error, Output, Result};
use flaneur_metrics::{
    CrowdMeasures, Evaluation, Flow, Grid, Maps, MeasuredPlaces, NodeTransition, Profile, Quantity,
    ZoneSeries,
};
use serde::Serialize;
use serde_json::{Value, json};

use crate::Summary;

/// The version of every JSON file that these commands write.
pub(super) const JSON_VERSION: u32 = 1;

/// Returns the zones and lines where the measures were taken. The user needs them most when the
/// command chose them by itself.
pub(super) fn places_json(places: &MeasuredPlaces) -> Value {
    let zones = places.zones.iter().map(|zone| (&zone.name, zone.shape.to_wkt()));
    let lines = places
        .lines
        .iter()
        .map(|line| (&line.name, [line.from, line.to].map(|end| end.to_array())));
    json!({"zones": BTreeMap::from_iter(zones), "lines": BTreeMap::from_iter(lines)})
}

/// Every frame of each zone, and the time of every crossing of each line.
#[derive(Serialize)]
pub(super) struct CrowdPlots<'a> {
    times: &'a [f64],
    zones: BTreeMap<&'a str, &'a ZoneSeries>,
    crossings: BTreeMap<&'a str, Vec<f64>>,
}

/// The numbers from which the charts and maps of a report are drawn.
#[derive(Serialize)]
pub(super) struct ReportPlots<'a> {
    grid: Grid,
    nodes: Vec<[f64; 2]>,
    /// The sets are in the order in which their files were given.
    sets: Vec<SetPlots<'a>>,
}

#[derive(Serialize)]
struct SetPlots<'a> {
    histograms: Value,
    transitions: &'a [NodeTransition],
    maps: &'a Maps,
    #[serde(flatten)]
    crowd: CrowdPlots<'a>,
}

impl<'a> CrowdPlots<'a> {
    pub fn of(crowd: &'a CrowdMeasures) -> Self {
        let times_of = |line: &Flow| line.events.iter().map(|crossing| crossing.time).collect();
        Self {
            times: &crowd.times,
            zones: crowd.zones.iter().map(|zone| (&zone.name[..], &zone.series)).collect(),
            crossings: crowd.lines.iter().map(|line| (&line.name[..], times_of(line))).collect(),
        }
    }
}

impl<'a> ReportPlots<'a> {
    pub fn of(evaluation: &'a Evaluation) -> Self {
        Self {
            grid: evaluation.grid,
            nodes: evaluation.nodes.iter().map(|node| node.to_array()).collect(),
            sets: evaluation.profiles.iter().map(SetPlots::of).collect(),
        }
    }
}

impl<'a> SetPlots<'a> {
    fn of(profile: &'a Profile) -> Self {
        let histograms = Quantity::SCALARS.iter().zip(&profile.histograms);
        Self {
            histograms: histograms.map(|(quantity, bins)| (quantity.name(), json!(bins))).collect(),
            transitions: &profile.transitions,
            maps: &profile.maps,
            crowd: CrowdPlots::of(&profile.crowd),
        }
    }
}

#[derive(Serialize)]
struct WithPlots<'a, T> {
    #[serde(flatten)]
    figures: &'a Value,
    plots: T,
}

/// Returns a summary's figures and the plots as JSON. It is all on one line, since plots have
/// millions of numbers.
pub(super) fn json_with_plots(summary: &Summary, plots: impl Serialize) -> Vec<u8> {
    serde_json::to_vec(&WithPlots { figures: &summary.figures, plots }).unwrap_or_default()
}

/// Writes the JSON of [`json_with_plots`] to a file, without holding all of it in memory.
pub(super) fn write_json(path: &Path, summary: &Summary, plots: impl Serialize) -> Result<()> {
    let mut output = Output::create(path)?;
    let content = WithPlots { figures: &summary.figures, plots };
    serde_json::to_writer(&mut output, &content).map_err(|error| Error::writing(path, error))?;
    output.commit()
}
