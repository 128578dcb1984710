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
use tree::{Cli, Command, SimCommand, dispatch};

/// A function that connects to the scheduler at an address.
pub type Connect<'a> = &'a dyn Fn(&str) -> Result<Arc<dyn Workers>>;

/// Runs the command line. It takes the arguments after the program's name, and returns the exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>, connect: Option<Connect>) -> u8 {
    let status = match Cli::try_parse_from(arguments).map(|cli| run_and_print(cli, connect)) {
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
pub fn call(arguments: Vec<OsString>, job: &Job) -> Result<Summary> {
    let cli = parse(arguments)?;
    job.run(cli.threads.map_or(0, usize::from), || dispatch(cli.command))
        .map_err(|error| error.spelled(Spelling::Flag))
}

/// Parses `sim run` and its flags without running it. Also returns the number of threads, or 0 for all.
pub fn simulation(arguments: Vec<OsString>) -> Result<(Simulate, usize)> {
    match parse(arguments)? {
        Cli { command: Command::Sim(SimCommand::Run(simulate)), threads, .. } => {
            Ok((*simulate, threads.map_or(0, usize::from)))
        }
        _ => Err(Error::new("this is no simulation", "begin with `sim run`")),
    }
}

/// Turns clap's message about wrong usage into an error, for a caller that is a program.
fn parse(arguments: Vec<OsString>) -> Result<Cli> {
    Cli::try_parse_from(arguments).map_err(|usage| {
        let text = usage.to_string();
        let cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
        Error::new(Vec::from_iter(cause.split_whitespace()).join(" "), "see the function's help")
    })
}

fn run_and_print(cli: Cli, connect: Option<Connect>) -> Result<()> {
    let answers_a_question = cli.command.answers_a_question();
    let mut job = Job::default();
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
    let printed = match (cli.json, answers_a_question) {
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
