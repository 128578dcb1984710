//! `flaneur eval crowd`

use std::path::PathBuf;

use flaneur_base::{Result, counted};
use flaneur_formats::output_extension;
use flaneur_metrics::{MeasuredPlaces, STEP, measure_crowd, recording_step};
use flaneur_report::{Exhibit, TrackSet, crowd_charts, crowd_text, diagram_chart, track_plans};
use serde_json::json;

use super::csv;
use super::export::Export;
use super::json::{CrowdPlots, JSON_VERSION, places_json, write_json};
use crate::Summary;
use crate::commands::{Stage, about, file_name, joined, label};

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
        Self { tracks: tracks.into(), ..Self::unset() }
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
        self.site_inputs()?;
        self.crowd_options(self.step.unwrap_or(STEP))?;
        self.output.iter().try_for_each(|path| output_extension(path, &["json"]).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let (site, mut notes) = (self.site_inputs()?, Vec::new());
        let (floor, places) = site.read(&mut notes)?;
        let tracks = self.window()?.load(&self.tracks, &mut notes)?;
        let step = self.step.unwrap_or_else(|| recording_step(std::slice::from_ref(&tracks)));
        let options = self.crowd_options(step)?;
        let places = MeasuredPlaces::given_or_busiest(places, &tracks, &floor);
        let crowd = measure_crowd(&tracks, &floor, &places, &options)?;
        notes.extend(places.notes.iter().chain(&crowd.notes).cloned());

        // The step is printed as `f32`, which hides the rounding errors in its last digits.
        let text = format!(
            "Measured {} in {} of {} s.\n\n{}",
            label(&self.tracks, &tracks),
            counted(crowd.frames, "frame"),
            options.step as f32,
            crowd_text(&crowd)
        );
        let head =
            json!({"version": JSON_VERSION, "options": options, "places": places_json(&places)});
        let summary =
            Summary::new(text, notes, joined([head, about(&self.tracks, &tracks), json!(crowd)]));

        let mut export = Export::default();
        if self.export.is_some() {
            let sets = [TrackSet { name: &file_name(&self.tracks), tracks: &tracks }];
            let exhibit = Exhibit::new(sets.into(), &floor, &places);
            export.add_figures(&track_plans(&exhibit));
            export.add_figures(&crowd_charts(&exhibit, &[&crowd]));
            export.add_figures(&[diagram_chart(&exhibit, &[&crowd.diagram])]);
            export.add_all(csv::crowd_tables(&sets, &[&crowd]));
        }
        export.write(self.export.as_deref(), site.files().chain([&*self.tracks]), || {
            self.output
                .iter()
                .try_for_each(|path| write_json(path, &summary, CrowdPlots::of(&crowd)))
        })?;
        Ok(summary)
    }
}
