//! Reads a pipeline file.

use std::collections::BTreeMap;
use std::path::Path;

use flaneur_base::{Error, Result, quote};
use flaneur_formats::Toml;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Spanned, Table, Value};

use crate::commands::Stage;
use crate::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, DeriveDemand, Explain,
    ExportLayout, Featurize, FundamentalDiagram, ImportLayout, Ingest, MeasureCrowd, MeasurePaths,
    OptimizeLayout, Report, ScoreLayout, ScoreTracking, Simulate, SimulateCameras, TestSurrogate,
    Tune, Verify,
};

const VERSION: u32 = 1;

const LAYOUT: &str = "write `version = 1`, then a [[stage]] table with a `command` for each stage";

type Parser = fn(Table) -> std::result::Result<Box<dyn Stage>, toml::de::Error>;

const COMMANDS: [(&str, Parser); 23] = [
    ("tracks ingest", parse::<Ingest>),
    ("tracks featurize", parse::<Featurize>),
    ("tracks demand", parse::<DeriveDemand>),
    ("learn build-library", parse::<BuildLibrary>),
    ("learn add", parse::<AddToLibrary>),
    ("learn explain", parse::<Explain>),
    ("learn tune", parse::<Tune>),
    ("calibrate", parse::<Calibrate>),
    ("sim run", parse::<Simulate>),
    ("sim check", parse::<CheckScenario>),
    ("sim verify", parse::<Verify>),
    ("sim cameras", parse::<SimulateCameras>),
    ("eval compare", parse::<Compare>),
    ("eval report", parse::<Report>),
    ("eval paths", parse::<MeasurePaths>),
    ("eval crowd", parse::<MeasureCrowd>),
    ("eval diagram", parse::<FundamentalDiagram>),
    ("eval tracking", parse::<ScoreTracking>),
    ("layout import", parse::<ImportLayout>),
    ("layout score", parse::<ScoreLayout>),
    ("layout optimize", parse::<OptimizeLayout>),
    ("layout export", parse::<ExportLayout>),
    ("layout surrogate", parse::<TestSurrogate>),
];

pub(super) struct Study {
    pub title: Option<String>,
    pub steps: Vec<Step>,
}

pub(super) struct Step {
    pub command: &'static str,
    pub line: u64,
    pub stage: Box<dyn Stage>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Raw {
    #[serde(rename = "version")]
    _version: u32,
    title: Option<String>,
    stage: Vec<Spanned<Keys>>,
}

type Keys = BTreeMap<String, Spanned<Value>>;

impl Study {
    pub fn read(path: &Path) -> Result<Self> {
        let file = Toml::read(path, "pipeline", VERSION, LAYOUT)?;
        Self::parse(&file).map_err(|e| e.in_file(path))
    }

    fn parse(file: &Toml) -> Result<Self> {
        let (raw, line_of) = (file.parse::<Raw>()?, |offset| file.line_of(offset));
        if raw.stage.is_empty() {
            return Err(Error::new("the pipeline has no stage", LAYOUT));
        }
        let steps = raw.stage.iter().map(|keys| step(keys, &line_of)).collect::<Result<_>>()?;
        Ok(Self { title: raw.title, steps })
    }
}

fn step(table: &Spanned<Keys>, line_of: &impl Fn(usize) -> u64) -> Result<Step> {
    let (keys, line) = (table.get_ref(), line_of(table.span().start));
    let named = keys.get("command");
    let name = named.and_then(|value| value.get_ref().as_str()).unwrap_or("");
    let Some(&(command, parser)) = COMMANDS.iter().find(|(known, _)| *known == name) else {
        let known: Vec<_> = COMMANDS.iter().map(|(name, _)| format!("\"{name}\"")).collect();
        let cause = if name.is_empty() {
            "the stage names no command".into()
        } else {
            format!("{} is no stage", quote(name))
        };
        let error = Error::new(cause, format!("set `command` to one of {}", known.join(", ")));
        return Err(error.at_line(named.map_or(line, |value| line_of(value.span().start))));
    };
    let options = keys.iter().filter(|(key, _)| *key != "command");
    let stage =
        parser(options.map(|(key, value)| (key.clone(), value.get_ref().clone())).collect());
    stage.map(|stage| Step { command, line, stage }).map_err(|error| {
        // Serde names the key at fault in its message, but no longer knows where it stood.
        let cause = error.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
        let is_at_fault = |key: &str| {
            cause.contains(&format!("field `{key}`")) || cause.ends_with(&format!("in `{key}`"))
        };
        let key = keys.iter().find(|(key, _)| is_at_fault(key));
        Error::new(
            &cause,
            format!("a stage's keys are the arguments in `flaneur {command} --help`"),
        )
        .at_line(key.map_or(line, |(_, value)| line_of(value.span().start)))
    })
}

fn parse<S: Stage + DeserializeOwned + 'static>(
    table: Table,
) -> std::result::Result<Box<dyn Stage>, toml::de::Error> {
    Ok(Box::new(table.try_into::<S>()?))
}
