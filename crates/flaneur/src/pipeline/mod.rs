//! `flaneur run`: the stages of a study, one after the other.

mod file;

use std::path::{Component, Path, PathBuf};

use flaneur_base::{Error, Result, write_file};
use flaneur_report::overview_page;
use serde_json::json;

use crate::Summary;
use crate::commands::{file_name, keep_inputs, setters};
use file::{Step, Study};

const REPORT: &str = "report.html";
const SUMMARY: &str = "summary.json";
const SUMMARY_VERSION: u32 = 1;
/// The last calibration's figures, and the last search's for a layout, also stand at the top of the summary.
const HEADLINES: [&str; 6] =
    ["cost_before", "cost_after", "score_before", "score_after", "score_truth", "dummies_moved"];

/// Run the stages of a pipeline file, and leave their results in one folder.
#[derive(Debug, Clone, clap::Args)]
#[command(after_help = "Example:\n  flaneur run pipelines/demo.toml -o results")]
pub struct Pipeline {
    /// The pipeline: a TOML file of [[stage]] tables
    file: PathBuf,
    /// The seed of every stage that names none [default: 1]
    #[arg(long)]
    seed: Option<u64>,
    /// The folder for report.html, summary.json and each stage's output
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

impl Pipeline {
    /// Runs the pipeline `file`, and writes into the folder `output`.
    pub fn new(file: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { file: file.into(), seed: None, output: output.into() }
    }

    setters! {
        /// The seed of every stage that names none.
        seed: u64,
    }

    /// Checks every stage, and then runs them.
    pub fn run(self) -> Result<Summary> {
        let mut study = Study::read(&self.file)?;
        let (outputs, has_report) = self.link(&mut study)?;
        create_folder(&self.output)?;
        let mut summaries = Vec::new();
        for step in &study.steps {
            summaries.push(step.stage.perform().map_err(|e| self.blame(step, e))?);
        }

        let done = || study.steps.iter().zip(&outputs).zip(&summaries);
        let title = study.title.clone().unwrap_or_else(|| file_name(&self.file));
        let report = self.output.join(REPORT);
        if !has_report {
            let stages = done().map(|((step, output), summary)| flaneur_report::Stage {
                command: step.command,
                output: output.clone(),
                text: &summary.text,
                notes: &summary.notes,
                picture: output
                    .ends_with(".svg")
                    .then(|| std::fs::read(self.output.join(output)).ok())
                    .flatten(),
            });
            write_file(&report, overview_page(&title, &stages.collect::<Vec<_>>()).as_bytes())?;
        }
        let (mut stages, mut notes, mut text) = (Vec::new(), Vec::new(), String::new());
        for ((step, output), summary) in done() {
            let mut figures = json!({"command": step.command, "output": output});
            for (key, value) in summary.figures.as_object().into_iter().flatten() {
                figures[key] = value.clone();
            }
            stages.push(figures);
            notes.extend(summary.notes.iter().map(|note| format!("{output}: {note}")));
            text += &format!("{output}: {summary}\n");
        }
        let mut figures = json!({"version": SUMMARY_VERSION, "title": title});
        for (stage, key) in stages.iter().flat_map(|own| HEADLINES.map(|key| (own, key))) {
            if let Some(value) = stage.get(key) {
                figures[key] = value.clone();
            }
        }
        figures["stages"] = stages.into();
        let summary = Summary::new(format!("{text}Open {}", report.display()), notes, figures);
        write_file(&self.output.join(SUMMARY), summary.to_json().as_bytes())?;
        Ok(summary)
    }

    /// Points each input at an earlier stage's output or at a file beside the pipeline, and each
    /// output into the folder. Gives the outputs' names, and whether a stage writes the report.
    fn link(&self, study: &mut Study) -> Result<(Vec<String>, bool)> {
        let home = self.file.parent().unwrap_or(Path::new(""));
        let (mut names, mut sources) = (Vec::<String>::new(), vec![self.file.clone()]);
        let mut outputs = Vec::new();
        for step in &mut study.steps {
            let mut link = || {
                step.stage.offer_seed(self.seed.unwrap_or(1));
                step.stage.check()?;
                let (inputs, output) = step.stage.files();
                for input in inputs {
                    if names.iter().any(|name| Path::new(name) == input) {
                        *input = self.output.join(&input);
                    } else {
                        *input = existing(home.join(&input))?;
                        sources.push(input.clone());
                    }
                }
                let output =
                    output.ok_or_else(|| Error::new("the stage has no `output`", "name one"))?;
                names.push(output_name(output, &names)?);
                outputs.extend(names.last().cloned());
                *output = self.output.join(&output);
                if let Some(side) = step.stage.side_output() {
                    names.push(output_name(side, &names)?);
                    *side = self.output.join(&side);
                }
                Ok(())
            };
            link().map_err(|e| self.blame(step, e))?;
        }
        for name in names.iter().map(String::as_str).chain([REPORT, SUMMARY]) {
            keep_inputs(sources.iter().map(PathBuf::as_path), &self.output.join(name))?;
        }
        Ok((outputs, names.iter().any(|name| name == REPORT)))
    }

    /// An error without a file of its own is the stage's.
    fn blame(&self, step: &Step, error: Error) -> Error {
        if error.file().is_some() { error } else { error.in_file(&self.file).at_line(step.line) }
    }
}

pub(crate) fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|e| Error::writing(path, e))
}

fn existing(path: PathBuf) -> Result<PathBuf> {
    if path.exists() {
        return Ok(path);
    }
    let remedy = "name an earlier stage's output, or a path from the pipeline file's folder";
    Err(Error::new(format!("there is no file {}", path.display()), remedy))
}

fn output_name(output: &Path, taken: &[String]) -> Result<String> {
    let name = output.to_string_lossy().into_owned();
    let is_plain = matches!(output.components().collect::<Vec<_>>()[..], [Component::Normal(part)] if part == output.as_os_str());
    if !is_plain {
        let remedy = "give a plain file name; it is written to the folder after -o";
        return Err(Error::new(format!("the output {name} names a folder"), remedy));
    }
    if name == SUMMARY || taken.contains(&name) {
        return Err(Error::new(
            format!("the output {name} is written twice"),
            "give it another name",
        ));
    }
    Ok(name)
}
