//! Checks every run of a study, and points it at its files.

use std::collections::{BTreeSet, HashSet};
use std::path::{Component, Path, PathBuf};

use flaneur_base::{Error, Result, located, quote};

use super::file::{Run, Step};
use super::order::{Folders, Order};
use super::results::{REPORT, RESERVED};
use crate::commands::Protected;

pub(super) struct Linker<'a> {
    folders: &'a Folders,
    seed: u64,
    /// Of all outputs so far.
    pub names: BTreeSet<String>,
    sources: BTreeSet<PathBuf>,
}

impl<'a> Linker<'a> {
    pub fn new(folders: &'a Folders, file: &Path, seed: u64) -> Self {
        Self { folders, seed, names: BTreeSet::new(), sources: [file.into()].into() }
    }

    /// An input is an earlier stage's output, or else a file beside the pipeline.
    pub fn link(&mut self, step: &mut Step) -> Result<Vec<Order>> {
        let (mut orders, mut written, mut seen) = (Vec::new(), BTreeSet::new(), HashSet::new());
        for run in &mut step.runs {
            let order = self.order(&step.command, run, &mut written)?;
            let mut work = order.settings.clone();
            work.retain(|_, own| own.as_str().is_none_or(|own| !written.contains(own)));
            if !seen.insert(work.to_string()) {
                let cause = format!(
                    "{} would be the same as an earlier run of this stage",
                    quote(&order.name)
                );
                return Err(Error::new(cause, "use each variable of `output` in another key too"));
            }
            orders.push(order);
        }
        self.names.append(&mut written);
        Ok(orders)
    }

    pub fn keep_inputs(&self) -> Result<()> {
        let inputs = Protected::new(self.sources.iter().map(PathBuf::as_path));
        let mut names = self.names.iter().map(String::as_str).chain(RESERVED).chain([REPORT]);
        names.try_for_each(|own| inputs.allow(&self.folders.output.join(own)))
    }

    fn order(
        &mut self,
        command: &str,
        run: &mut Run,
        written: &mut BTreeSet<String>,
    ) -> Result<Order> {
        run.stage.offer_seed(self.seed);
        run.stage.check()?;
        let settings = run.stage.keys()?;
        let (inputs, output) = run.stage.files();
        for input in inputs {
            if input.to_str().is_some_and(|own| self.names.contains(own)) {
                *input = self.folders.output.join(&input);
            } else {
                *input = existing(located(&self.folders.home, input)?)?;
                self.sources.insert(input.clone());
            }
        }
        let output = output.ok_or_else(|| Error::new("the stage has no `output`", "name one"))?;
        let name = self.claim(output, written)?;
        run.stage.side_output().map(|own| self.claim(own, written)).transpose()?;
        Ok(Order {
            command: command.into(),
            name,
            settings,
            keys: run.stage.keys()?,
            folders: self.folders.clone(),
        })
    }

    /// Moves an output into the folder, and gives its name.
    fn claim(&self, output: &mut PathBuf, written: &mut BTreeSet<String>) -> Result<String> {
        let name = output.to_string_lossy().into_owned();
        let is_plain = matches!(output.components().collect::<Vec<_>>()[..], [Component::Normal(part)] if part == output.as_os_str());
        if !is_plain {
            let remedy = "give a plain file name, which goes to the folder after -o; for a variable that is a path, write {NAME.stem}";
            return Err(Error::new(format!("the output {name} names a folder"), remedy));
        } else if RESERVED.contains(&&name[..])
            || self.names.contains(&name)
            || !written.insert(name.clone())
        {
            return Err(Error::new(
                format!("the output {name} is written twice"),
                "give it another name",
            ));
        }
        *output = self.folders.output.join(&name);
        Ok(name)
    }
}

fn existing(path: PathBuf) -> Result<PathBuf> {
    if path.exists() {
        return Ok(path);
    }
    let remedy = "name an earlier stage's output, or a path from the pipeline file's folder";
    Err(Error::new(format!("there is no file {}", path.display()), remedy))
}
