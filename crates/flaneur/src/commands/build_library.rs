//! `flaneur learn build-library`

use std::path::PathBuf;

use flaneur_base::{Error, Result, counted, quote};
use flaneur_formats::{output_extension, read_samples};
use flaneur_learn::{Library, Method};
use rayon::prelude::*;
use serde_json::json;

use super::Stage;
use crate::Summary;

/// File samples, recorded or simulated, in a library that agents can steer by.
#[derive(Debug, Clone, clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Example:\n  flaneur learn build-library monday.parquet tuesday.parquet -o crowd.library"
)]
pub struct BuildLibrary {
    /// Files from `tracks featurize`, all made with the same settings
    #[arg(required = true)]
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
        super::run(self)
    }
}

impl Stage for BuildLibrary {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.samples.iter_mut().collect(), Some(&mut self.output))
    }

    fn check(&self) -> Result<()> {
        // `-o *.parquet` would otherwise replace the first file of samples.
        match output_extension(&self.output, &["parquet", "csv", "wkt", "toml"]) {
            Ok(extension) => Err(Error::new(
                format!("a library is not a .{extension} file"),
                "give it another name, such as crowd.library",
            )
            .in_file(&self.output)),
            Err(_) => Ok(()),
        }
    }

    fn perform(&self) -> Result<Summary> {
        let sets: Vec<_> = self.samples.par_iter().map(|path| read_samples(path)).collect();
        let sets = sets.into_iter().collect::<Result<Vec<_>>>()?;
        let named: Vec<_> = self.samples.iter().map(PathBuf::as_path).zip(&sets).collect();
        let library = Library::create(&self.output, &named, Method::DEFAULT)?;

        let (total, simulated) = (library.samples(), library.simulated_samples());
        let gaits: Vec<_> = (library.gaits().iter())
            .map(|gait| {
                format!("{} {} at {:.2} m/s", gait.samples, quote(&gait.name), gait.typical_pace())
            })
            .collect();
        let text = format!(
            "Built a library of {} ({} recorded, {simulated} simulated): {}.",
            counted(total, "sample"),
            total - simulated,
            gaits.join(", "),
        );
        let figures = json!({
            "samples": total,
            "simulated_samples": simulated,
            "gaits": library.gaits().iter().map(|g| (g.name.clone(), g.samples.into())).collect::<serde_json::Map<_, _>>(),
            "settings": library.settings(),
        });
        Ok(Summary::new(text, Vec::new(), figures))
    }
}
