//! The tree of commands and subcommands, and the call that runs the chosen one.

use clap::{CommandFactory, Parser, Subcommand};
use serde::{Deserialize, Deserializer};

use crate::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, Demo, DeriveDemand, Explain,
    ExportLayout, Featurize, Fetch, FundamentalDiagram, ImportLayout, Info, Ingest, Init,
    MeasureCrowd, MeasurePaths, OptimizeLayout, Pipeline, Report, Result, ScoreLayout,
    ScoreTracking, Simulate, SimulateCameras, Summary, TestSurrogate, Tune, Verify,
};

/// Learn a crowd simulator from recorded pedestrian tracks, and see how far to trust it.
#[derive(Parser)]
#[command(
    name = "flaneur",
    bin_name = "flaneur",
    no_binary_name = true,
    version,
    after_help = "Examples:\n  flaneur demo\n  flaneur init my-study",
    max_term_width = 100
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// How many threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Print the summary as JSON, on standard output
    #[arg(long, global = true, display_order = 101)]
    pub json: bool,
    /// A Dask scheduler, or its file, for `run`, `calibrate`, `learn tune` and `layout optimize`
    #[arg(long, global = true, display_order = 102, value_name = "ADDRESS")]
    pub scheduler: Option<String>,
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum Command {
    /// Read and merge tracks, describe them, and turn them into samples or a scenario
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur tracks ingest door.csv hall.csv -o tracks.parquet"
    )]
    Tracks(TracksCommand),
    /// Build a library from samples, extend or tune it, and explain its decisions
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur learn build-library samples.parquet -o crowd.library"
    )]
    Learn(LearnCommand),
    /// Simulate a crowd or its cameras, check a scenario, and verify the models
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur sim run bank.toml --model orca -o sim.parquet"
    )]
    Sim(SimCommand),
    /// Measure a recording, and score a simulation or a merge
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur eval compare tracks.parquet sim.parquet -o report.html"
    )]
    Eval(Box<EvalCommand>),
    Calibrate(Box<Calibrate>),
    /// Score layouts of paths and sites, and design better ones
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur layout optimize today.geojson --report better.html -o better.geojson"
    )]
    Layout(Box<LayoutCommand>),
    Run(Pipeline),
    /// Get the public recordings
    #[command(subcommand, after_help = "Example:\n  flaneur data fetch eth-ucy")]
    Data(DataCommand),
    Init(Init),
    Demo(Demo),
    /// Print the script that completes commands and flags in a shell
    #[command(
        after_help = "Example:\n  flaneur completions bash > ~/.local/share/bash-completion/completions/flaneur"
    )]
    Completions {
        /// Whose language to write it in
        #[serde(deserialize_with = "shell_by_name")]
        shell: clap_complete::Shell,
    },
}

fn shell_by_name<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> std::result::Result<clap_complete::Shell, D::Error> {
    String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum DataCommand {
    Fetch(Fetch),
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum TracksCommand {
    Ingest(Box<Ingest>),
    Info(Box<Info>),
    Featurize(Featurize),
    Demand(DeriveDemand),
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum LearnCommand {
    BuildLibrary(BuildLibrary),
    Add(AddToLibrary),
    Explain(Explain),
    Tune(Box<Tune>),
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum SimCommand {
    Run(Box<Simulate>),
    Check(CheckScenario),
    Verify(Verify),
    Cameras(SimulateCameras),
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum EvalCommand {
    Compare(Compare),
    Report(Report),
    Paths(MeasurePaths),
    Crowd(MeasureCrowd),
    Diagram(FundamentalDiagram),
    Tracking(ScoreTracking),
}

#[derive(Subcommand, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum LayoutCommand {
    Import(ImportLayout),
    Score(ScoreLayout),
    Optimize(OptimizeLayout),
    Export(ExportLayout),
    Surrogate(TestSurrogate),
}

impl Command {
    /// Whether the summary is the answer that the user asked for.
    /// An answer is printed on standard output. The summary of any other command is only a remark
    /// about the file that it wrote, and goes to standard error.
    pub fn answers_a_question(&self) -> bool {
        match self {
            Self::Tracks(command) => matches!(command, TracksCommand::Info(_)),
            Self::Sim(command) => matches!(command, SimCommand::Check(_) | SimCommand::Verify(_)),
            Self::Learn(command) => matches!(command, LearnCommand::Explain(_)),
            Self::Layout(command) => {
                matches!(**command, LayoutCommand::Score(_) | LayoutCommand::Surrogate(_))
            }
            other => matches!(other, Self::Eval(_) | Self::Data(_) | Self::Completions { .. }),
        }
    }

    pub fn can_use_workers(&self) -> bool {
        matches!(self, Self::Run(_) | Self::Calibrate(_) | Self::Learn(LearnCommand::Tune(_)))
            || matches!(self, Self::Layout(command) if matches!(**command, LayoutCommand::Optimize(_)))
    }
}

/// Runs the chosen command.
pub(super) fn dispatch(command: Command) -> Result<Summary> {
    match command {
        Command::Tracks(TracksCommand::Ingest(command)) => command.run(),
        Command::Tracks(TracksCommand::Info(command)) => command.run(),
        Command::Tracks(TracksCommand::Featurize(command)) => command.run(),
        Command::Tracks(TracksCommand::Demand(command)) => command.run(),
        Command::Learn(LearnCommand::BuildLibrary(command)) => command.run(),
        Command::Learn(LearnCommand::Add(command)) => command.run(),
        Command::Learn(LearnCommand::Explain(command)) => command.run(),
        Command::Sim(SimCommand::Run(command)) => command.run(),
        Command::Sim(SimCommand::Check(command)) => command.run(),
        Command::Sim(SimCommand::Verify(command)) => command.run(),
        Command::Sim(SimCommand::Cameras(command)) => command.run(),
        Command::Eval(command) => match *command {
            EvalCommand::Compare(command) => command.run(),
            EvalCommand::Report(command) => command.run(),
            EvalCommand::Paths(command) => command.run(),
            EvalCommand::Crowd(command) => command.run(),
            EvalCommand::Diagram(command) => command.run(),
            EvalCommand::Tracking(command) => command.run(),
        },
        Command::Learn(LearnCommand::Tune(command)) => command.run(),
        Command::Calibrate(command) => command.run(),
        Command::Layout(command) => match *command {
            LayoutCommand::Import(command) => command.run(),
            LayoutCommand::Score(command) => command.run(),
            LayoutCommand::Optimize(command) => command.run(),
            LayoutCommand::Export(command) => command.run(),
            LayoutCommand::Surrogate(command) => command.run(),
        },
        Command::Run(command) => command.run(),
        Command::Data(DataCommand::Fetch(command)) => command.run(),
        Command::Init(command) => command.run(),
        Command::Demo(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "flaneur", &mut script);
            Ok(Summary::new(
                String::from_utf8_lossy(&script).into(),
                Vec::new(),
                serde_json::json!({}),
            ))
        }
    }
}
