//! Reads a pipeline file.
//!
//! The *sweep* is the variables of a pipeline, each with a list of values. A *run* is a stage with
//! one value for each variable in the name of its output.

use std::collections::BTreeMap;
use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_formats::Toml;
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::intervals::Intervals;
use super::parsers::parser_of;
use super::stage::{PipelineStage, StageRun};
use super::variables::{MOST_RUNS, SweepVariables};
use crate::DataSet;

const VERSION: u32 = 1;

/// The remedy for a file that does not have the form of a pipeline.
const EXPECTED_FORM: &str =
    "write `version = 1`, then a [[stage]] table with a `command` for each stage";

/// The content of a pipeline file, with each stage expanded into its runs.
pub(super) struct PipelineFile {
    pub title: Option<String>,
    /// The public recordings that the stages need.
    pub data_sets: Vec<DataSet>,
    pub intervals: Intervals,
    pub stages: Vec<PipelineStage>,
}

/// The file as it is written, before any check.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RawPipeline {
    #[serde(rename = "version")]
    _version: u32,
    title: Option<String>,
    #[serde(default, deserialize_with = "crate::commands::one_or_more")]
    data: Vec<DataSet>,
    #[serde(default)]
    sweep: SpannedTable,
    intervals: Option<Spanned<Intervals>>,
    stage: Vec<Spanned<SpannedTable>>,
}

/// A TOML table whose values know where they stand in the file.
type SpannedTable = BTreeMap<String, Spanned<Value>>;

impl PipelineFile {
    /// Reads and checks the pipeline at `path`.
    /// `fetch` is called with the data sets first, since the sweep may look for files in them.
    pub fn read(path: &Path, fetch: impl FnOnce(&[DataSet]) -> Result<()>) -> Result<Self> {
        let file = Toml::read(path, "pipeline", VERSION, EXPECTED_FORM)?;
        let raw = file.parse::<RawPipeline>()?;
        fetch(&raw.data)?;
        Self::parse(raw, &file, path.parent().unwrap_or(Path::new(""))).map_err(|e| e.in_file(path))
    }

    /// Checks the sweep, and expands each stage into its runs. `home` is the folder of the file.
    fn parse(raw: RawPipeline, file: &Toml, home: &Path) -> Result<Self> {
        if raw.stage.is_empty() {
            return Err(Error::new("the pipeline has no stage", EXPECTED_FORM));
        }
        let mut declarations = Vec::from_iter(&raw.sweep);
        // The map is sorted by name, but the variables must keep the order of the file.
        declarations.sort_by_key(|(_, values)| values.span().start);
        let mut variables = SweepVariables::default();
        for (name, values) in &declarations {
            variables
                .declare(name, values.get_ref(), home)
                .map_err(|e| e.at_line(line_of(file, values)))?;
        }

        let mut stages = Vec::new();
        let mut run_count = 0;
        for table in &raw.stage {
            let stage = parse_stage(table, &variables, file)
                .map_err(|e| e.at_line(line_of(file, table)))?;
            run_count += stage.runs.len();
            flaneur_base::in_range("the number of runs", run_count, 1..=MOST_RUNS)
                .map_err(|e| e.at_line(stage.line))?;
            stages.push(stage);
        }

        let is_used = |name: &str| stages.iter().any(|stage| stage.sweeps(name));
        if let Some((name, values)) = declarations.iter().find(|(name, _)| !is_used(name)) {
            let remedy =
                format!("write {{{name}}} into the `output` of the stages that vary with it");
            return Err(Error::new(format!("no stage sweeps {}", quote(name)), remedy)
                .at_line(line_of(file, values)));
        }
        if let Some(table) = &raw.intervals {
            table.get_ref().check(&variables).map_err(|e| e.at_line(line_of(file, table)))?;
        }
        let intervals = raw.intervals.map(Spanned::into_inner).unwrap_or_default();
        Ok(Self { title: raw.title, data_sets: raw.data, intervals, stages })
    }
}

fn line_of<T>(file: &Toml, spanned: &Spanned<T>) -> u64 {
    file.line_of(spanned.span().start)
}

/// Makes one run for each combination of the variables in the stage's `output`.
fn parse_stage(
    table: &Spanned<SpannedTable>,
    variables: &SweepVariables,
    file: &Toml,
) -> Result<PipelineStage> {
    let line = line_of(file, table);
    let table = table.get_ref();
    let text_of = |key| table.get(key).and_then(|text| text.get_ref().as_str()).unwrap_or("");
    let at_line_of_key = |key: &str, error: Error| match table.get(key) {
        Some(setting) => error.at_line(line_of(file, setting)),
        None => error,
    };
    let (command_name, output) = (text_of("command"), text_of("output"));
    let parser = parser_of(command_name).map_err(|e| at_line_of_key("command", e))?;
    let explain_error = |error: toml::de::Error| {
        // Serde names the key at fault in its message, but does not know the line of that key.
        let cause = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        let key_at_fault = table.keys().find(|key| {
            cause.contains(&format!("field `{key}`")) || cause.ends_with(&format!("in `{key}`"))
        });
        let mut remedy =
            format!("a stage's keys are the arguments in `flaneur {command_name} --help`");
        // "Sequence" is serde's word for a list.
        if cause.contains("sequence") && !variables.is_empty() {
            remedy += "; a variable that is not in `output` gives a list of all its values";
        }
        at_line_of_key(key_at_fault.map_or("", String::as_str), Error::new(&cause, remedy))
    };

    let mut runs = Vec::new();
    for combination in variables.combinations_in(output).map_err(|e| at_line_of_key("output", e))? {
        let mut options = Table::new();
        for (key, template) in table.iter().filter(|(key, _)| *key != "command") {
            let filled = variables.fill(template.get_ref(), &combination);
            options.insert(key.clone(), filled.map_err(|e| at_line_of_key(key, e))?);
        }
        let mut command = parser(options).map_err(explain_error)?;
        if let Some(seed) = variables.seed(&combination) {
            command.offer_seed(seed);
        }
        runs.push(StageRun { variables: variables.labels(&combination), command });
    }
    Ok(PipelineStage { command_name: command_name.into(), line, output: output.into(), runs })
}
