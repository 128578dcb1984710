//! `flaneur learn build-library`

use std::path::PathBuf;

use flaneur_base::Result;
use flaneur_learn::Method;
use rayon::prelude::*;

use super::shared::{check_library_name, describe_contents};
use crate::Summary;
use crate::commands::storage::{create_library, read_samples};
use crate::commands::{Stage, run};

/// File samples, recorded or simulated, in a library that agents can steer by.
#[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur learn build-library monday.parquet tuesday.parquet -o crowd.library"
)]
pub struct BuildLibrary {
    /// Files from `tracks featurize`, all made with the same settings
    #[arg(required = true)]
    #[serde(deserialize_with = "crate::commands::one_or_more")]
    samples: Vec<PathBuf>,
    /// The library to write
    #[arg(short, long)]
    output: PathBuf,
}

impl BuildLibrary {
    /// Reads the files `samples` and writes the library `output`.
    pub fn new(
        samples: impl IntoIterator<Item = impl Into<PathBuf>>,
        output: impl Into<PathBuf>,
    ) -> Self {
        Self { samples: samples.into_iter().map(Into::into).collect(), output: output.into() }
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        run(self)
    }
}

impl Stage for BuildLibrary {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.samples.iter_mut().collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        check_library_name(&self.output)
    }

    fn perform(&self) -> Result<Summary> {
        // All results are collected first, so that the error always comes from the first bad file.
        let sets: Vec<_> = self.samples.par_iter().map(|path| read_samples(path)).collect();
        let sets = sets.into_iter().collect::<Result<Vec<_>>>()?;
        let sets_with_paths: Vec<_> =
            self.samples.iter().map(PathBuf::as_path).zip(&sets).collect();
        let library = create_library(&self.output, &sets_with_paths, Method::DEFAULT)?;

        let (text, figures) = describe_contents(&library);
        Ok(Summary::new(format!("Built a library of {text}."), Vec::new(), figures))
    }
}
