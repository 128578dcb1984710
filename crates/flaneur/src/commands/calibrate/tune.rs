//! `flaneur learn tune`

use std::path::PathBuf;

use flaneur_base::{Error, Result};
use flaneur_samples::read_samples;
use flaneur_scenario::ParameterValues;
use flaneur_studies::calibration::{
    Candidate, NamedSamples, SearchSpace, TuningProblem, library_parameters, try_candidate,
    tune_library, usual_library_groups,
};

use super::context::with_search_context;
use super::output::{figures, text, write_page};
use super::recordings::RecordingFiles;
use crate::Summary;
use crate::api::Preset;
use crate::commands::Stage;
use crate::tasks::{RemoteTask, portable};

fitting_command! {
    /// Build a library whose weights, k, ridge and guard are fitted to recordings.
    #[command(after_help = "Example:\n  flaneur learn tune monday.parquet tuesday.parquet --floor floor.wkt -o tuned.library")]
    pub struct Tune {
        /// The library of all the recordings. A journal beside it lets a run resume.
        #[arg(short, long)]
        output: PathBuf,
        /// More samples for the library, which are not simulated; once for each file
        #[arg(long)]
        #[serde(default, deserialize_with = "crate::commands::one_or_more")]
        samples: Vec<PathBuf>,
        /// One of the recordings whose samples stay out of the library, so that it stands for an unseen place; once for each
        #[arg(long, value_name = "TRACKS")]
        #[serde(default, deserialize_with = "crate::commands::one_or_more")]
        leave_out: Vec<PathBuf>,
        /// The variant to fit; for `paper`, the weights of its three groups of features [default: default]
        #[arg(long)]
        preset: Option<Preset>,
    }
}

impl Tune {
    setters! {
        /// The variant of the learned model that is fitted.
        preset: Preset,
    }

    adders! {
        /// Adds a file of samples. They go into the library, but the search does not replay them.
        samples: PathBuf,
        /// Names one of the recordings. The search replays it, but the library gets none of its samples.
        leave_out: PathBuf,
    }

    /// Runs on a worker. It reads the same inputs as the main command, and returns the error of the
    /// fit for `candidate`, which is one set of parameter values.
    pub(crate) fn try_candidate(&self, candidate: &Candidate) -> Result<f64> {
        try_candidate(&self.read_problem(&mut Vec::new())?.fit, candidate)
    }

    fn read_problem(&self, notes: &mut Vec<String>) -> Result<TuningProblem> {
        let preset = self.preset.unwrap_or(Preset::Default).inner();
        let mut start = library_parameters(preset);
        if let Some(path) = &self.params {
            ParameterValues::read(path)?.apply(&mut start)?;
        }
        let space = SearchSpace::new(start, self.wanted_parameters(usual_library_groups(preset)))?;
        let read_set = |path: &PathBuf| {
            read_samples(path).map(|samples| NamedSamples { name: path.clone(), samples })
        };
        let extra_samples = self.samples.iter().map(read_set).collect::<Result<_>>()?;
        let mut recordings = self.recording_files().read(notes)?;
        for (recording, path) in recordings.fitted.iter_mut().zip(&self.real) {
            recording.gives_samples = !self.leave_out.contains(path);
        }
        let options = self.fit_options()?;
        let mut problem =
            TuningProblem::new(preset, space, recordings, extra_samples, &options, notes)?;
        // The journal stores a hash of these files, to notice when one of them has changed.
        problem.fit.input_files.clone_from(&self.samples);
        Ok(problem)
    }
}

impl Stage for Tune {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let lists = [
            &mut self.real,
            &mut self.test,
            &mut self.floor,
            &mut self.samples,
            &mut self.leave_out,
        ];
        (lists.into_iter().flatten().chain(&mut self.params).collect(), Some(&mut self.output))
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.report.as_mut()
    }

    fn check(&self) -> Result<()> {
        if let Some(stray) = self.leave_out.iter().find(|path| !self.real.contains(path)) {
            let error = Error::new(
                "it is not one of the recordings to fit to",
                "list it among them too, with the same spelling",
            );
            return Err(error.about("--leave-out").in_file(stray));
        }
        let is_replay = true;
        self.check_shared_flags(is_replay)
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let problem = self.read_problem(&mut notes)?;
        let task = |candidate| Ok(RemoteTask::Tune { command: portable(self)?, candidate });
        let tuned = with_search_context(&self.output, &task, |context| {
            tune_library(&problem, context, &mut notes)
        })?;
        if let Some(path) = &self.report {
            write_page(path, &problem.fit, &tuned.calibration, &notes)?;
        }
        let library = tuned.create(&self.output)?;
        let text = format!(
            "{}\nThe library has {} samples, {} of them simulated.",
            text(&tuned.calibration),
            library.samples(),
            library.simulated_samples()
        );
        Ok(Summary::new(text, notes, figures(&tuned.calibration)))
    }

    fn hands_out_work(&self) -> bool {
        true
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
