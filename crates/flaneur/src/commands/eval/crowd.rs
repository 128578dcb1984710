//! `flaneur eval crowd`

use std::collections::BTreeMap;
use std::path::PathBuf;

use flaneur_base::{Result, counted};
use flaneur_formats::output_extension;
use flaneur_metrics::{Crowd, STEP, Sites, ZoneSeries, measure_crowd};
use flaneur_report::{Exhibit, Side, crowd_charts, crowd_text, diagram_chart, track_plans};
use serde_json::{Value, json};

use super::export::{Export, write_json};
use super::options::own_step;
use super::{JSON_VERSION, csv};
use crate::Summary;
use crate::commands::joined;
use crate::commands::{Stage, about, file_name, label};

measuring_command! {
    [window crowd]
    /// Measure density, speed and dwell time in zones, flow at lines, and who goes where.
    #[command(
        after_help = "Example:\n  flaneur eval crowd tracks.parquet --floor floor.wkt --zone hall=0,0,4,2 --line door=5,0,5,1 --export tables"
    )]
    pub struct MeasureCrowd {
        /// The tracks, in metres and seconds
        tracks: PathBuf,
        /// The figures to write, with every frame: .json [default: only print the means]
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// Also write the tables as CSV and the charts as SVG to this folder
        #[arg(long, value_name = "DIR")]
        export: Option<PathBuf>,
        /// The time between two frames [default: the file's own, up to 0.4]
        #[arg(long, value_name = "SECONDS")]
        step: Option<f64>,
    }
}

impl MeasureCrowd {
    /// Measures the file `tracks`.
    pub fn new(tracks: impl Into<PathBuf>) -> Self {
        with_defaults! {
            tracks: tracks.into();
            output export step start end floor zone line places speed_window cut_off
        }
    }

    setters! {
        /// The figures to write: a `.json` file.
        output: impl Into<PathBuf>,
        /// A folder for the tables as CSV and the charts as SVG.
        export: impl Into<PathBuf>,
        /// The time between two frames, in seconds.
        step: f64,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }
}

impl Stage for MeasureCrowd {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [&mut self.tracks].into_iter().chain(&mut self.floor).chain(&mut self.places);
        (inputs.collect(), self.output.as_mut())
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.export.as_mut()
    }

    fn check(&self) -> Result<()> {
        self.window()?;
        self.ground()?;
        self.crowd_options(self.step.unwrap_or(STEP))?;
        self.output.iter().try_for_each(|path| output_extension(path, &["json"]).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let (ground, mut notes) = (self.ground()?, Vec::new());
        let (floor, places) = ground.read(&mut notes)?;
        let table = self.window()?.load(&self.tracks, &mut notes)?;
        let options = self
            .crowd_options(self.step.unwrap_or_else(|| own_step(std::slice::from_ref(&table))))?;
        let sites = Sites::new(places, &table, &floor);
        let crowd = measure_crowd(&table, &floor, &sites, &options)?;
        notes.extend(sites.notes.iter().chain(&crowd.notes).cloned());

        let text = format!(
            "Measured {} in {} of {} s.\n\n{}",
            label(&self.tracks, &table),
            counted(crowd.frames, "frame"),
            options.step as f32,
            crowd_text(&crowd)
        );
        let head =
            json!({"version": JSON_VERSION, "options": options, "places": self::places(&sites)});
        let summary =
            Summary::new(text, notes, joined([head, about(&self.tracks, &table), json!(crowd)]));

        let mut export = Export::default();
        if self.export.is_some() {
            let sides = [Side { name: &file_name(&self.tracks), tracks: &table }];
            let scene = Exhibit::new(sides.into(), &floor, &sites);
            let diagram = vec![diagram_chart(&scene, &[&crowd.diagram])];
            export
                .figures(&[track_plans(&scene), crowd_charts(&scene, &[&crowd]), diagram].concat());
            export.extend(csv::of_crowds(&sides, &[&crowd]));
        }
        let main = || {
            self.output.iter().try_for_each(|path| write_json(path, &summary, Plots::of(&crowd)))
        };
        export.write(self.export.as_deref(), ground.files().chain([&*self.tracks]), main)?;
        Ok(summary)
    }
}

/// Where the measures were taken, which matters most if the user did not choose.
pub(super) fn places(sites: &Sites) -> Value {
    let zones = sites.zones.iter().map(|zone| (&zone.name, zone.shape.to_wkt()));
    let lines =
        sites.lines.iter().map(|line| (&line.name, [line.from, line.to].map(|end| end.to_array())));
    json!({"zones": BTreeMap::from_iter(zones), "lines": BTreeMap::from_iter(lines)})
}

/// Every frame of each zone, and the time of every crossing of each line.
#[derive(serde::Serialize)]
pub(super) struct Plots<'a> {
    times: &'a [f64],
    zones: BTreeMap<&'a str, &'a ZoneSeries>,
    crossings: BTreeMap<&'a str, Vec<f64>>,
}

impl<'a> Plots<'a> {
    pub fn of(crowd: &'a Crowd) -> Self {
        let crossings = crowd
            .lines
            .iter()
            .map(|line| (&line.name[..], line.events.iter().map(|own| own.time).collect()));
        let zones = crowd.zones.iter().map(|zone| (&zone.name[..], &zone.series));
        Self { times: &crowd.times, zones: zones.collect(), crossings: crossings.collect() }
    }
}
