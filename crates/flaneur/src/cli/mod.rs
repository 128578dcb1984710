//! The command line: parses, dispatches and prints.

mod describe;
mod option_value;
mod tree;

use std::ffi::OsString;
use std::io::{self, Write};
use std::sync::Arc;

use clap::Parser;
use flaneur_base::Spelling;
use flaneur_base::job::{Job, Workers};

use crate::{Error, Result, Summary};
pub use describe::describe;
pub use option_value::OptionValue;
use tree::{Cli, Command, dispatch};

/// A function that connects to the scheduler at an address.
pub type Connect<'a> = &'a dyn Fn(&str) -> Result<Arc<dyn Workers>>;

/// Runs the command line. It takes the arguments after the program's name, and returns the exit
/// status.
pub fn main(arguments: impl IntoIterator<Item = OsString>, connect: Option<Connect>) -> u8 {
    let status = match Cli::try_parse_from(arguments).map(|cli| run_and_print(cli, connect)) {
        Ok(Ok(())) => 0,
        Ok(Err(error)) => {
            let _ = writeln!(io::stderr(), "error: {}", error.spelled(Spelling::Flag));
            1
        }
        // Clap also returns `--help` and `--version` as errors. Their exit status is 0.
        Err(usage) => {
            let _ = usage.print();
            usage.exit_code() as u8
        }
    };
    let _ = io::stdout().flush();
    status
}

/// Runs the command of this name, such as `sim run`, and prints nothing. `options` is a map with
/// the same keys as a pipeline's stage. Zero `threads` means one thread for each core.
pub fn call(name: &str, options: OptionValue, job: &Job, threads: usize) -> Result<Summary> {
    // Serde expects one nested map for each word of the name, as in `{sim: {run: options}}`.
    let nested =
        name.rsplit(' ').fold(options, |inner, word| OptionValue::Map(vec![(word.into(), inner)]));
    nested
        .parse::<Command>()
        .and_then(|command| job.run(threads, || dispatch(command)))
        .map_err(|error| error.spelled(Spelling::Flag))
}

/// Connects to the scheduler if one is named, runs the command, and prints its notes and summary.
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
    // A reader that stops early, such as `head`, is not an error.
    match printed {
        Err(e) if e.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::writing("the summary".as_ref(), e))
        }
        _ => Ok(()),
    }
}
