//! `flaneur eval diagram`

use std::path::PathBuf;

use flaneur_base::{Error, Result, write_file};
use flaneur_formats::output_extension;
use flaneur_metrics::{MeasuredPlaces, STEP, measure_crowd, recording_step};
use flaneur_report::{Exhibit, TrackSet, diagram_chart, diagram_text};
use serde_json::json;

use super::csv;
use super::inputs::{check_file_count, notes_by_file};
use super::json::JSON_VERSION;
use crate::Summary;
use crate::commands::{Stage, about, distinct_names, joined, label};

const EXTENSIONS: &[&str] = &["svg", "csv", "json"];

measuring_command! {
    [window crowd]
    /// Draw the fundamental diagram, speed against density, with Weidmann's curve.
    #[command(
        after_help = "Example:\n  flaneur eval diagram run1.parquet run2.parquet --floor floor.wkt --zone middle=0,-1,1.8,1 -o diagram.svg"
    )]
    pub struct FundamentalDiagram {
        /// Up to nine files of tracks on the same floor, each drawn in its own colour
        #[arg(required = true)]
        #[serde(deserialize_with = "crate::commands::one_or_more")]
        tracks: Vec<PathBuf>,
        /// The diagram to write: .svg, .csv or .json [default: only print it]
        #[arg(short, long)]
        output: Option<PathBuf>,
        /// The time between two frames [default: the coarsest file's own, up to 0.4]
        #[arg(long, value_name = "SECONDS")]
        step: Option<f64>,
    }
}

impl FundamentalDiagram {
    /// Draws the diagram of the file `tracks`.
    pub fn new(tracks: impl Into<PathBuf>) -> Self {
        Self { tracks: vec![tracks.into()], ..Self::unset() }
    }

    /// Draws one more file beside it.
    #[must_use]
    pub fn and_tracks(mut self, tracks: impl Into<PathBuf>) -> Self {
        self.tracks.push(tracks.into());
        self
    }

    setters! {
        /// The diagram to write: a `.svg`, `.csv` or `.json` file.
        output: impl Into<PathBuf>,
        /// The time between two frames, in seconds.
        step: f64,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }
}

impl Stage for FundamentalDiagram {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (
            self.tracks.iter_mut().chain(&mut self.floor).chain(&mut self.places).collect(),
            self.output.as_mut(),
        )
    }

    fn check(&self) -> Result<()> {
        check_file_count(self.tracks.len())?;
        self.window()?;
        self.site_inputs()?;
        self.crowd_options(self.step.unwrap_or(STEP))?;
        if !self.line.is_empty() {
            return Err(Error::new(
                "the diagram is not measured at lines",
                "give a --zone, or count at the line with `flaneur eval crowd`",
            ));
        }
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let ((floor, places), window) = (self.site_inputs()?.read(&mut notes)?, self.window()?);
        let sets = self.tracks.iter().map(|path| window.load(path, &mut notes));
        let sets = sets.collect::<Result<Vec<_>>>()?;
        let options = self.crowd_options(self.step.unwrap_or_else(|| recording_step(&sets)))?;
        let places = MeasuredPlaces::given(places, &sets[0], &floor);
        let crowds = sets.iter().map(|set| measure_crowd(set, &floor, &places, &options));
        let crowds = crowds.collect::<Result<Vec<_>>>()?;
        let diagrams: Vec<_> = crowds.iter().map(|crowd| &crowd.diagram).collect();

        let names = distinct_names(&Vec::from_iter(self.tracks.iter().map(PathBuf::as_path)));
        notes.extend(places.notes.iter().cloned());
        notes.extend(notes_by_file(&names, crowds.iter().map(|crowd| &crowd.notes)));
        let empty = names.iter().zip(&diagrams).filter(|(_, diagram)| diagram.bins.is_empty());
        notes.extend(empty.map(|(name, _)| {
            format!("{name}: too few points for a curve, which takes ten at one density")
        }));

        let (mut tables, mut set_figures) = (Vec::new(), Vec::new());
        for ((path, set), diagram) in self.tracks.iter().zip(&sets).zip(&diagrams) {
            tables.push(format!(
                "{}, by {}:\n{}",
                label(path, set),
                diagram.basis,
                diagram_text(diagram)
            ));
            set_figures.push(joined([about(path, set), json!(diagram)]));
        }
        let figures = json!({"version": JSON_VERSION, "options": options, "sets": set_figures});
        let summary = Summary::new(tables.join("\n\n"), notes, figures);
        if let Some(path) = &self.output {
            let named_sets: Vec<_> =
                names.iter().zip(&sets).map(|(name, tracks)| TrackSet { name, tracks }).collect();
            let content = match output_extension(path, EXTENSIONS)? {
                "svg" => diagram_chart(&Exhibit::new(named_sets, &floor, &places), &diagrams)
                    .to_svg()
                    .into(),
                "csv" => csv::diagrams(&named_sets, &diagrams),
                _ => summary.to_json().into(),
            };
            write_file(path, &content)?;
        }
        Ok(summary)
    }
}
