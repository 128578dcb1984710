//! `flaneur run`: the stages of a study, one after the other, and each one's runs side by side.

mod file;
mod intervals;
mod link;
mod order;
mod results;
mod stages;
mod sweep;

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};

use flaneur_base::job::Job;
use flaneur_base::{Error, Result, data_folder, remove_leftovers};

use crate::commands::{DEFAULT_SEED, create_folder, file_name, progress_bar};
use crate::tasks::{Task, absolute, side_by_side};
use crate::{DataSet, Fetch, Summary};
use file::{Step, Study};
use link::Linker;
pub(crate) use order::Order;
use order::{Folders, RECORDS};
use results::{Done, REPORT, Results};

/// Run the stages of a pipeline file, and leave their results in one folder.
#[derive(Debug, Clone, clap::Args)]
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

    /// Checks every stage, and then runs those that are not up to date.
    pub fn run(self) -> Result<Summary> {
        let fetch =
            |sets: &[DataSet]| sets.iter().try_for_each(|&own| Fetch::new(own).run().map(drop));
        let (mut study, folders) = (Study::read(&self.file, fetch)?, self.folders()?);
        let mut linker = Linker::new(&folders, &self.file, self.seed.unwrap_or(DEFAULT_SEED));
        let link = |step: &mut Step| linker.link(step).map_err(|e| self.blame(step, e));
        let orders = study.steps.iter_mut().map(link).collect::<Result<Vec<_>>>()?;
        linker.keep_inputs()?;

        let _lock = self.lock()?;
        let done = study
            .steps
            .iter()
            .zip(orders)
            .map(|(step, own)| self.perform(step, own).map_err(|e| self.blame(step, e)));
        let stages = done.collect::<Result<Vec<_>>>()?;
        remove_leftovers(&self.output, linker.names.iter().map(String::as_str));
        let sweep = study.intervals.table(stages.iter().map(|own| (own.step, &own.records)));
        let results = Results {
            file: &self.file,
            folder: &self.output,
            title: study.title.clone().unwrap_or_else(|| file_name(&self.file)),
            credits: study.data.iter().map(|own| own.credit().into()).collect(),
            sweep: sweep.map_err(|e| e.in_file(&self.file))?,
            stages,
            is_short: !study.intervals.figures.is_empty(),
            has_report: linker.names.contains(REPORT),
        };
        results.write()
    }

    fn folders(&self) -> Result<Folders> {
        let (home, output) = (self.file.parent().unwrap_or(Path::new("")), &self.output);
        let place = |own: &Path| {
            if Job::current().workers.is_some() { absolute(own) } else { Ok(own.into()) }
        };
        Ok(Folders { home: place(home)?, output: place(output)?, data: data_folder().ok() })
    }

    /// Some shared file systems have no locks, and are used without.
    fn lock(&self) -> Result<File> {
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

    fn perform<'a>(&self, step: &'a Step, orders: Vec<Order>) -> Result<Done<'a>> {
        let is_alone = orders.len() == 1;
        let workers =
            Job::current().workers.filter(|_| !(is_alone && step.runs[0].stage.hands_out_work()));
        let bar = (!is_alone)
            .then(|| progress_bar(orders.len() as u64, "{bar:30} {pos}/{len} runs, {eta} left"));
        let done = side_by_side(orders.len(), |turn| {
            let order = &orders[turn];
            let standing = if self.force { None } else { order.standing_record() };
            let is_skipped = standing.is_some();
            let record = match (standing, &workers) {
                (Some(own), _) => Ok(own),
                (None, Some(workers)) => Task::Stage(order.clone()).send(&**workers),
                (None, None) => order.carry_out(),
            };
            bar.iter().for_each(|own| own.inc(1));
            Ok((record.map_err(|e| if is_alone { e } else { e.about(&order.name) })?, is_skipped))
        })?;
        let skipped = done.iter().filter(|own| own.1).count();
        Ok(Done { step, orders, records: done.into_iter().map(|own| own.0).collect(), skipped })
    }

    /// An error without a file of its own is the stage's.
    fn blame(&self, step: &Step, error: Error) -> Error {
        if error.file().is_some() { error } else { error.in_file(&self.file).at_line(step.line) }
    }
}
