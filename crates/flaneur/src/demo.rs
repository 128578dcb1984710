//! `flaneur demo`: a pipeline and its inputs, carried in the program.

use std::path::PathBuf;

use flaneur_base::{Error, Result, write_file};

use crate::commands::setters;
use crate::pipeline::create_folder;
use crate::{Pipeline, Summary};

macro_rules! bundled {
    ($($path:literal),*) => { [$(($path, include_str!(concat!("../../../", $path)))),*] };
}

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
        let files = FILES.map(|(name, content)| (self.output.join(name), content.as_bytes()));
        let pipeline = Pipeline::new(&files[0].0, &self.output);
        let is_changed = |(path, content): &&(PathBuf, &[u8])| {
            std::fs::read(path).is_ok_and(|own| own != *content)
        };
        if let Some((path, _)) = files.iter().find(is_changed) {
            let remedy = format!(
                "give -o another folder, or run your version with `flaneur run {} -o {}`",
                files[0].0.display(),
                self.output.display()
            );
            return Err(Error::new(
                "this differs from the demo's own file, and would be lost",
                remedy,
            )
            .in_file(path));
        }
        for (path, content) in &files {
            path.parent().into_iter().try_for_each(create_folder)?;
            write_file(path, content)?;
        }
        self.seed.into_iter().fold(pipeline, Pipeline::seed).run()
    }
}
