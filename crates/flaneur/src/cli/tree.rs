//! The commands by their words.

use clap::{CommandFactory, Subcommand};

use crate::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, Demo, DeriveDemand, Explain,
    ExportLayout, Featurize, Fetch, FundamentalDiagram, ImportLayout, Info, Ingest, Init,
    MeasureCrowd, MeasurePaths, OptimizeLayout, Pipeline, Report, Result, ScoreLayout,
    ScoreTracking, Simulate, SimulateCameras, Summary, TestSurrogate, Tune, Verify,
};

#[derive(Subcommand)]
pub(super) enum Command {
    /// Read and merge tracks, describe them, and turn them into samples or a scenario
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur tracks ingest door.csv hall.csv -o tracks.parquet"
    )]
    Tracks(Tracks),
    /// Build a library from samples, extend or tune it, and explain its decisions
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur learn build-library samples.parquet -o crowd.library"
    )]
    Learn(Learn),
    /// Simulate a crowd or its cameras, check a scenario, and verify the models
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur sim run bank.toml --model orca -o sim.parquet"
    )]
    Sim(Sim),
    /// Measure a recording, and score a simulation or a merge
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur eval compare tracks.parquet sim.parquet -o report.html"
    )]
    Eval(Box<Eval>),
    Calibrate(Box<Calibrate>),
    /// Score layouts of paths and sites, and design better ones
    #[command(
        subcommand,
        after_help = "Example:\n  flaneur layout optimize today.geojson --report better.html -o better.geojson"
    )]
    Layout(Box<Layout>),
    Run(Pipeline),
    /// Get the public recordings
    #[command(subcommand, after_help = "Example:\n  flaneur data fetch eth-ucy")]
    Data(Data),
    Init(Init),
    Demo(Demo),
    /// Print the script that completes commands and flags in a shell
    #[command(
        after_help = "Example:\n  flaneur completions bash > ~/.local/share/bash-completion/completions/flaneur"
    )]
    Completions {
        /// Whose language to write it in
        shell: clap_complete::Shell,
    },
}

#[derive(Subcommand)]
pub(super) enum Data {
    Fetch(Fetch),
}

#[derive(Subcommand)]
pub(super) enum Tracks {
    Ingest(Box<Ingest>),
    Info(Box<Info>),
    Featurize(Featurize),
    Demand(DeriveDemand),
}

#[derive(Subcommand)]
pub(super) enum Learn {
    BuildLibrary(BuildLibrary),
    Add(AddToLibrary),
    Explain(Explain),
    Tune(Box<Tune>),
}

#[derive(Subcommand)]
pub(super) enum Sim {
    Run(Box<Simulate>),
    Check(CheckScenario),
    Verify(Verify),
    Cameras(SimulateCameras),
}

#[derive(Subcommand)]
pub(super) enum Eval {
    Compare(Compare),
    Report(Report),
    Paths(MeasurePaths),
    Crowd(MeasureCrowd),
    Diagram(FundamentalDiagram),
    Tracking(ScoreTracking),
}

#[derive(Subcommand)]
pub(super) enum Layout {
    Import(ImportLayout),
    Score(ScoreLayout),
    Optimize(OptimizeLayout),
    Export(ExportLayout),
    Surrogate(TestSurrogate),
}

impl Command {
    /// Whether it answers a question. What the others say is a remark beside their output file.
    pub fn is_answer(&self) -> bool {
        match self {
            Self::Tracks(own) => matches!(own, Tracks::Info(_)),
            Self::Sim(own) => matches!(own, Sim::Check(_) | Sim::Verify(_)),
            Self::Learn(own) => matches!(own, Learn::Explain(_)),
            Self::Layout(own) => matches!(**own, Layout::Score(_) | Layout::Surrogate(_)),
            own => matches!(own, Self::Eval(_) | Self::Data(_) | Self::Completions { .. }),
        }
    }

    pub fn can_use_workers(&self) -> bool {
        matches!(self, Self::Run(_) | Self::Calibrate(_) | Self::Learn(Learn::Tune(_)))
            || matches!(self, Self::Layout(own) if matches!(**own, Layout::Optimize(_)))
    }
}

pub(super) fn dispatch(command: Command) -> Result<Summary> {
    match command {
        Command::Tracks(Tracks::Ingest(command)) => command.run(),
        Command::Tracks(Tracks::Info(command)) => command.run(),
        Command::Tracks(Tracks::Featurize(command)) => command.run(),
        Command::Tracks(Tracks::Demand(command)) => command.run(),
        Command::Learn(Learn::BuildLibrary(command)) => command.run(),
        Command::Learn(Learn::Add(command)) => command.run(),
        Command::Learn(Learn::Explain(command)) => command.run(),
        Command::Sim(Sim::Run(command)) => command.run(),
        Command::Sim(Sim::Check(command)) => command.run(),
        Command::Sim(Sim::Verify(command)) => command.run(),
        Command::Sim(Sim::Cameras(command)) => command.run(),
        Command::Eval(command) => match *command {
            Eval::Compare(command) => command.run(),
            Eval::Report(command) => command.run(),
            Eval::Paths(command) => command.run(),
            Eval::Crowd(command) => command.run(),
            Eval::Diagram(command) => command.run(),
            Eval::Tracking(command) => command.run(),
        },
        Command::Learn(Learn::Tune(command)) => command.run(),
        Command::Calibrate(command) => command.run(),
        Command::Layout(command) => match *command {
            Layout::Import(command) => command.run(),
            Layout::Score(command) => command.run(),
            Layout::Optimize(command) => command.run(),
            Layout::Export(command) => command.run(),
            Layout::Surrogate(command) => command.run(),
        },
        Command::Run(command) => command.run(),
        Command::Data(Data::Fetch(command)) => command.run(),
        Command::Init(command) => command.run(),
        Command::Demo(command) => command.run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut super::Cli::command(), "flaneur", &mut script);
            Ok(Summary::new(
                String::from_utf8_lossy(&script).into(),
                Vec::new(),
                serde_json::json!({}),
            ))
        }
    }
}
