//! `flaneur eval paths`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Output, Result, counted, write_file};
use flaneur_formats::output_extension;
use flaneur_metrics::{PathTable, measure_paths};
use flaneur_report::paths_text;
use flaneur_tracks::Tracks;
use serde_json::{Value, json};

use super::csv;
use super::json::JSON_VERSION;
use crate::Summary;
use crate::commands::{Stage, about, joined, label};

const EXTENSIONS: &[&str] = &["csv", "json"];

measuring_command! {
    [window paths]
    /// Measure each track: fractal dimension, turning, entropy, speed, length and duration.
    #[command(after_help = "Example:\n  flaneur eval paths tracks.parquet -o paths.csv")]
    pub struct MeasurePaths {
        /// The tracks, in metres and seconds
        tracks: PathBuf,
        /// The table to write, with a row for each track: .csv or .json [default: only print medians]
        #[arg(short, long)]
        output: Option<PathBuf>,
    }
}

impl MeasurePaths {
    /// Measures each track of the file `tracks`.
    pub fn new(tracks: impl Into<PathBuf>) -> Self {
        Self { tracks: tracks.into(), ..Self::unset() }
    }

    setters! {
        /// The table to write: a `.csv` or `.json` file.
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        crate::commands::run(self)
    }
}

impl Stage for MeasurePaths {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (vec![&mut self.tracks], self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.window()?;
        self.path_options()?;
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let (options, mut notes) = (self.path_options()?, Vec::new());
        let tracks = self.window()?.load(&self.tracks, &mut notes)?;
        let paths = measure_paths(&tracks, &options)?;
        notes.extend(paths.notes.iter().cloned());
        let text = format!(
            "Measured {} of {}.\n\n{}",
            counted(paths.rows.len(), "track"),
            label(&self.tracks, &tracks),
            paths_text(&paths)
        );
        let medians: Value = paths.column_names().map(|name| (name, paths.median(name))).collect();
        let head = json!({"version": JSON_VERSION, "options": options, "medians": medians});
        let summary = Summary::new(text, notes, joined([head, about(&self.tracks, &tracks)]));
        if let Some(path) = &self.output {
            match output_extension(path, EXTENSIONS)? {
                "csv" => write_file(path, csv::paths(&tracks, &paths).as_bytes())?,
                _ => write_json_rows(path, &summary, &tracks, &paths)?,
            }
        }
        Ok(summary)
    }
}

/// Writes the figures of the summary, and one object for each track.
fn write_json_rows(
    path: &Path,
    summary: &Summary,
    tracks: &Tracks,
    paths: &PathTable,
) -> Result<()> {
    let rows = tracks.tracks.iter().zip(&paths.rows).map(|(track, row)| {
        joined([json!({"id": track.id}), row.columns().collect(), json!({"remarks": row.remarks})])
    });
    let content = joined([summary.figures.clone(), json!({"paths": Vec::from_iter(rows)})]);
    let mut output = Output::create(path)?;
    serde_json::to_writer_pretty(&mut output, &content)
        .map_err(|error| Error::writing(path, error))?;
    output.commit()
}
