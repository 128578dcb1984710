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

/// Builder methods for flags that may be given several times.
macro_rules! adders {
    ($($(#[$doc:meta])* $name:ident: $kind:ty),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: impl Into<$kind>) -> Self {
            self.$name.push($name.into());
            self
        }
    )*};
}

/// Builder methods for flags without a value.
macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self) -> Self {
            self.$name = true;
            self
        }
    )*};
}

/// A command with only these fields set, and all others at their defaults.
macro_rules! with_defaults {
    ($($name:ident: $value:expr),*; $($rest:ident)*) => {
        Self { $($name: $value,)* $($rest: Default::default(),)* }
    };
}

#[macro_use]
mod reading;

mod calibrate;
mod cameras;
mod check;
mod demand;
mod eval;
mod featurize;
mod fetch;
mod info;
mod ingest;
mod inputs;
mod layout;
mod learn;
mod simulate;
mod verify;

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Spelling};
use flaneur_formats::read_plain_tracks;
use flaneur_scenario::read_any_site;
use flaneur_site::Site;
use flaneur_tracks::Tracks;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value, json};

pub(crate) use calibrate::Candidate;
pub use calibrate::{Calibrate, Optimiser, Tune};
pub use cameras::SimulateCameras;
pub use check::CheckScenario;
pub use demand::DeriveDemand;
pub use eval::{
    Compare, FundamentalDiagram, MeasureCrowd, MeasurePaths, NodeLayout, Report, ScoreTracking,
};
pub use featurize::Featurize;
pub use fetch::{DataSet, Fetch};
pub use info::Info;
pub use ingest::Ingest;
use inputs::resolved;
pub(crate) use inputs::{Protected, keep_inputs};
pub use layout::{ExportLayout, ImportLayout, OptimizeLayout, ScoreLayout, TestSurrogate, Venue};
pub use learn::{AddToLibrary, BuildLibrary, Explain};
pub use simulate::Simulate;
pub use verify::Verify;

use crate::Summary;
use crate::api::Model;
pub(crate) use flaneur_simulation::DEFAULT_SEED;

/// A command that reads files and writes one, and so can be a stage of a pipeline.
pub(crate) trait Stage: Keys + Send + Sync {
    /// The inputs and the output.
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>);

    /// A second file that it writes.
    fn side_output(&mut self) -> Option<&mut PathBuf> {
        None
    }

    /// Refuses what can be refused without reading a file.
    fn check(&self) -> Result<()>;

    /// Does the work of a command that passed its check.
    fn perform(&self) -> Result<Summary>;

    /// Gives the command a seed, if it takes one and has none.
    fn offer_seed(&mut self, _seed: u64) {}

    /// Whether it gives workers parts of its work, and so does not go to one as a whole.
    fn hands_out_work(&self) -> bool {
        false
    }
}

pub(crate) trait Keys {
    /// The options that are given, as a pipeline has them.
    fn keys(&self) -> Result<toml::Table>;
}

impl<T: serde::Serialize> Keys for T {
    fn keys(&self) -> Result<toml::Table> {
        let mut keys = toml::Table::try_from(self).map_err(|e| {
            Error::new(
                format!("an option cannot be put on record: {e}"),
                "use paths in Unicode, and seeds under 2^63",
            )
        })?;
        keys.retain(|_, own| {
            own.as_bool() != Some(false) && own.as_array().is_none_or(|own| !own.is_empty())
        });
        Ok(keys)
    }
}

/// Runs a command. Its errors name parameters as the command's flags.
fn run(stage: impl Stage) -> Result<Summary> {
    check_and_perform(stage).map_err(|error| error.spelled(Spelling::Flag))
}

fn check_and_perform(mut stage: impl Stage) -> Result<Summary> {
    stage.check()?;
    let side = stage.side_output().cloned();
    if let (inputs, Some(output)) = stage.files() {
        for path in side.iter().chain([&*output]) {
            keep_inputs(inputs.iter().map(|path| path.as_path()), path)?;
        }
        if side.is_some_and(|side| resolved(&side) == resolved(output)) {
            return Err(Error::new("this would be written twice", "give each output its own name")
                .in_file(output));
        }
    }
    stage.perform()
}

/// A pipeline's key that takes a list also takes a single value.
pub(crate) fn one_or_more<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    from: D,
) -> std::result::Result<Vec<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a value of the flag's kind, or a list of them")]
    enum Values<T> {
        One(T),
        More(Vec<T>),
    }
    match Values::deserialize(from)? {
        Values::One(value) => Ok(vec![value]),
        Values::More(values) if values.is_empty() => {
            Err(serde::de::Error::custom("the list is empty"))
        }
        Values::More(values) => Ok(values),
    }
}

/// Reads the site of a floor plan or a scenario. Without a path, it gives open ground.
fn read_site(path: Option<&Path>, notes: &mut Vec<String>) -> Result<Site> {
    path.map_or_else(|| Ok(Site::default()), |path| read_any_site(path, notes))
}

/// Reads tracks that need no hints. Its notes may go onto a page, so they name flags already.
fn load_tracks(path: &Path, notes: &mut Vec<String>) -> Result<Tracks> {
    let mut marked = Vec::new();
    let tracks = read_plain_tracks(path.to_owned(), &mut marked)?;
    notes.extend(marked.iter().map(|note| Spelling::Flag.apply(note)));
    Ok(tracks)
}

/// A file of tracks, in a command's figures.
fn about(path: &Path, table: &Tracks) -> Value {
    json!({"file": file_name(path), "source": table.source, "tracks": table.tracks.len()})
}

/// The same in its text.
fn label(path: &Path, table: &Tracks) -> String {
    format!("{} ({})", file_name(path), table.source.name())
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|e| Error::writing(path, e))
}

/// Reports are passed on, so they name files without the folders they were in.
pub(crate) fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// The same, but files of one name get their own folder in front, or else their number.
fn distinct_names(paths: &[&Path]) -> Vec<String> {
    let is_shared =
        |all: &[String], own: usize| all.iter().filter(|name| **name == all[own]).count() > 1;
    let plain: Vec<_> = paths.iter().map(|path| file_name(path)).collect();
    let longer = |own: usize| match paths[own].parent().map(file_name) {
        Some(folder) if is_shared(&plain, own) && !folder.is_empty() => {
            format!("{folder}/{}", plain[own])
        }
        _ => plain[own].clone(),
    };
    let longer: Vec<_> = (0..paths.len()).map(longer).collect();
    let name = |own: usize| match is_shared(&longer, own) {
        true => format!("{} #{}", plain[own], own + 1),
        false => longer[own].clone(),
    };
    (0..paths.len()).map(name).collect()
}

/// Beside an output: what lets its command go on after it was cut off.
fn journal_of(output: &Path) -> PathBuf {
    let mut name = output.as_os_str().to_owned();
    name.push(".journal");
    name.into()
}

/// Hidden unless standard error is a terminal.
pub(crate) fn progress_bar(length: u64, template: &str) -> ProgressBar {
    if flaneur_base::job::Job::current().is_quiet {
        return ProgressBar::hidden();
    }
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Several JSON objects as one.
pub(crate) fn joined(objects: impl IntoIterator<Item = Value>) -> Value {
    let fields = |object| match object {
        Value::Object(fields) => fields,
        _ => Map::new(),
    };
    objects.into_iter().flat_map(fields).collect::<Map<_, _>>().into()
}
