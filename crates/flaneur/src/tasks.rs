//! Parts of a command that do not depend on each other, and how one goes to another machine.
//!
//! A task names files by their whole paths, and is safe to do twice, so a lost one can be sent again.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use flaneur_base::job::{Job, Workers, go_on};
use flaneur_base::{Error, Result};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use toml::Table;

use crate::commands::{Candidate, Stage};
use crate::pipeline::Order;
use crate::{Calibrate, OptimizeLayout, Tune};

/// So many tasks may be with the workers at once. A thread waits for each.
const MOST_WAITING: usize = 256;
const RELEASE: &str = env!("CARGO_PKG_VERSION");

#[derive(Serialize, Deserialize)]
pub(crate) enum Task {
    Stage(Order),
    Calibrate { command: Table, candidate: Candidate },
    Tune { command: Table, candidate: Candidate },
    Anneal { command: Table, turn: usize },
}

impl Task {
    pub fn send<T: DeserializeOwned>(&self, workers: &dyn Workers) -> Result<T> {
        go_on()?;
        let answer = workers.perform(&serde_json::to_string(&(RELEASE, self)).map_err(garbled)?)?;
        serde_json::from_str::<Result<T>>(&answer).map_err(garbled)?
    }

    fn perform(self) -> Result<Value> {
        match self {
            Self::Stage(order) => order.carry_out().map(|own| json!(own)),
            Self::Calibrate { command, candidate } => {
                received::<Calibrate>(command)?.try_candidate(&candidate).map(Value::from)
            }
            Self::Tune { command, candidate } => {
                received::<Tune>(command)?.try_candidate(&candidate).map(Value::from)
            }
            Self::Anneal { command, turn } => {
                received::<OptimizeLayout>(command)?.anneal_alone(turn).map(|own| json!(own))
            }
        }
    }
}

/// What a worker does with a task. The answer holds its result or its error.
pub fn perform_task(task: &str, threads: usize) -> String {
    let perform = || {
        let (release, task): (String, Value) = serde_json::from_str(task).map_err(garbled)?;
        if release != RELEASE {
            let cause = format!("a worker has flaneur {RELEASE}, and the client {release}");
            return Err(Error::new(cause, "install one version on all machines"));
        }
        serde_json::from_value::<Task>(task).map_err(garbled)?.perform()
    };
    let mut job = Job::default();
    job.is_quiet = true;
    json!(job.run(threads, perform)).to_string()
}

/// A command's options, with paths that hold in any working folder.
pub(crate) fn portable(command: &(impl Stage + Clone)) -> Result<Table> {
    let mut command = command.clone();
    let (inputs, output) = command.files();
    for path in inputs.into_iter().chain(output) {
        *path = absolute(path)?;
    }
    command.keys()
}

pub(crate) fn absolute(path: &Path) -> Result<PathBuf> {
    std::path::absolute(Path::new(".").join(path)).map_err(|e| Error::reading(path, e))
}

fn received<S: Stage + DeserializeOwned>(keys: Table) -> Result<S> {
    let mut command: S = keys.try_into().map_err(garbled)?;
    check_shared(&mut command).map(|()| command)
}

/// On a worker.
pub(crate) fn check_shared(command: &mut dyn Stage) -> Result<()> {
    let (inputs, output) = command.files();
    let mut needed =
        inputs.iter().map(|own| own.as_path()).chain(output.as_ref().and_then(|own| own.parent()));
    needed.find(|own| !own.exists()).map_or(Ok(()), |path| {
        let remedy =
            "keep inputs and outputs on a file system that all machines share, under the same path";
        Err(Error::new("a worker cannot see this", remedy).in_file(path))
    })
}

pub(crate) fn garbled(error: impl std::fmt::Display) -> Error {
    Error::new(
        format!("a task cannot be passed on: {error}"),
        "install one version on all machines, and use paths in Unicode",
    )
}

/// Calls `work` with each number below `count`, as many at once as there are threads, or as workers
/// may be waited for. After a failure no more are begun, and the error is that of the lowest number.
pub(crate) fn side_by_side<T: Send>(
    count: usize,
    work: impl Fn(usize) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    if count == 1 {
        return Ok(vec![work(0)?]);
    }
    let (mut job, threads, next) =
        (Job::current(), rayon::current_num_threads(), AtomicUsize::new(0));
    let lanes = count.min(if job.workers.is_some() { MOST_WAITING } else { threads }).max(1);
    job.is_quiet = true;
    let attempt = |turn| match job.workers {
        Some(_) => work(turn),
        None => job.run(threads.div_ceil(lanes), || work(turn)),
    };
    let lane = || {
        let turns =
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&own| own < count);
        let attempt =
            |turn| go_on().and_then(|()| attempt(turn)).inspect_err(|_| next.store(count, Relaxed));
        Vec::from_iter(turns.map(|turn| (turn, attempt(turn))))
    };
    let mut done: Vec<_> =
        job.run(lanes, || Ok(rayon::broadcast(|_| lane())))?.into_iter().flatten().collect();
    done.sort_by_key(|own| own.0);
    done.into_iter().map(|own| own.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_the_first_failure_ends_the_work() {
        let begun = AtomicUsize::new(0);
        let work = |turn: usize| {
            begun.fetch_add(1, Relaxed);
            if turn < 40 { Ok(turn) } else { Err(Error::new(turn.to_string(), "")) }
        };
        assert_eq!(Job::default().run(4, || side_by_side(40, work)), Ok(Vec::from_iter(0..40)));
        assert_eq!(Job::default().run(4, || side_by_side(1000, work)).unwrap_err().cause(), "40");
        assert!(begun.into_inner() <= 40 + 44);
    }

    #[test]
    fn a_worker_refuses_another_release_and_files_that_it_cannot_see() {
        assert!(perform_task(r#"["0.0.1", "anything"]"#, 1).contains("and the client 0.0.1"));
        let command = portable(&OptimizeLayout::new("not-here.geojson", "new.geojson")).unwrap();
        let task = json!((RELEASE, Task::Anneal { command, turn: 0 })).to_string();
        assert!(perform_task(&task, 1).contains("a worker cannot see this"));
    }
}
