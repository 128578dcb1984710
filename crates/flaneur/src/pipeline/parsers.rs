//! The commands that can be stages, each with the function that makes it from a stage's keys.

use flaneur_base::{Error, Result, quote};
use serde::de::DeserializeOwned;
use toml::Table;

use crate::commands::Stage;
use crate::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, DeriveDemand, Explain,
    ExportLayout, Featurize, FundamentalDiagram, ImportLayout, Info, Ingest, MeasureCrowd,
    MeasurePaths, OptimizeLayout, Report, ScoreLayout, ScoreTracking, Simulate, SimulateCameras,
    TestSurrogate, Tune, Verify,
};

pub(super) type Parser = fn(Table) -> std::result::Result<Box<dyn Stage>, toml::de::Error>;

const COMMANDS: [(&str, Parser); 24] = [
    ("tracks ingest", parse::<Ingest>),
    ("tracks info", parse::<Info>),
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

/// Finds the parser of a command by its name, such as `sim run`.
pub(super) fn parser_of(command: &str) -> Result<Parser> {
    let listed = COMMANDS.iter().find(|(name, _)| *name == command);
    listed.map(|&(_, parser)| parser).ok_or_else(|| {
        let cause = match command {
            "" => "the stage names no command".into(),
            _ => format!("{} is no stage", quote(command)),
        };
        let known = COMMANDS.map(|(name, _)| format!("\"{name}\""));
        Error::new(cause, format!("set `command` to one of {}", known.join(", ")))
    })
}

fn parse<S: Stage + DeserializeOwned + 'static>(
    table: Table,
) -> std::result::Result<Box<dyn Stage>, toml::de::Error> {
    Ok(Box::new(table.try_into::<S>()?))
}
