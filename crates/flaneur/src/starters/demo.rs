//! `flaneur demo`: runs a pipeline that is built into the program, together with its inputs.

use std::path::PathBuf;

use flaneur_base::Result;

use super::bundle::{BundledFile, write_without_replacing};
use crate::{Pipeline, Summary};

/// The pipeline comes first. The files are written with the same folders as in the repository, so
/// that the paths in the pipeline stay valid.
const FILES: [BundledFile; 5] = bundled![
    "pipelines/demo.toml",
    "data/market.wkt",
    "data/market-arrivals.csv",
    "data/station.wkt",
    "data/station-arrivals.csv"
];

/// Merge simulated cameras on one floor, learn from them, walk another, and report. Needs no data.
#[derive(Debug, Clone, clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[command(after_help = "Example:\n  flaneur demo -o first-look")]
pub struct Demo {
    /// One seed gives one result [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The folder for the report, each stage's output, and a copy of the inputs
    #[arg(short, long, value_name = "DIR", default_value = USUAL_FOLDER)]
    #[serde(default = "usual_folder")]
    output: PathBuf,
}

const USUAL_FOLDER: &str = "flaneur-demo";

fn usual_folder() -> PathBuf {
    USUAL_FOLDER.into()
}

impl Demo {
    /// Writes into the folder `output`.
    pub fn new(output: impl Into<PathBuf>) -> Self {
        Self { seed: None, output: output.into() }
    }

    setters! {
        /// One seed gives one result.
        seed: u64,
    }

    /// Runs the demo.
    pub fn run(self) -> Result<Summary> {
        let files = FILES.map(|file| (self.output.join(file.path), file.content));
        let (pipeline_file, _) = &files[0];
        let remedy = format!(
            "give -o another folder, or run your version with `flaneur run {} -o {}`",
            pipeline_file.display(),
            self.output.display()
        );
        write_without_replacing(&files, &remedy)?;
        let mut pipeline = Pipeline::new(pipeline_file, &self.output);
        if let Some(seed) = self.seed {
            pipeline = pipeline.seed(seed);
        }
        pipeline.run()
    }
}
