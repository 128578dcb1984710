//! Writes a command's figures: as one JSON file, or as a folder of many files.

use std::path::Path;

use flaneur_base::{Error, Output, Result, write_file};
use flaneur_report::Figure;
use serde::Serialize;
use serde_json::Value;

use crate::Summary;
use crate::commands::{create_folder, keep_inputs};

/// Names and contents.
#[derive(Debug, Default)]
pub(super) struct Export(Vec<(String, Vec<u8>)>);

#[derive(Serialize)]
struct WithPlots<'a, T> {
    #[serde(flatten)]
    figures: &'a Value,
    plots: T,
}

impl Export {
    pub fn extend(&mut self, files: impl IntoIterator<Item = (String, Vec<u8>)>) {
        self.0.extend(files);
    }

    pub fn figures(&mut self, figures: &[Figure]) {
        self.extend(figures.iter().map(|own| (format!("{}.svg", own.name), own.to_svg().into())));
    }

    /// Checks the folder, then writes the command's main output, and then the folder's files.
    pub fn write<'a>(
        self,
        folder: Option<&Path>,
        inputs: impl Iterator<Item = &'a Path>,
        main: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let Some(folder) = folder else { return main() };
        if folder.exists() && !folder.is_dir() {
            return Err(
                Error::new("this is not a folder", "name a folder after --export").in_file(folder)
            );
        }
        let inputs: Vec<_> = inputs.collect();
        self.0
            .iter()
            .try_for_each(|own| keep_inputs(inputs.iter().copied(), &folder.join(&own.0)))?;
        let is_new = !folder.exists();
        // The main output may lie in the folder.
        create_folder(folder)?;
        main().inspect_err(|_| drop(is_new.then(|| std::fs::remove_dir(folder))))?;
        self.0.iter().try_for_each(|(name, content)| write_file(&folder.join(name), content))
    }
}

/// On one line, since the plots have millions of numbers.
pub(super) fn json_with_plots(summary: &Summary, plots: impl Serialize) -> Vec<u8> {
    serde_json::to_vec(&WithPlots { figures: &summary.figures, plots }).unwrap_or_default()
}

pub(super) fn write_json(path: &Path, summary: &Summary, plots: impl Serialize) -> Result<()> {
    let (mut output, content) =
        (Output::create(path)?, WithPlots { figures: &summary.figures, plots });
    serde_json::to_writer(&mut output, &content).map_err(|e| Error::writing(path, e))?;
    output.commit()
}
