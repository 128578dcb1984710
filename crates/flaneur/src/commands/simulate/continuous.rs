//! Runs of the continuous engine: of a list of arrivals, or of a scenario.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, quoted_list};
use flaneur_formats::read_arrivals;
use flaneur_geometry::Planner;
use flaneur_learn::Library;
use flaneur_scenario::{Overrides, ScenarioFile};
use flaneur_sim::scenario::play;
use flaneur_sim::{Demand, Ending, simulate};
use flaneur_tracks::{Arrival, arrivals_of};
use serde_json::json;

use super::recorder::Recorder;
use super::{Model, Simulate, account, for_grid_alone};
use crate::Summary;
use crate::commands::{DEFAULT_SEED, joined, keep_inputs, load_tracks, read_site};

impl Simulate {
    pub(super) fn run_arrivals(&self) -> Result<Summary> {
        let (mut notes, file) = (Vec::new(), self.demand_file()?);
        let floor = read_site(self.floor.as_deref(), &mut notes)?.floor;
        let (library, arrivals) = rayon::join(
            || self.library.as_deref().map(Library::open).transpose(),
            || self.read_arrivals(&mut notes),
        );
        let library = library?;
        let tuning = self.setup(library.as_ref(), None)?.tuning;
        let planner = Planner::with_wall_clearance(&floor, tuning.wall_clearance);
        let demand = Demand::new(&planner, arrivals?, &mut notes).map_err(|e| e.in_file(file))?;
        let usual = self.model.and_then(Model::inner).unwrap_or(flaneur_sim::Model::Learned);
        let models = self.models(usual, &tuning, &floor, library.as_ref());
        models
            .learned
            .iter()
            .try_for_each(|own| own.check(&demand))
            .map_err(|e| e.in_file(file))?;

        let has_names = demand.arrivals().iter().any(|arrival| arrival.id.as_number().is_none());
        let mut recorder =
            Recorder::create(&self.output, has_names, Vec::new(), demand.arrivals().len())?;
        let outcome = simulate(
            &demand,
            &models,
            self.seed.unwrap_or(DEFAULT_SEED),
            self.duration,
            &mut recorder,
        )?;
        recorder.finish()?;
        let text = account::of_arrivals(&outcome, &mut notes);
        Ok(Summary::new(text, notes, outcome))
    }

    pub(super) fn run_scenario(&self, path: &Path) -> Result<Summary> {
        let mut notes = Vec::new();
        let file = ScenarioFile::read(path, &mut notes)?;
        if self.asks_for_grid() || file.is_for_grid() && self.model.is_none() {
            return self.run_grid(Some(file), notes);
        } else if file.is_for_grid() {
            return Err(for_grid_alone().in_file(path));
        }
        self.refuse_grid_options()?;
        keep_inputs(
            file.other_files.iter().chain(&file.library).map(PathBuf::as_path),
            &self.output,
        )?;
        let usual =
            self.model.and_then(Model::inner).or(file.model).unwrap_or(flaneur_sim::Model::Learned);
        let library = self.library_path(file.needs_library(usual), file.library.as_deref());
        let library = library?.map(Library::open).transpose()?;
        let setup = self.setup(library.as_ref(), Some(file.clone()))?;
        let file = setup.scenario.as_ref().unwrap_or(&file);

        let planner = Planner::with_wall_clearance(&file.plan.floor, setup.tuning.wall_clearance);
        let overrides = Overrides { duration: self.duration, multiply: self.multiply };
        let (scenario, labels) = file.scenario(&planner, overrides, &mut notes)?;
        let models = self.models(usual, &setup.tuning, &file.plan.floor, library.as_ref());
        models.learned.iter().try_for_each(|own| file.check_gaits(&scenario, usual, own))?;
        let others: Vec<_> =
            scenario.kinds.iter().filter(|own| own.model.is_some_and(|own| own != usual)).collect();
        if self.model.is_some() && !others.is_empty() {
            notes.push(format!(
                "these kinds keep their own model: {}",
                quoted_list(others.iter().map(|own| &own.name))
            ));
        }

        let duration = self.duration.or(file.duration);
        let expected = scenario.expected(duration);
        let mut recorder =
            Recorder::create(&self.output, false, labels.all.clone(), expected as usize)?;
        let seed = self.seed.unwrap_or(DEFAULT_SEED);
        let (outcome, statistics) =
            play((&scenario, &labels), &planner, &models, seed, duration, &mut recorder)?;
        if outcome.people == 0 {
            let remedy = "raise the rates, let the run last longer, or try another --seed";
            return Err(Error::new("by chance, nobody came", remedy).in_file(path));
        }
        recorder.finish()?;
        if duration.is_none() && outcome.ending == Ending::TimeUp {
            notes.push("stopped a day after the last person came, since some never leave".into());
        }
        let text = account::of_scenario(&outcome, &statistics, &mut notes);
        Ok(Summary::new(text, notes, joined([json!(outcome), json!(statistics)])))
    }

    pub(super) fn read_arrivals(&self, notes: &mut Vec<String>) -> Result<Vec<Arrival>> {
        let Some(path) = &self.replay else { return read_arrivals(self.demand_file()?, notes) };
        let tracks = load_tracks(path, notes)?;
        let arrivals = arrivals_of(&tracks);
        let rule = "last under 2 s, or end within 2 m of their start";
        if arrivals.is_empty() {
            let cause = format!("there is nobody to replay: all tracks {rule}");
            return Err(
                Error::new(cause, "check the units with `flaneur tracks info`").in_file(path)
            );
        }
        if let left @ 1.. = tracks.tracks.len() - arrivals.len() {
            notes.push(format!(
                "not replayed: {left} of {} tracks, which {rule}",
                tracks.tracks.len()
            ));
        }
        Ok(arrivals)
    }
}
