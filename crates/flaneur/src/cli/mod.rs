//! The command line: parses, dispatches and prints.

mod describe;
mod tree;

use std::ffi::OsString;
use std::io::{self, Write};
use std::sync::Arc;

use clap::Parser;
use flaneur_base::Spelling;
use flaneur_base::job::{Job, Workers};

use crate::{Error, Result, Simulate, Summary};
pub use describe::describe;
use tree::{Command, Sim, dispatch};

/// Reaches the scheduler at an address.
pub type Connect<'a> = &'a dyn Fn(&str) -> Result<Arc<dyn Workers>>;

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
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use; results do not depend on it [default: one for each core]
    #[arg(long, global = true, display_order = 100, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// Print the summary as JSON, on standard output
    #[arg(long, global = true, display_order = 101)]
    json: bool,
    /// A Dask scheduler, or its file, for `run`, `calibrate`, `learn tune` and `layout optimize`
    #[arg(long, global = true, display_order = 102, value_name = "ADDRESS")]
    scheduler: Option<String>,
}

/// Takes the words after the program's name, and gives the exit status.
pub fn main(words: impl IntoIterator<Item = OsString>, connect: Option<Connect>) -> u8 {
    let status = match Cli::try_parse_from(words).map(|own| run(own, connect)) {
        Ok(Ok(())) => 0,
        Ok(Err(error)) => {
            let _ = writeln!(io::stderr(), "error: {}", error.spelled(Spelling::Flag));
            1
        }
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    };
    let _ = io::stdout().flush();
    status
}

/// Runs a command as part of `job`, and prints nothing.
pub fn call(words: Vec<OsString>, job: &Job) -> Result<Summary> {
    let cli = parsed(words)?;
    job.run(cli.threads.map_or(0, usize::from), || dispatch(cli.command))
        .map_err(|error| error.spelled(Spelling::Flag))
}

/// The command that `sim run` and its flags stand for.
pub fn simulation(words: Vec<OsString>) -> Result<(Simulate, usize)> {
    match parsed(words)? {
        Cli { command: Command::Sim(Sim::Run(own)), threads, .. } => {
            Ok((*own, threads.map_or(0, usize::from)))
        }
        _ => Err(Error::new("this is no simulation", "begin with `sim run`")),
    }
}

fn parsed(words: Vec<OsString>) -> Result<Cli> {
    Cli::try_parse_from(words).map_err(|usage| {
        let text = usage.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::new(Vec::from_iter(cause.split_whitespace()).join(" "), "see the function's help")
    })
}

fn run(cli: Cli, connect: Option<Connect>) -> Result<()> {
    let (mut job, is_answer) = (Job::default(), cli.command.is_answer());
    job.workers = match (&cli.scheduler, connect) {
        (None, _) => None,
        _ if !cli.command.can_use_workers() => {
            return Err(Error::new(
                "this command has no parts for --scheduler",
                "make it a stage of a pipeline",
            ));
        }
        (Some(address), Some(connect)) => Some(connect(address)?),
        (Some(_), None) => {
            let remedy = "use the command that comes with the Python package, and its `dask` extra";
            return Err(Error::new("--scheduler needs Python", remedy));
        }
    };
    let summary = job.run(cli.threads.map_or(0, usize::from), || dispatch(cli.command))?;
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
