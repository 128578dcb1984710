//! Writes the folder that `--export` names.

use std::path::Path;

use flaneur_base::{Error, Result, write_file};
use flaneur_report::Figure;

use crate::commands::{create_folder, keep_inputs};

/// The files of the folder, which are collected in memory before any is written.
#[derive(Debug, Default)]
pub(super) struct Export {
    /// The name and the content of each file.
    files: Vec<(String, Vec<u8>)>,
}

impl Export {
    pub fn add(&mut self, name: impl Into<String>, content: Vec<u8>) {
        self.files.push((name.into(), content));
    }

    pub fn add_all(&mut self, files: impl IntoIterator<Item = (String, Vec<u8>)>) {
        self.files.extend(files);
    }

    pub fn add_figures(&mut self, figures: &[Figure]) {
        for figure in figures {
            self.add(format!("{}.svg", figure.name), figure.to_svg().into());
        }
    }

    /// Checks that no file would replace one of the `inputs`, and creates the folder. Then it calls
    /// `write_main` for the command's main output, and writes the files. Without a folder, it only
    /// calls `write_main`.
    pub fn write<'a>(
        self,
        folder: Option<&Path>,
        inputs: impl Iterator<Item = &'a Path>,
        write_main: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let Some(folder) = folder else { return write_main() };
        if folder.exists() && !folder.is_dir() {
            return Err(
                Error::new("this is not a folder", "name a folder after --export").in_file(folder)
            );
        }
        let inputs: Vec<_> = inputs.collect();
        for (name, _) in &self.files {
            keep_inputs(inputs.iter().copied(), &folder.join(name))?;
        }
        let is_new = !folder.exists();
        // The folder is made first, because the main output may lie in it.
        create_folder(folder)?;
        write_main().inspect_err(|_| {
            // A failed command must not leave a new folder behind.
            if is_new {
                let _ = std::fs::remove_dir(folder);
            }
        })?;
        self.files.iter().try_for_each(|(name, content)| write_file(&folder.join(name), content))
    }
}
