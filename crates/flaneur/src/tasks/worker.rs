//! What a worker does with a task that it receives.

use flaneur_base::job::Job;
use flaneur_base::{Error, Result};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use toml::Table;

use super::paths::check_paths_are_shared;
use super::task::{RELEASE, RemoteTask, transfer_error};
use crate::commands::Stage;
use crate::{Calibrate, OptimizeLayout, Tune};

/// Does the task in `message`, and returns its result or its error as JSON.
///
/// An error keeps its parameters as `<<name>>`. The client then spells them as flags or keys.
pub fn perform_task(message: &str, threads: usize) -> String {
    let mut job = Job::default();
    job.is_quiet = true;
    json!(job.run(threads, || perform(decode(message)?))).to_string()
}

/// Reads a task from its JSON. Fails if the client has another release than this worker.
fn decode(message: &str) -> Result<RemoteTask> {
    let (release, task): (String, Value) = serde_json::from_str(message).map_err(transfer_error)?;
    if release != RELEASE {
        let cause = format!("a worker has flaneur {RELEASE}, and the client {release}");
        return Err(Error::new(cause, "install one version on all machines"));
    }
    serde_json::from_value(task).map_err(transfer_error)
}

fn perform(task: RemoteTask) -> Result<Value> {
    match task {
        RemoteTask::Stage(request) => request.perform().map(|record| json!(record)),
        RemoteTask::Calibrate { command, candidate } => {
            parse_command::<Calibrate>(command)?.try_candidate(&candidate).map(Value::from)
        }
        RemoteTask::Tune { command, candidate } => {
            parse_command::<Tune>(command)?.try_candidate(&candidate).map(Value::from)
        }
        RemoteTask::Anneal { command, turn } => {
            parse_command::<OptimizeLayout>(command)?.anneal_alone(turn).map(|found| json!(found))
        }
    }
}

fn parse_command<S: Stage + DeserializeOwned>(options: Table) -> Result<S> {
    let mut command: S = options.try_into().map_err(transfer_error)?;
    check_paths_are_shared(&mut command).map(|()| command)
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use flaneur_base::Spelling;
    use flaneur_base::job::Workers;

    use super::*;
    use crate::Pipeline;
    use crate::tasks::portable;

    #[test]
    fn a_worker_refuses_another_release_and_files_that_it_cannot_see() {
        assert!(perform_task(r#"["0.0.1", "anything"]"#, 1).contains("and the client 0.0.1"));
        let command = portable(&OptimizeLayout::new("not-here.geojson", "new.geojson")).unwrap();
        let task = json!((RELEASE, RemoteTask::Anneal { command, turn: 0 })).to_string();
        assert!(perform_task(&task, 1).contains("a worker cannot see this"));
    }

    /// Does each task in this process, but through the same messages as another machine.
    struct LocalWorker;

    impl Workers for LocalWorker {
        fn perform(&self, task: &str) -> Result<String> {
            Ok(perform_task(task, 1))
        }
    }

    #[test]
    fn the_error_of_a_sweep_names_the_same_flag_with_workers_as_without() {
        let folder = tempfile::tempdir().unwrap();
        let study = folder.path().join("study.toml");
        let stage = "command = 'tracks ingest'\ninput = 'frames.csv'\nunit = '{unit}'\noutput = '{unit}.csv'";
        let text = format!("version = 1\nsweep.unit = ['m', 'cm']\n[[stage]]\n{stage}\n");
        std::fs::write(&study, text).unwrap();
        std::fs::write(folder.path().join("frames.csv"), "id,frame,x,y\n1,0,0,0\n1,1,1,0\n")
            .unwrap();

        let printed_error = |workers: Option<Arc<dyn Workers>>| {
            let mut job = Job::default();
            job.workers = workers;
            let pipeline = Pipeline::new(&study, folder.path().join("results"));
            job.run(1, || pipeline.run()).unwrap_err().spelled(Spelling::Flag).to_string()
        };
        let from_worker = printed_error(Some(Arc::new(LocalWorker)));
        assert!(from_worker.contains("--fps") && !from_worker.contains("<<"), "{from_worker}");
        assert_eq!(from_worker, printed_error(None));
    }
}
