//! `flaneur demo`: a pipeline and its inputs, carried in the program.

use std::path::PathBuf;

use flaneur_base::Result;

use super::lay_out;
use crate::{Pipeline, Summary};

/// The pipeline first. They are laid out as in the repository, so its paths hold.
const FILES: [(&str, &str); 5] = bundled![
    "pipelines/demo.toml",
    "data/market.wkt",
    "data/market-arrivals.csv",
    "data/station.wkt",
    "data/station-arrivals.csv"
];

/// Merge simulated cameras on one floor, learn from them, walk another, and report. Needs no data.
#[derive(Debug, Clone, clap::Args)]
#[command(after_help = "Example:\n  flaneur demo -o first-look")]
pub struct Demo {
    /// One seed gives one result [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The folder for the report, each stage's output, and a copy of the inputs
    #[arg(short, long, value_name = "DIR", default_value = "flaneur-demo")]
    output: PathBuf,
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
        let files = FILES.map(|(name, content)| (self.output.join(name), content));
        let (file, folder) = (files[0].0.display(), self.output.display());
        lay_out(
            &files,
            &format!(
                "give -o another folder, or run your version with `flaneur run {file} -o {folder}`"
            ),
        )?;
        let pipeline = Pipeline::new(&files[0].0, &self.output);
        self.seed.into_iter().fold(pipeline, Pipeline::seed).run()
    }
}
