//! Reads the inputs of `sim run`, simulates, and writes the tracks.

use std::path::PathBuf;

use flaneur_base::{Error, Result};
use flaneur_continuous::{Ending, Outcome};
use flaneur_scenario::{LoadedScenario, Overrides, ParameterValues};
use flaneur_simulation::{
    Arrivals, Collector, EngineOutcome, GridOptions, LearnedVariant, Setup, Until,
    arrivals_to_replay, for_learned_alone,
};

use super::recorder::Recorder;
use super::{Simulate, account};
use crate::api::{Model, Preset, WayFinding};
use crate::commands::storage::{open_library, read_arrivals};
use crate::commands::{DEFAULT_SEED, keep_inputs, load_tracks, read_site};
use crate::summary::Summary;

impl Simulate {
    /// Runs the simulation to its end, writes the tracks, and returns the summary.
    pub(super) fn simulate(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let setup = self.setup(&mut notes)?;
        let title = setup.parameters.scenario.as_ref().and_then(|scenario| scenario.title.clone());
        let checked = setup.check(&mut notes)?;
        let mut simulation = checked.start(self.seed.unwrap_or(DEFAULT_SEED))?;
        let recorder = Recorder::create(&self.output, &checked, simulation.labels())?;
        // A report needs the tracks in memory, so they are then collected as well as written.
        let mut sinks = (recorder, self.report.as_ref().map(|_| Collector::default()));
        simulation.run(Until::End, &mut sinks)?;
        let (recorder, collector) = sinks;
        let summary = match simulation.outcome() {
            EngineOutcome::Continuous(outcome) => {
                self.continuous_summary(&outcome, checked.duration, notes)?
            }
            EngineOutcome::Grid(outcome) => {
                let tracks = collector.map(|collector| collector.into_tracks(simulation.labels()));
                self.grid_summary(&checked, &outcome, title.as_deref(), tracks, notes)?
            }
        };
        // The file is finished last. If making the summary fails, no file of tracks is left.
        recorder.finish()?;
        Ok(summary)
    }

    /// Reads the files that the command names, and builds the set-up. Fails if an option does not
    /// suit the engine, or if an output would replace a file that the scenario names.
    fn setup(&self, notes: &mut Vec<String>) -> Result<Setup> {
        // `--map` without `--model` means the grid.
        let model = self.model.or(self.map.as_ref().map(|_| Model::Grid)).map(Model::spec);
        let mut setup = match self.read_scenario(notes)? {
            Some(scenario) => Setup::of_scenario(scenario, model, self.cell_to_lay(), notes)?,
            None => Setup::on_site(read_site(self.floor.as_deref(), notes)?, model),
        };
        // A scenario may have chosen the engine, so the grid options are checked again here.
        if setup.is_on_grid() {
            self.check_grid()?;
        } else {
            self.refuse_grid_options()?;
        }
        if let Some(scenario) = &setup.parameters.scenario {
            let inputs = || scenario.other_files.iter().chain(&scenario.library);
            for output in self.report.iter().chain([&self.output]) {
                keep_inputs(inputs().map(PathBuf::as_path), output)?;
            }
        }
        self.complete(&mut setup, notes)?;
        Ok(setup)
    }

    /// Gives a set-up its library, its parameter values, its arrivals and its options.
    fn complete(&self, setup: &mut Setup, notes: &mut Vec<String>) -> Result<()> {
        if !setup.needs_library() && (self.library.is_some() || self.has_variant()) {
            return Err(for_learned_alone());
        }
        let (library, arrivals) = rayon::join(
            || self.library.as_deref().map(open_library).transpose(),
            || self.read_arrivals(notes),
        );
        setup.use_library(library?, self.learned_variant())?;
        let from_file = self.params.as_deref().map(ParameterValues::read).transpose()?;
        // `--set` is applied last, so it takes precedence over `--params`.
        for values in from_file.into_iter().chain([ParameterValues::from_assignments(&self.set)?]) {
            values.apply(&mut setup.parameters)?;
        }
        setup.arrivals = arrivals?;
        setup.way_finding = self.way_finding.map(WayFinding::inner);
        setup.overrides = Overrides { duration: self.duration, multiply: self.multiply };
        setup.grid = GridOptions {
            cell: self.cell,
            visitors: self.visitors,
            agent_files: self.agent.clone(),
            keeps_routes: self.report.is_some(),
        };
        Ok(())
    }

    /// Reads the scenario file. Without that file, a run on the grid may get a scenario that is
    /// made from its pictures or its floor.
    fn read_scenario(&self, notes: &mut Vec<String>) -> Result<Option<LoadedScenario>> {
        match &self.scenario {
            Some(path) => LoadedScenario::read(path, notes).map(Some),
            None if self.asks_for_grid() => self.scenario_of_map(notes),
            None => Ok(None),
        }
    }

    /// Reads who enters from `--replay` or `--arrivals`. Returns `None` if neither is given.
    fn read_arrivals(&self, notes: &mut Vec<String>) -> Result<Option<Arrivals>> {
        let (people, path) = match (&self.arrivals, &self.replay) {
            (_, Some(path)) => {
                let people = arrivals_to_replay(&load_tracks(path, notes)?, notes);
                (people.map_err(|error| error.in_file(path))?, path)
            }
            (Some(path), None) => (read_arrivals(path, notes)?, path),
            (None, None) => return Ok(None),
        };
        Ok(Some(Arrivals { people, file: Some(path.clone()) }))
    }

    fn learned_variant(&self) -> LearnedVariant {
        LearnedVariant {
            preset: self.preset.unwrap_or(Preset::Default).inner(),
            without: self.without.iter().map(|part| part.inner()).collect(),
            is_exact: self.exact,
        }
    }

    /// Describes a run of the continuous engine. It fails if nobody came in a scenario.
    fn continuous_summary(
        &self,
        outcome: &Outcome,
        duration: Option<f64>,
        mut notes: Vec<String>,
    ) -> Result<Summary> {
        let Some((statistics, path)) = outcome.statistics.as_ref().zip(self.scenario.as_ref())
        else {
            let text = account::of_arrivals(outcome, &mut notes);
            return Ok(Summary::new(text, notes, outcome));
        };
        if outcome.people == 0 {
            let remedy = "raise the rates, let the run last longer, or try another --seed";
            return Err(Error::new("by chance, nobody came", remedy).in_file(path));
        }
        if duration.is_none() && outcome.ending == Ending::TimeUp {
            notes.push("stopped a day after the last person came, since some never leave".into());
        }
        let text = account::of_scenario(outcome, statistics, &mut notes);
        Ok(Summary::new(text, notes, outcome))
    }
}
