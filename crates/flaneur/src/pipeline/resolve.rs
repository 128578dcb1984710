//! Checks every run of a pipeline, and finds the real path of each file that it names.

use std::collections::{BTreeSet, HashSet};
use std::path::{Component, Path, PathBuf};

use flaneur_base::{Error, Result, located, quote};

use super::request::{Folders, RunRequest};
use super::results::{REPORT, RESERVED};
use super::stage::{PipelineStage, StageRun};
use crate::commands::Protected;

/// Goes through the stages in order, and remembers which files the earlier ones read and write.
pub(super) struct PathResolver<'a> {
    folders: &'a Folders,
    /// The seed of the runs that name none.
    default_seed: u64,
    /// The names of the outputs of all earlier stages.
    pub output_names: BTreeSet<String>,
    /// The pipeline file, and the inputs that no stage writes.
    external_inputs: BTreeSet<PathBuf>,
}

impl<'a> PathResolver<'a> {
    pub fn new(folders: &'a Folders, pipeline_file: &Path, default_seed: u64) -> Self {
        let external_inputs = [pipeline_file.into()].into();
        Self { folders, default_seed, output_names: BTreeSet::new(), external_inputs }
    }

    /// Makes a request for each run of the next stage, and remembers the stage's inputs and
    /// outputs. Two runs that would do the same work are refused.
    pub fn requests_for(&mut self, stage: &mut PipelineStage) -> Result<Vec<RunRequest>> {
        let mut requests = Vec::new();
        let mut stage_outputs = BTreeSet::new();
        let mut seen_settings = HashSet::new();
        for run in &mut stage.runs {
            let request = self.request_for(&stage.command_name, run, &mut stage_outputs)?;
            // The names of the outputs always differ, so they are left out of the comparison.
            let mut settings = request.settings.clone();
            settings.retain(|_, setting| {
                setting.as_str().is_none_or(|text| !stage_outputs.contains(text))
            });
            if !seen_settings.insert(settings.to_string()) {
                let cause = format!(
                    "{} would be the same as an earlier run of this stage",
                    quote(&request.output_name)
                );
                return Err(Error::new(cause, "use each variable of `output` in another key too"));
            }
            requests.push(request);
        }
        self.output_names.append(&mut stage_outputs);
        Ok(requests)
    }

    /// Fails if a file that the pipeline writes would replace an input that no stage makes.
    pub fn check_no_input_is_overwritten(&self) -> Result<()> {
        let inputs = Protected::new(self.external_inputs.iter().map(PathBuf::as_path));
        let mut outputs =
            self.output_names.iter().map(String::as_str).chain(RESERVED).chain([REPORT]);
        outputs.try_for_each(|name| inputs.allow(&self.folders.output.join(name)))
    }

    /// Checks one run, gives it the default seed if it has none, and rewrites its paths as real
    /// paths. Adds its outputs to `stage_outputs`. An input that has the name of an earlier stage's
    /// output means that output. Any other input is relative to the folder of the pipeline file.
    fn request_for(
        &mut self,
        command_name: &str,
        run: &mut StageRun,
        stage_outputs: &mut BTreeSet<String>,
    ) -> Result<RunRequest> {
        run.command.offer_seed(self.default_seed);
        run.command.check()?;
        let settings = run.command.keys()?;
        let (inputs, output) = run.command.files();
        for input in inputs {
            let is_earlier_output =
                input.to_str().is_some_and(|name| self.output_names.contains(name));
            if is_earlier_output {
                *input = self.folders.output.join(&input);
            } else {
                *input = existing(located(&self.folders.home, input)?)?;
                self.external_inputs.insert(input.clone());
            }
        }
        let output = output.ok_or_else(|| Error::new("the stage has no `output`", "name one"))?;
        let output_name = self.claim_output(output, stage_outputs)?;
        if let Some(side_output) = run.command.side_output() {
            self.claim_output(side_output, stage_outputs)?;
        }
        Ok(RunRequest {
            command_name: command_name.into(),
            output_name,
            settings,
            // The keys are taken a second time, because the paths have been rewritten above.
            resolved_settings: run.command.keys()?,
            folders: self.folders.clone(),
        })
    }

    /// Checks that `output` is a plain name that nothing else writes, and turns it into a path in
    /// the output folder. Adds the plain name to `stage_outputs`, and returns it.
    fn claim_output(
        &self,
        output: &mut PathBuf,
        stage_outputs: &mut BTreeSet<String>,
    ) -> Result<String> {
        let name = output.to_string_lossy().into_owned();
        let components = Vec::from_iter(output.components());
        let is_plain =
            matches!(components[..], [Component::Normal(only)] if only == output.as_os_str());
        if !is_plain {
            let remedy = "give a plain file name, which goes to the folder after -o; for a variable that is a path, write {NAME.stem}";
            return Err(Error::new(format!("the output {name} names a folder"), remedy));
        }
        let is_taken = RESERVED.contains(&name.as_str()) || self.output_names.contains(&name);
        if is_taken || !stage_outputs.insert(name.clone()) {
            return Err(Error::new(
                format!("the output {name} is written twice"),
                "give it another name",
            ));
        }
        *output = self.folders.output.join(&name);
        Ok(name)
    }
}

/// Returns `path`, or an error if nothing exists there.
fn existing(path: PathBuf) -> Result<PathBuf> {
    if path.exists() {
        return Ok(path);
    }
    let remedy = "name an earlier stage's output, or a path from the pipeline file's folder";
    Err(Error::new(format!("there is no file {}", path.display()), remedy))
}
