//! Does one run of a stage, and keeps the record that later shows whether it is still up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use flaneur_base::job::Job;
use flaneur_base::{Result, write_file};
use flaneur_formats::files_of;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::parsers::parser_of;
use super::request::RunRequest;
use crate::commands::{Stage, file_name};
use crate::digest;
use crate::tasks::{check_paths_are_shared, transfer_error};

/// The folder of the records, within the output folder.
pub(super) const RECORDS: &str = ".flaneur";

/// What one run read, wrote and reported. It is stored as JSON.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct RunRecord {
    /// The release, the command and its settings.
    #[serde(rename = "work")]
    signature: Value,
    pub(super) inputs: Hashes,
    pub(super) outputs: Hashes,
    pub(super) text: String,
    pub(super) notes: Vec<String>,
    pub(super) figures: Value,
}

/// The hash of each file, by the name that `Folders::stored_name` gives it. A file that was looked
/// for and not found has `None`.
type Hashes = BTreeMap<String, Option<String>>;

impl RunRequest {
    /// The record of an earlier run with these settings, if none of the files that it read or wrote
    /// has changed.
    pub(super) fn up_to_date_record(&self) -> Option<RunRecord> {
        let record: RunRecord =
            serde_json::from_slice(&std::fs::read(self.record_path()).ok()?).ok()?;
        // Every input must have a hash in the record. It has none if its name now leads to another
        // path, or if it is a pipe.
        let has_hash = |path: &PathBuf| {
            matches!(record.inputs.get(&self.folders.stored_name(path)), Some(Some(_)))
        };
        let is_unchanged = |(name, hash): (&String, &Option<String>)| {
            hash_of(&self.folders.path_of(name)) == *hash
        };
        let is_up_to_date = record.signature == self.signature()
            && inputs_of(&mut *self.command().ok()?).iter().all(has_hash)
            && record.inputs.iter().chain(&record.outputs).all(is_unchanged);
        is_up_to_date.then_some(record)
    }

    /// Runs the command on this machine, and stores its record.
    pub(crate) fn perform(&self) -> Result<RunRecord> {
        let mut command = self.command()?;
        check_paths_are_shared(&mut *command)?;
        let name_and_hash = |path: &PathBuf| (self.folders.stored_name(path), hash_of(path));
        // The inputs are hashed first, so that a change during the run is noticed next time.
        let mut inputs = Hashes::from_iter(inputs_of(&mut *command).iter().map(name_and_hash));
        let (summary, used_files) =
            Job::current().watch(rayon::current_num_threads(), || command.perform())?;
        // A command may also read files that its options do not name, such as a scenario's floor.
        for path in used_files.inputs.difference(&used_files.outputs) {
            inputs.entry(self.folders.stored_name(path)).or_insert_with(|| hash_of(path));
        }
        let outputs = used_files.outputs.iter().map(name_and_hash);
        let record = RunRecord {
            signature: self.signature(),
            inputs,
            outputs: outputs.filter(|(_, hash)| hash.is_some()).collect(),
            text: summary.text,
            notes: summary.notes,
            figures: summary.figures,
        };
        write_file(&self.record_path(), json!(record).to_string().as_bytes())?;
        Ok(record)
    }

    /// Makes the command from the settings that have the real paths.
    fn command(&self) -> Result<Box<dyn Stage>> {
        parser_of(&self.command_name)?(self.resolved_settings.clone()).map_err(transfer_error)
    }

    /// What must stay the same, besides the files, for a record to be up to date.
    fn signature(&self) -> Value {
        json!([env!("CARGO_PKG_VERSION"), self.command_name, self.settings])
    }

    fn record_path(&self) -> PathBuf {
        self.folders.output.join(RECORDS).join(format!("{}.json", self.output_name))
    }
}

fn inputs_of(command: &mut dyn Stage) -> Vec<PathBuf> {
    let (inputs, _) = command.files();
    inputs.into_iter().map(|path| path.clone()).collect()
}

/// Returns the SHA-256 of a file. For a folder, it lists the hash and the name of each track file,
/// as `sha256sum` does, and returns the hash of that list.
fn hash_of(path: &Path) -> Option<String> {
    if !path.is_dir() {
        return digest::of_file(path);
    }
    let files = files_of(&[path.into()], &mut Vec::new()).ok()?;
    let lines = files
        .iter()
        .map(|(file, _)| Some(format!("{}  {}\n", digest::of_file(file)?, file_name(file))));
    Some(digest::of_bytes(lines.collect::<Option<String>>()?.as_bytes()))
}
