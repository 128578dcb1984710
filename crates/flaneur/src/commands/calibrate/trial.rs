//! One recording, or a part of one, and a simulation of it.

use std::path::Path;

use flaneur_base::{Error, Result};
use flaneur_continuous::Timetable;
use flaneur_geometry::{Floor, Planner};
use flaneur_learn::Library;
use flaneur_metrics::Reference;
use flaneur_scenario::{ModelSpec, ParameterSet};
use flaneur_simulation::{Arrivals, CheckedSetup, Collector, Setup, Until};
use flaneur_site::Site;
use flaneur_tracks::{Tracks, arrivals_of};

use super::options::Options;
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
            Timetable::new(
                arrivals_of(&trial.reference.table),
                &Planner::new(trial.floor()),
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
        parameters: &ParameterSet,
        (model, library): (ModelSpec, Option<&Library>),
        duration: Option<f64>,
        seed: u64,
    ) -> Result<(Tracks, f64)> {
        let (start, end) = duration.map_or(self.window, |seconds| (0.0, seconds));
        let mut setup = Setup::with_parameters(parameters.clone(), &self.plan, model, library);
        let run = |checked: CheckedSetup| {
            let (mut simulation, mut collector) = (checked.start(seed)?, Collector::default());
            simulation.run(Until::End, &mut collector)?;
            Ok(collector.into_tracks(simulation.labels()))
        };
        if parameters.scenario.is_none() {
            let people = arrivals_of(&self.reference.table);
            setup.arrivals = Some(Arrivals { people, file: Some(self.source().into()) });
            setup.overrides.duration = Some(OVERTIME.0 * (end - start) + OVERTIME.1);
            return Ok((run(setup.check(&mut Vec::new())?)?, end - start));
        }
        // On the grid, people enter as in a whole run, however little of it is compared.
        setup.overrides.duration = Some(end).filter(|_| !setup.is_on_grid());
        let mut checked = setup.check(&mut Vec::new())?;
        checked.duration = Some(end);
        Ok(self.on_its_clock(run(checked)?, (start, end)))
    }

    fn on_its_clock(&self, mut table: Tracks, (start, end): (f64, f64)) -> (Tracks, f64) {
        if start > 0.0 {
            table.tracks = table.between(start, end).map_or(Vec::new(), |own| own.tracks);
        }
        table.tracks.iter_mut().flat_map(|own| &mut own.times).for_each(|time| *time += self.zero);
        (table, end - start)
    }
}
