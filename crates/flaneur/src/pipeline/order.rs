//! One run of a stage, and the record by which it is known to be up to date.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use flaneur_base::job::Job;
use flaneur_base::{DATA, Result, write_file};
use flaneur_formats::files_of;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use toml::Table;

use super::stages::parser_of;
use crate::commands::{Stage, file_name};
use crate::digest;
use crate::tasks::{check_shared, garbled};

/// In the output folder.
pub(super) const RECORDS: &str = ".flaneur";
const OUTPUT: &str = "{output}";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Folders {
    /// The pipeline file's.
    pub home: PathBuf,
    pub output: PathBuf,
    pub data: Option<PathBuf>,
}

/// All that another machine needs for the run.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(super) command: String,
    /// Of its output.
    pub(super) name: String,
    /// As the pipeline has them, with the seed.
    pub(super) settings: Table,
    /// The same, with the files where they are.
    pub(super) keys: Table,
    pub(super) folders: Folders,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Record {
    /// The release, the command and its settings.
    work: Value,
    /// Each file's hash, or none if it was looked for and not there.
    pub(super) inputs: Hashes,
    pub(super) outputs: Hashes,
    pub(super) text: String,
    pub(super) notes: Vec<String>,
    pub(super) figures: Value,
}

type Hashes = BTreeMap<String, Option<String>>;

impl Order {
    /// That of an earlier run, if all that it read and wrote is as it was.
    pub(super) fn standing_record(&self) -> Option<Record> {
        let record: Record =
            serde_json::from_slice(&std::fs::read(self.record_path()).ok()?).ok()?;
        // A name may have come to mean another file, and a pipe has no hash.
        let is_known = |path: &PathBuf| {
            matches!(record.inputs.get(&self.folders.name_of(path)), Some(Some(_)))
        };
        let is_same = |(name, hash): (&String, &Option<String>)| {
            hash_of(&self.folders.path_of(name)) == *hash
        };
        let stands = record.work == self.work()
            && inputs_of(&mut *self.stage().ok()?).iter().all(is_known)
            && record.inputs.iter().chain(&record.outputs).all(is_same);
        stands.then_some(record)
    }

    pub(crate) fn carry_out(&self) -> Result<Record> {
        let mut stage = self.stage()?;
        check_shared(&mut *stage)?;
        let entry = |path: &PathBuf| (self.folders.name_of(path), hash_of(path));
        // Beforehand, so that a change during the run is seen next time.
        let mut inputs = Hashes::from_iter(inputs_of(&mut *stage).iter().map(entry));
        let (summary, used) =
            Job::current().watch(rayon::current_num_threads(), || stage.perform())?;
        for path in used.inputs.difference(&used.outputs) {
            inputs.entry(self.folders.name_of(path)).or_insert_with(|| hash_of(path));
        }
        let outputs = used.outputs.iter().map(entry).filter(|own| own.1.is_some()).collect();
        let record = Record {
            work: self.work(),
            inputs,
            outputs,
            text: summary.text,
            notes: summary.notes,
            figures: summary.figures,
        };
        write_file(&self.record_path(), json!(record).to_string().as_bytes())?;
        Ok(record)
    }

    fn stage(&self) -> Result<Box<dyn Stage>> {
        parser_of(&self.command)?(self.keys.clone()).map_err(garbled)
    }

    fn work(&self) -> Value {
        json!([env!("CARGO_PKG_VERSION"), self.command, self.settings])
    }

    fn record_path(&self) -> PathBuf {
        self.folders.output.join(RECORDS).join(format!("{}.json", self.name))
    }
}

impl Folders {
    /// One that stays when a study is moved.
    fn name_of(&self, path: &Path) -> String {
        let within =
            self.all().filter_map(|(mark, own)| Some((mark, path.strip_prefix(own).ok()?)));
        let nearest = within.min_by_key(|own| own.1.as_os_str().len());
        nearest
            .map_or(path.into(), |(mark, rest)| Path::new(mark).join(rest))
            .to_string_lossy()
            .into_owned()
    }

    fn path_of(&self, name: &str) -> PathBuf {
        let path = |(mark, own): (&str, &PathBuf)| {
            Some(own.join(Path::new(name).strip_prefix(mark).ok()?))
        };
        self.all().find_map(path).unwrap_or_default()
    }

    fn all(&self) -> impl Iterator<Item = (&str, &PathBuf)> {
        [(OUTPUT, &self.output)]
            .into_iter()
            .chain(self.data.iter().map(|own| (DATA, own)))
            .chain([("", &self.home)])
    }
}

fn inputs_of(stage: &mut dyn Stage) -> Vec<PathBuf> {
    stage.files().0.into_iter().map(|own| own.clone()).collect()
}

/// A folder's is that of what `sha256sum` prints for its track files.
fn hash_of(path: &Path) -> Option<String> {
    if !path.is_dir() {
        return digest::of_file(path);
    }
    let files = files_of(&[path.into()], &mut Vec::new()).ok()?;
    let lines = files
        .iter()
        .map(|(own, _)| Some(format!("{}  {}\n", digest::of_file(own)?, file_name(own))));
    Some(digest::of_bytes(lines.collect::<Option<String>>()?.as_bytes()))
}
