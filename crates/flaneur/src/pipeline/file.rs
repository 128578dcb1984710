//! Reads a pipeline file.

use std::collections::BTreeMap;
use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_formats::Toml;
use serde::Deserialize;
use toml::{Spanned, Table, Value};

use super::intervals::Intervals;
use super::stages::parser_of;
use super::sweep::{MOST_RUNS, Sweep};
use crate::DataSet;
use crate::commands::Stage;

const VERSION: u32 = 1;

const LAYOUT: &str = "write `version = 1`, then a [[stage]] table with a `command` for each stage";

pub(super) struct Study {
    pub title: Option<String>,
    pub data: Vec<DataSet>,
    pub intervals: Intervals,
    pub steps: Vec<Step>,
}

/// A [[stage]] table.
pub(super) struct Step {
    pub command: String,
    pub line: u64,
    /// As it is written, with any variables.
    pub output: String,
    pub runs: Vec<Run>,
}

/// A stage with one value of each variable in its output.
pub(super) struct Run {
    pub values: Vec<(String, String)>,
    pub stage: Box<dyn Stage>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Raw {
    #[serde(rename = "version")]
    _version: u32,
    title: Option<String>,
    #[serde(default, deserialize_with = "crate::commands::one_or_more")]
    data: Vec<DataSet>,
    #[serde(default)]
    sweep: Keys,
    intervals: Option<Spanned<Intervals>>,
    stage: Vec<Spanned<Keys>>,
}

type Keys = BTreeMap<String, Spanned<Value>>;

impl Study {
    /// `prepare` gets the data sets before any file is looked for.
    pub fn read(path: &Path, prepare: impl FnOnce(&[DataSet]) -> Result<()>) -> Result<Self> {
        let file = Toml::read(path, "pipeline", VERSION, LAYOUT)?;
        let raw = file.parse::<Raw>()?;
        prepare(&raw.data)?;
        Self::parse(raw, &file, path.parent().unwrap_or(Path::new(""))).map_err(|e| e.in_file(path))
    }

    fn parse(raw: Raw, file: &Toml, home: &Path) -> Result<Self> {
        if raw.stage.is_empty() {
            return Err(Error::new("the pipeline has no stage", LAYOUT));
        }
        let mut variables = Vec::from_iter(&raw.sweep);
        variables.sort_by_key(|own| own.1.span().start);
        let (mut sweep, mut steps, mut runs) = (Sweep::default(), Vec::new(), 0);
        for (name, values) in &variables {
            sweep
                .declare(name, values.get_ref(), home)
                .map_err(|e| e.at_line(line(file, values)))?;
        }
        for keys in &raw.stage {
            let own = step(keys, &sweep, file).map_err(|e| e.at_line(line(file, keys)))?;
            runs += own.runs.len();
            flaneur_base::in_range("the number of runs", runs, 1..=MOST_RUNS)
                .map_err(|e| e.at_line(own.line))?;
            steps.push(own);
        }
        let is_used =
            |name: &str| steps.iter().any(|own| own.runs[0].values.iter().any(|own| own.0 == name));
        if let Some((name, values)) = variables.iter().find(|own| !is_used(own.0)) {
            let remedy =
                format!("write {{{name}}} into the `output` of the stages that vary with it");
            return Err(Error::new(format!("no stage sweeps {}", quote(name)), remedy)
                .at_line(line(file, values)));
        }
        if let Some(own) = &raw.intervals {
            own.get_ref().check(&sweep).map_err(|e| e.at_line(line(file, own)))?;
        }
        let intervals = raw.intervals.map(Spanned::into_inner).unwrap_or_default();
        Ok(Self { title: raw.title, data: raw.data, intervals, steps })
    }
}

fn line<T>(file: &Toml, own: &Spanned<T>) -> u64 {
    file.line_of(own.span().start)
}

fn step(table: &Spanned<Keys>, sweep: &Sweep, file: &Toml) -> Result<Step> {
    let keys = table.get_ref();
    let text_of = |key| keys.get(key).and_then(|own| own.get_ref().as_str()).unwrap_or("");
    let at = |key: &str, error: Error| {
        keys.get(key).into_iter().fold(error, |e, own| e.at_line(line(file, own)))
    };
    let (command, output) = (text_of("command"), text_of("output"));
    let parser = parser_of(command).map_err(|e| at("command", e))?;
    let options = || keys.iter().filter(|own| own.0 != "command");
    let mut runs = Vec::new();
    for choice in sweep.choices(output).map_err(|e| at("output", e))? {
        let fill = |(key, own): (&String, &Spanned<Value>)| {
            Ok((key.clone(), sweep.fill(own.get_ref(), &choice).map_err(|e| at(key, e))?))
        };
        let mut stage =
            parser(options().map(fill).collect::<Result<Table>>()?).map_err(|error| {
                // Serde names the key at fault in its message, but no longer knows where it stood.
                let cause = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
                let is_at_fault = |key: &&String| {
                    cause.contains(&format!("field `{key}`"))
                        || cause.ends_with(&format!("in `{key}`"))
                };
                let mut remedy =
                    format!("a stage's keys are the arguments in `flaneur {command} --help`");
                if cause.contains("sequence") && !sweep.is_empty() {
                    remedy += "; a variable that is not in `output` gives a list of all its values";
                }
                at(keys.keys().find(is_at_fault).map_or("", |own| own), Error::new(&cause, remedy))
            })?;
        sweep.seed(&choice).into_iter().for_each(|own| stage.offer_seed(own));
        runs.push(Run { values: sweep.labels(&choice), stage });
    }
    Ok(Step { command: command.into(), line: line(file, table), output: output.into(), runs })
}
