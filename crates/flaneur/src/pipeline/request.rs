//! A request for one run of a stage, in a form that can be sent to another machine.

use std::path::{Path, PathBuf};

use flaneur_base::DATA;
use serde::{Deserialize, Serialize};
use toml::Table;

/// Stands for the output folder in a stored path.
const OUTPUT: &str = "{output}";

/// All that a machine needs to know to do one run of a stage.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct RunRequest {
    #[serde(rename = "command")]
    pub(super) command_name: String,
    #[serde(rename = "name")]
    pub(super) output_name: String,
    /// The options as the pipeline file gives them, and the seed.
    pub(super) settings: Table,
    /// The same options, with the path at which each file really is.
    #[serde(rename = "keys")]
    pub(super) resolved_settings: Table,
    pub(super) folders: Folders,
}

/// The folders that the paths in a pipeline start from.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Folders {
    /// The folder that holds the pipeline file.
    pub home: PathBuf,
    pub output: PathBuf,
    /// The folder of the public recordings.
    pub data: Option<PathBuf>,
}

impl Folders {
    /// Returns the name under which a record stores `path`, such as `{output}/sim.csv`. It is
    /// relative to the innermost of the folders that holds the path, so it stays valid when a study
    /// is moved.
    pub fn stored_name(&self, path: &Path) -> String {
        let relative_paths = self
            .with_prefixes()
            .filter_map(|(prefix, folder)| Some((prefix, path.strip_prefix(folder).ok()?)));
        let nearest = relative_paths.min_by_key(|(_, relative)| relative.as_os_str().len());
        nearest
            .map_or(path.into(), |(prefix, relative)| Path::new(prefix).join(relative))
            .to_string_lossy()
            .into_owned()
    }

    /// The inverse of [`Self::stored_name`].
    pub fn path_of(&self, stored_name: &str) -> PathBuf {
        let path_within = |(prefix, folder): (&str, &PathBuf)| {
            Some(folder.join(Path::new(stored_name).strip_prefix(prefix).ok()?))
        };
        self.with_prefixes().find_map(path_within).unwrap_or_default()
    }

    /// Pairs of a prefix and a folder. In a stored name, the prefix stands for the folder.
    fn with_prefixes(&self) -> impl Iterator<Item = (&str, &PathBuf)> {
        [(OUTPUT, &self.output)]
            .into_iter()
            .chain(self.data.iter().map(|folder| (DATA, folder)))
            .chain([("", &self.home)])
    }
}
