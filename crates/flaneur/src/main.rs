//! The command line: parses, dispatches and prints.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use flaneur::{
    AddToLibrary, BuildLibrary, Calibrate, CheckScenario, Compare, Demo, DeriveDemand, Error,
    Explain, ExportLayout, Featurize, FundamentalDiagram, ImportLayout, Info, Ingest, MeasureCrowd,
    MeasurePaths, OptimizeLayout, Pipeline, Report, Result, ScoreLayout, ScoreTracking, Simulate,
    SimulateCameras, Summary, TestSurrogate, Tune, Verify,
};

/// Learn a crowd simulator from recorded pedestrian tracks, and see how far to trust it.
#[derive(Parser)]
#[command(
    name = "flaneur",
    version,
    after_help = "Start with `flaneur demo`.",
    max_term_width = 100
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the summary as JSON, on standard output
    #[arg(long, global = true, display_order = 101)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Read and merge tracks, describe them, and turn them into samples or a scenario
    #[command(subcommand)]
    Tracks(Tracks),
    /// Build a library from samples, extend or tune it, and explain its decisions
    #[command(subcommand)]
    Learn(Learn),
    /// Simulate a crowd or its cameras, check a scenario, and verify the models
    #[command(subcommand)]
    Sim(Sim),
    /// Measure a recording, and score a simulation or a merge
    #[command(subcommand)]
    Eval(Box<Eval>),
    Calibrate(Box<Calibrate>),
    /// Score layouts of paths and sites, and design better ones
    #[command(subcommand)]
    Layout(Box<Layout>),
    Run(Pipeline),
    Demo(Demo),
}

#[derive(Subcommand)]
enum Tracks {
    Ingest(Box<Ingest>),
    Info(Box<Info>),
    Featurize(Featurize),
    Demand(DeriveDemand),
}

#[derive(Subcommand)]
enum Learn {
    BuildLibrary(BuildLibrary),
    Add(AddToLibrary),
    Explain(Explain),
    Tune(Box<Tune>),
}

#[derive(Subcommand)]
enum Sim {
    Run(Box<Simulate>),
    Check(CheckScenario),
    Verify(Verify),
    Cameras(SimulateCameras),
}

#[derive(Subcommand)]
enum Eval {
    Compare(Compare),
    Report(Report),
    Paths(MeasurePaths),
    Crowd(MeasureCrowd),
    Diagram(FundamentalDiagram),
    Tracking(ScoreTracking),
}

#[derive(Subcommand)]
enum Layout {
    Import(ImportLayout),
    Score(ScoreLayout),
    Optimize(OptimizeLayout),
    Export(ExportLayout),
    Surrogate(TestSurrogate),
}

fn main() -> ExitCode {
    match run(Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(io::stderr(), "error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(cli: Cli) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(cli.threads.map_or(0, usize::from));
    pool.use_current_thread().build_global().map_err(|e| {
        Error::new(format!("threads cannot be started: {e}"), "give --threads a lower number")
    })?;
    // These answer a question. What the others say is a remark beside their output file.
    let is_answer = matches!(
        cli.command,
        Command::Tracks(Tracks::Info(_))
            | Command::Sim(Sim::Check(_) | Sim::Verify(_))
            | Command::Learn(Learn::Explain(_))
            | Command::Eval(_)
    ) || matches!(&cli.command, Command::Layout(own) if matches!(**own, Layout::Score(_) | Layout::Surrogate(_)));
    let summary = dispatch(cli.command)?;
    for note in summary.notes() {
        let _ = writeln!(io::stderr(), "note: {note}");
    }
    let printed = match (cli.json, is_answer) {
        (true, _) => write!(io::stdout(), "{}", summary.to_json()),
        (false, true) => writeln!(io::stdout(), "{summary}"),
        (false, false) => writeln!(io::stderr(), "{summary}"),
    };
    match printed {
        Err(e) if e.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::writing("the summary".as_ref(), e))
        }
        _ => Ok(()),
    }
}

fn dispatch(command: Command) -> Result<Summary> {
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
        Command::Demo(command) => command.run(),
    }
}
