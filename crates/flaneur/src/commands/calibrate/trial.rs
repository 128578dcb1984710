//! One recording, or a part of one, and a simulation of it.

use std::path::Path;

use flaneur_base::{Error, Result};
use flaneur_geometry::{Floor, Planner};
use flaneur_grid::GridRun;
use flaneur_learn::{Library, Preset};
use flaneur_metrics::Reference;
use flaneur_scenario::{Mall, Overrides, Setup, USUAL_DURATION};
use flaneur_sim::scenario::play;
use flaneur_sim::{Collector, Demand, Model, Models, simulate};
use flaneur_site::Site;
use flaneur_tracks::{Tracks, arrivals_of};

use super::options::Options;
use crate::commands::simulate::grid;
use crate::commands::{distinct_names, load_tracks, read_site};

/// A replay may last this many times as long as its recording, and so many seconds more.
const OVERTIME: (f64, f64) = (1.5, 30.0);

#[derive(Debug)]
pub(super) struct Trial {
    pub name: String,
    pub plan: Site,
    pub reference: Reference,
    /// When the recording starts, and the seconds from then between which this part lies.
    pub zero: f64,
    pub window: (f64, f64),
}

/// The parts to fit to, and those that are held back.
pub(super) fn trials(
    options: &Options,
    own_plan: Option<&Site>,
    notes: &mut Vec<String>,
) -> Result<[Vec<Trial>; 2]> {
    let mut all = [Vec::new(), Vec::new()];
    let names = distinct_names(&Vec::from_iter(options.recordings.iter().map(|own| own.0)));
    for (index, (&(path, floor), name)) in options.recordings.iter().zip(names).enumerate() {
        let plan = own_plan.map_or_else(|| read_site(floor, notes), |own| Ok(own.clone()))?;
        let table = load_tracks(path, notes)?;
        let (zero, end) = table.period();
        let seconds = end - zero;
        if seconds < 1.0 {
            let remedy = "check its times with `flaneur tracks info`";
            return Err(Error::new("the recording lasts under a second", remedy).in_file(path));
        }
        let cut = if index < options.fitted { seconds * (1.0 - options.hold_back) } else { 0.0 };
        for (part, window) in
            [(0.0, cut), (cut, seconds)].into_iter().enumerate().filter(|(_, own)| own.0 < own.1)
        {
            let which = ["the part to fit to", "the part that is held back"][part];
            let trial = Trial::new(&name, &table, (zero, window), plan.clone(), options);
            all[part].push(trial.map_err(|e| {
                if window.1 - window.0 < seconds { e.about(which) } else { e }.in_file(path)
            })?);
        }
    }
    notes.dedup();
    Ok(all)
}

impl Trial {
    pub fn new(
        name: &str,
        table: &Tracks,
        (zero, window): (f64, (f64, f64)),
        plan: Site,
        options: &Options,
    ) -> Result<Self> {
        let part = table.between(zero + window.0, zero + window.1);
        let part =
            part.ok_or_else(|| Error::new("it is empty", "give --hold-back another share"))?;
        let reference =
            Reference::new(part, window.1 - window.0, plan.places.clone(), &options.objective)?;
        let trial = Self { name: name.into(), plan, reference, zero, window };
        if options.objective.is_replay {
            Demand::new(
                &Planner::new(trial.floor()),
                arrivals_of(&trial.reference.table),
                &mut Vec::new(),
            )?;
        }
        Ok(trial)
    }

    pub fn floor(&self) -> &Floor {
        &self.plan.floor
    }

    pub fn source(&self) -> &Path {
        Path::new(&self.name)
    }

    /// The tracks, and the seconds that they cover. A `duration` takes the place of the window.
    pub fn simulate(
        &self,
        setup: &Setup,
        (usual, library): (Model, Option<&Library>),
        duration: Option<f64>,
        seed: u64,
    ) -> Result<(Tracks, f64)> {
        let planner = Planner::with_wall_clearance(self.floor(), setup.tuning.wall_clearance);
        let models = Models::new(
            usual,
            &setup.tuning,
            self.floor(),
            library.map(|own| (own, Preset::Default)),
        );
        let ((start, end), mut collector) =
            (duration.map_or(self.window, |own| (0.0, own)), Collector::default());
        let Some(file) = &setup.scenario else {
            let demand =
                Demand::new(&planner, arrivals_of(&self.reference.table), &mut Vec::new())?;
            models
                .learned
                .iter()
                .try_for_each(|own| own.check(&demand))
                .map_err(|e| e.in_file(self.source()))?;
            simulate(
                &demand,
                &models,
                seed,
                Some(OVERTIME.0 * (end - start) + OVERTIME.1),
                &mut collector,
            )?;
            return Ok((collector.into_tracks(Vec::new()), end - start));
        };
        let overrides = Overrides { duration: Some(end), multiply: None };
        let (scenario, labels) = file.scenario(&planner, overrides, &mut Vec::new())?;
        models.learned.iter().try_for_each(|own| file.check_gaits(&scenario, usual, own))?;
        play((&scenario, &labels), &planner, &models, seed, Some(end), &mut collector)?;
        Ok(self.on_its_clock(collector.into_tracks(labels.all), (start, end)))
    }

    /// The same with the grid model. `mall` is the setup's scenario.
    pub fn simulate_on_grid(
        &self,
        setup: &Setup,
        mall: Option<&Mall>,
        duration: Option<f64>,
        seed: u64,
    ) -> Result<(Tracks, f64)> {
        let (start, end) = duration.map_or(self.window, |own| (0.0, own));
        let play = |map: &_, demand: flaneur_grid::Demand, seconds| {
            let run = GridRun {
                map,
                demand: &demand,
                rules: &setup.grid,
                seed,
                duration: Some(seconds),
                keeps_routes: false,
            };
            let mut collector = Collector::default();
            grid::play(&run, &mut [&mut collector]).map(|_| collector.into_tracks(demand.labels()))
        };
        let Some((mall, file)) = mall.zip(setup.scenario.as_ref()) else {
            let (map, demand) =
                grid::listed(self.floor(), arrivals_of(&self.reference.table), None)
                    .map_err(|e| e.in_file(self.source()))?;
            return Ok((play(&map, demand, OVERTIME.0 * (end - start) + OVERTIME.1)?, end - start));
        };
        // People enter as in a whole run of the scenario, however little of it is compared.
        let table = play(&mall.map, mall.demand(file.duration.unwrap_or(USUAL_DURATION))?, end)?;
        Ok(self.on_its_clock(table, (start, end)))
    }

    fn on_its_clock(&self, mut table: Tracks, (start, end): (f64, f64)) -> (Tracks, f64) {
        if start > 0.0 {
            table.tracks = table.between(start, end).map_or(Vec::new(), |own| own.tracks);
        }
        table.tracks.iter_mut().flat_map(|own| &mut own.times).for_each(|time| *time += self.zero);
        (table, end - start)
    }
}
