//! `flaneur eval compare`

use std::path::PathBuf;

use flaneur_base::{Result, write_file};
use flaneur_formats::output_extension;
use flaneur_metrics::{Comparison, compare};
use flaneur_report::{Side, comparison_page, comparison_text};
use serde::Serialize;
use serde_json::Value;

use super::{Stage, about, file_name, label, load_tracks, read_floor};
use crate::Summary;

const EXTENSIONS: &[&str] = &["html", "json"];
const JSON_VERSION: u32 = 1;

/// Score simulated tracks against real ones.
#[derive(Debug, Clone, clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur eval compare tracks.parquet sim.csv --floor floor.wkt -o report.html"
)]
pub struct Compare {
    /// The reference: usually a recording
    real: PathBuf,
    /// The tracks to score
    simulated: PathBuf,
    /// The walkable area as WKT, to draw and to count wall crossings
    #[arg(long)]
    floor: Option<PathBuf>,
    /// The heading of the HTML report [default: the two file names]
    #[arg(long)]
    title: Option<String>,
    /// The report to write: .html or .json [default: only print the figures]
    #[arg(short, long)]
    output: Option<PathBuf>,
}

#[derive(Serialize)]
struct Figures<'a> {
    version: u32,
    real: Value,
    simulated: Value,
    #[serde(flatten)]
    comparison: &'a Comparison,
}

impl Compare {
    /// Scores the tracks `simulated` against the tracks `real`.
    pub fn new(real: impl Into<PathBuf>, simulated: impl Into<PathBuf>) -> Self {
        Self {
            real: real.into(),
            simulated: simulated.into(),
            floor: None,
            title: None,
            output: None,
        }
    }

    setters! {
        /// The walkable area as WKT, to draw and to count wall crossings.
        floor: impl Into<PathBuf>,
        /// The heading of the HTML report.
        title: impl Into<String>,
        /// The report to write: a `.html` or `.json` file.
        output: impl Into<PathBuf>,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }
}

impl Stage for Compare {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = [&mut self.real, &mut self.simulated].into_iter().chain(&mut self.floor);
        (inputs.collect(), self.output.as_mut())
    }

    fn check(&self) -> Result<()> {
        self.output.iter().try_for_each(|path| output_extension(path, EXTENSIONS).map(drop))
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let floor = read_floor(self.floor.as_deref())?;
        let tables =
            [load_tracks(&self.real, &mut notes)?, load_tracks(&self.simulated, &mut notes)?];
        let names = [&self.real, &self.simulated].map(|path| file_name(path));
        let [real, simulated] = [0, 1].map(|i| Side { name: &names[i], tracks: &tables[i] });
        let mut comparison = compare(real.tracks, simulated.tracks, &floor)?;
        comparison.notes.splice(..0, notes);

        let figures = Figures {
            version: JSON_VERSION,
            real: about(&self.real, real.tracks),
            simulated: about(&self.simulated, simulated.tracks),
            comparison: &comparison,
        };
        let text = format!(
            "Compared {} with the reference {}.\n{}",
            label(&self.simulated, simulated.tracks),
            label(&self.real, real.tracks),
            comparison_text(&comparison)
        );
        let summary = Summary::new(text, comparison.notes.clone(), figures);
        if let Some(path) = &self.output {
            let content = match output_extension(path, EXTENSIONS)? {
                "json" => summary.to_json(),
                _ => comparison_page(self.title.as_deref(), real, simulated, &floor, &comparison),
            };
            write_file(path, content.as_bytes())?;
        }
        Ok(summary)
    }
}
