//! What all commands that can be stages of a pipeline have in common, and how they are run.

use std::path::PathBuf;

use flaneur_base::{Error, Result, Spelling};
use serde::{Deserialize, Deserializer};

use super::inputs::{keep_inputs, resolved};
use crate::summary::Summary;

/// A command that reads files and writes one, and so can be a stage of a pipeline.
pub(crate) trait Stage: Keys + Send + Sync {
    /// The paths of the inputs, and the path of the output.
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>);

    /// The path of a second file that the command writes.
    fn side_output(&mut self) -> Option<&mut PathBuf> {
        None
    }

    /// Checks the options as far as possible without reading a file.
    fn check(&self) -> Result<()>;

    /// Does the work of a command that passed its check.
    fn perform(&self) -> Result<Summary>;

    /// Sets the seed, unless the command uses no seed or already has one.
    fn offer_seed(&mut self, _seed: u64) {}

    /// Whether the command sends parts of its work to workers. If so, a pipeline that runs it once
    /// does not send the whole command to a worker.
    fn hands_out_work(&self) -> bool {
        false
    }
}

/// A command that can be written as the keys of a pipeline's stage.
pub(crate) trait Keys {
    /// The options that are set. Switches that are off and empty lists are left out.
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
        keys.retain(|_, option| {
            option.as_bool() != Some(false) && option.as_array().is_none_or(|list| !list.is_empty())
        });
        Ok(keys)
    }
}

/// Runs a command. Its errors name parameters as the command's flags.
pub(super) fn run(stage: impl Stage) -> Result<Summary> {
    check_and_perform(stage).map_err(|error| error.spelled(Spelling::Flag))
}

/// Checks the options, refuses outputs that would replace an input or each other, and does the work.
fn check_and_perform(mut stage: impl Stage) -> Result<Summary> {
    stage.check()?;
    let side_output = stage.side_output().cloned();
    if let (inputs, Some(output)) = stage.files() {
        for path in side_output.iter().chain([&*output]) {
            keep_inputs(inputs.iter().map(|path| path.as_path()), path)?;
        }
        if side_output.is_some_and(|path| resolved(&path) == resolved(output)) {
            return Err(Error::new("this would be written twice", "give each output its own name")
                .in_file(output));
        }
    }
    stage.perform()
}

/// Reads a list for serde. A single value counts as a list of one, and an empty list is refused.
pub(crate) fn one_or_more<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> std::result::Result<Vec<T>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "expected a value of the flag's kind, or a list of them")]
    enum Values<T> {
        One(T),
        More(Vec<T>),
    }
    match Values::deserialize(deserializer)? {
        Values::One(value) => Ok(vec![value]),
        Values::More(values) if values.is_empty() => {
            Err(serde::de::Error::custom("the list is empty"))
        }
        Values::More(values) => Ok(values),
    }
}
