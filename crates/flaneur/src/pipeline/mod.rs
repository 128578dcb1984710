//! `flaneur run`: does the stages of a pipeline in order, and the runs of each stage in parallel.
//!
//! Glossary:
//! - *stage*: one command of a pipeline file, with its options.
//! - *sweep*: the variables of a pipeline, each with a list of values.
//! - *run*: a stage with one value for each variable in the name of its output.
//! - *request*: a run with the real paths of its files, ready to be done on any machine.
//! - *record*: what a finished run read, wrote and reported.

mod file;
mod intervals;
mod parsers;
mod record;
mod request;
mod resolve;
mod results;
mod stage;
mod table;
mod variables;

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use flaneur_base::job::Job;
use flaneur_base::{Error, Result, data_folder, remove_leftovers};

use crate::commands::{DEFAULT_SEED, create_folder, file_name, progress_bar};
use crate::tasks::{RemoteTask, absolute, side_by_side};
use crate::{DataSet, Fetch, Summary};
use file::PipelineFile;
use record::RECORDS;
use request::Folders;
pub(crate) use request::RunRequest;
use resolve::PathResolver;
use results::{FinishedStage, REPORT, Results};
use stage::PipelineStage;

/// Run the stages of a pipeline file, and leave their results in one folder.
#[derive(Debug, Clone, clap::Args, serde::Deserialize)]
#[serde(deny_unknown_fields)]
#[command(
    after_help = "Stages that are up to date are skipped, so a run that was cut off goes on.\n\nExample:\n  flaneur run study.toml -o results"
)]
pub struct Pipeline {
    /// The pipeline: a TOML file of [[stage]] tables
    file: PathBuf,
    /// The seed of every stage that names none [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// Also run the stages that are up to date
    #[arg(long)]
    #[serde(default)]
    force: bool,
    /// The folder for report.html, summary.json, manifest.json and each stage's output
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl Pipeline {
    /// Runs the pipeline `file`, and writes into the folder `output`.
    pub fn new(file: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        with_defaults! { file: file.into(), output: output.into(); seed force }
    }

    setters! {
        /// The seed of every stage that names none.
        seed: u64,
    }

    switches! {
        /// Also runs the stages that are up to date.
        force,
    }

    /// Downloads any missing public recordings, checks every stage, and runs the stages that are
    /// not up to date. Then it writes the summary, the manifest and the pages.
    pub fn run(self) -> Result<Summary> {
        let fetch =
            |sets: &[DataSet]| sets.iter().try_for_each(|&set| Fetch::new(set).run().map(drop));
        let mut pipeline = PipelineFile::read(&self.file, fetch)?;
        let folders = self.folders()?;
        let mut resolver =
            PathResolver::new(&folders, &self.file, self.seed.unwrap_or(DEFAULT_SEED));
        let mut requests_by_stage = Vec::new();
        for stage in &mut pipeline.stages {
            requests_by_stage
                .push(resolver.requests_for(stage).map_err(|e| self.locate(stage, e))?);
        }
        resolver.check_no_input_is_overwritten()?;

        let _lock = self.lock_output_folder()?;
        let mut finished = Vec::new();
        for (stage, requests) in pipeline.stages.iter().zip(requests_by_stage) {
            finished.push(self.perform(stage, requests).map_err(|e| self.locate(stage, e))?);
        }
        // An earlier process that was killed may have left temporary files.
        remove_leftovers(&self.output, resolver.output_names.iter().map(String::as_str));
        let records = finished.iter().map(|finished| (finished.stage, &finished.records));
        let sweep_table = pipeline.intervals.table(records).map_err(|e| e.in_file(&self.file))?;
        let results = Results {
            pipeline_file: &self.file,
            folder: &self.output,
            title: pipeline.title.clone().unwrap_or_else(|| file_name(&self.file)),
            credits: pipeline.data_sets.iter().map(|set| set.credit().into()).collect(),
            sweep_table,
            stages: finished,
            prints_table: !pipeline.intervals.figures.is_empty(),
            stage_writes_report: resolver.output_names.contains(REPORT),
        };
        results.write()
    }

    /// The folders that the pipeline's paths start from.
    /// Workers may have another working folder, so the paths are made absolute for them.
    fn folders(&self) -> Result<Folders> {
        let for_workers = |path: &Path| {
            if Job::current().workers.is_some() { absolute(path) } else { Ok(path.into()) }
        };
        Ok(Folders {
            home: for_workers(self.file.parent().unwrap_or(Path::new("")))?,
            output: for_workers(&self.output)?,
            data: data_folder().ok(),
        })
    }

    /// Creates the output folder, and keeps other pipelines out of it until the returned file is
    /// dropped. On a shared file system that has no locks, the pipeline runs without a lock.
    fn lock_output_folder(&self) -> Result<File> {
        let path = self.output.join(RECORDS).join("lock");
        create_folder(&self.output)?;
        create_folder(&self.output.join(RECORDS))?;
        let file = File::create(&path).map_err(|e| Error::writing(&path, e))?;
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let remedy = "wait for it, or give -o another folder";
            return Err(
                Error::new("another run is writing into this folder", remedy).in_file(&self.output)
            );
        }
        Ok(file)
    }

    /// Does those runs of a stage that are not up to date, here or on workers.
    fn perform<'a>(
        &self,
        stage: &'a PipelineStage,
        requests: Vec<RunRequest>,
    ) -> Result<FinishedStage<'a>> {
        let is_single_run = requests.len() == 1;
        // A single run that can divide its work among the workers stays here to do so.
        let stays_here = is_single_run && stage.runs[0].command.hands_out_work();
        let workers = Job::current().workers.filter(|_| !stays_here);
        let progress = (!is_single_run)
            .then(|| progress_bar(requests.len() as u64, "{bar:30} {pos}/{len} runs, {eta} left"));
        let outcomes = side_by_side(requests.len(), |index| {
            let request = &requests[index];
            let earlier_record = if self.force { None } else { request.up_to_date_record() };
            let is_skipped = earlier_record.is_some();
            let record = match (earlier_record, &workers) {
                (Some(record), _) => Ok(record),
                (None, Some(workers)) => RemoteTask::Stage(request.clone()).send(&**workers),
                (None, None) => request.perform(),
            };
            if let Some(bar) = &progress {
                bar.inc(1);
            }
            let name_the_run = |error: Error| {
                if is_single_run { error } else { error.about(&request.output_name) }
            };
            Ok((record.map_err(name_the_run)?, is_skipped))
        })?;
        let skipped = outcomes.iter().filter(|(_, is_skipped)| *is_skipped).count();
        let records = outcomes.into_iter().map(|(record, _)| record).collect();
        Ok(FinishedStage { stage, requests, records, skipped })
    }

    /// If an error names no file, this gives it the pipeline file and the stage's line.
    fn locate(&self, stage: &PipelineStage, error: Error) -> Error {
        if error.file().is_some() { error } else { error.in_file(&self.file).at_line(stage.line) }
    }
}
