//! One type for each command. Its fields are its flags, and its keys in a pipeline.

/// Builder methods for optional fields.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $kind:ty),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $kind) -> Self {
            self.$name = Some($name.into());
            self
        }
    )*};
}
pub(crate) use setters;

mod build_library;
mod compare;
mod featurize;
mod info;
mod ingest;
mod simulate;

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result};
use flaneur_floor::Floor;
use flaneur_formats::{Hints, read_tracks};
use flaneur_tracks::Tracks;

pub use build_library::BuildLibrary;
pub use compare::Compare;
pub use featurize::Featurize;
pub use info::Info;
pub use ingest::Ingest;
pub use simulate::{Model, Preset, Simulate};

use crate::Summary;

/// A command that reads files and writes one, and so can be a stage of a pipeline.
pub(crate) trait Stage {
    /// The inputs and the output.
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>);

    /// Refuses what can be refused without reading a file.
    fn check(&self) -> Result<()>;

    /// Does the work of a command that passed its check.
    fn perform(&self) -> Result<Summary>;

    /// Gives the command a seed, if it takes one and has none.
    fn offer_seed(&mut self, _seed: u64) {}
}

fn run(mut stage: impl Stage) -> Result<Summary> {
    stage.check()?;
    if let (inputs, Some(output)) = stage.files() {
        keep_inputs(inputs.iter().map(|path| path.as_path()), output)?;
    }
    stage.perform()
}

/// Refuses an output that would replace an input.
pub(crate) fn keep_inputs<'a>(
    mut inputs: impl Iterator<Item = &'a Path>,
    output: &Path,
) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        let error =
            Error::new("this is both an input and the output", "give the output another name");
        return Err(error.in_file(output));
    }
    Ok(())
}

/// Without a path, open ground.
fn read_floor(path: Option<&Path>) -> Result<Floor> {
    path.map_or_else(|| Ok(Floor::open()), Floor::read)
}

/// For the commands that take tracks which need no hints.
fn load_tracks(path: &Path, notes: &mut Vec<String>) -> Result<Tracks> {
    let loaded = read_tracks(path, Hints::default())?;
    notes.extend(loaded.notes.iter().map(|note| format!("{}: {note}", file_name(path))));
    Ok(loaded.tracks)
}

/// Reports are passed on, so they name files without the folders they were in.
pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
