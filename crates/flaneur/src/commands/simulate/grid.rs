//! `flaneur sim run --model grid`

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, Vec2, in_range, write_file};
use flaneur_formats::output_extension;
use flaneur_geometry::Floor;
use flaneur_grid::{
    CELL_SIZES, Demand, Draft, GridRun, MOST_VISITORS, Map, Outcome, Storey, USUAL_CELL,
};
use flaneur_report::MallReport;
use flaneur_scenario::{ScenarioFile, USUAL_DURATION, is_scenario, read_agents};
use flaneur_sim::{Collector, Sink};
use flaneur_tracks::Arrival;
use serde_json::json;

use super::recorder::Recorder;
use super::{Model, Simulate, account, for_learned_alone};
use crate::Summary;
use crate::commands::{DEFAULT_SEED, file_name, joined, keep_inputs, read_site};

/// Open ground reaches so many metres past all starts and goals.
const MARGIN: f64 = 5.0;

impl Simulate {
    /// A scenario may ask for the grid too.
    pub(super) fn asks_for_grid(&self) -> bool {
        self.model == Some(Model::Grid) || self.model.is_none() && self.map.is_some()
    }

    fn is_listed(&self) -> bool {
        self.arrivals.is_some() || self.replay.is_some()
    }

    pub(super) fn refuse_grid_options(&self) -> Result<()> {
        let paths = [&self.map, &self.features, &self.report].iter().any(|own| own.is_some());
        if paths || self.visitors.is_some() || self.cell.is_some() || !self.agent.is_empty() {
            let cause = "--map, --features, --visitors, --agent, --cell and --report are for the grid model alone";
            return Err(Error::new(cause, "leave them out, or use --model grid"));
        }
        Ok(())
    }

    pub(super) fn check_grid(&self) -> Result<()> {
        self.visitors.map(|own| in_range("--visitors", own, 1..=MOST_VISITORS)).transpose()?;
        self.cell.map(|own| in_range("--cell", own, CELL_SIZES)).transpose()?;
        self.report.iter().try_for_each(|path| output_extension(path, &["html"]).map(drop))?;
        let grounds = [&self.scenario, &self.map, &self.floor].into_iter().flatten().count();
        let (cause, remedy) = if self.library.is_some() || self.has_variant() {
            return Err(for_learned_alone());
        } else if self.map.is_some() != self.features.is_some() {
            ("--map and --features go together", "give the layout and its features")
        } else if grounds > 1 || grounds == 0 && !self.is_listed() {
            (
                "the grid model needs one map",
                "give a scenario, or --map with --features, or --floor",
            )
        } else if !self.is_listed() {
            return Ok(());
        } else if self.visitors.is_some() || self.multiply.is_some() || !self.agent.is_empty() {
            (
                "listed arrivals take no --visitors, --multiply or --agent",
                "leave those out, or the list",
            )
        } else {
            return self.demand_file().map(drop);
        };
        Err(Error::new(cause, remedy))
    }

    pub(super) fn run_grid(
        &self,
        scenario: Option<ScenarioFile>,
        mut notes: Vec<String>,
    ) -> Result<Summary> {
        self.check_grid()?;
        let file = self.mall_file(scenario, &mut notes)?;
        for output in self.report.iter().chain([&self.output]) {
            keep_inputs(
                file.iter().flat_map(|own| &own.other_files).map(PathBuf::as_path),
                output,
            )?;
        }
        let setup = self.setup(None, file)?;
        let (file, mut duration) = (setup.scenario.as_ref(), self.duration);
        let (map, demand, floor) = match file {
            Some(file) => {
                let mut mall = file.mall(&mut notes)?;
                let demand = if self.is_listed() {
                    let arrivals = self.read_arrivals(&mut notes)?;
                    Demand::listed(&mall.map, arrivals).map_err(|e| self.in_demand_file(e))?
                } else {
                    if !self.agent.is_empty() {
                        mall.kinds = read_agents(&self.agent, mall.map.cell)?;
                    }
                    if mall.map.is_passage() && mall.kinds.iter().all(|own| own.targets.is_none()) {
                        notes.push("the map has nothing to visit, so people cross from one entrance to another".into());
                    }
                    (mall.visitors, mall.multiply) =
                        (self.visitors.or(mall.visitors), self.multiply.or(mall.multiply));
                    mall.demand(*duration.get_or_insert(file.duration.unwrap_or(USUAL_DURATION)))?
                };
                (mall.map, demand, file.plan.floor.clone())
            }
            None => {
                let floor = read_site(self.floor.as_deref(), &mut notes)?.floor;
                let arrivals = self.read_arrivals(&mut notes)?;
                let (map, demand) =
                    listed(&floor, arrivals, self.cell).map_err(|e| self.in_demand_file(e))?;
                (map, demand, floor)
            }
        };

        let (seed, keeps_routes) = (self.seed.unwrap_or(DEFAULT_SEED), self.report.is_some());
        let run = GridRun {
            map: &map,
            demand: &demand,
            rules: &setup.grid,
            seed,
            duration,
            keeps_routes,
        };
        let mut recorder =
            Recorder::create(&self.output, demand.has_names(), demand.labels(), demand.count())?;
        let mut collector = Collector::default();
        let outcome = match keeps_routes {
            true => play(&run, &mut [&mut recorder, &mut collector])?,
            false => play(&run, &mut [&mut recorder])?,
        };
        if outcome.kept_out == outcome.people {
            return Err(Error::new("nobody came before the end", "let the run last longer"));
        }
        let text = account::of_mall(&outcome, &mut notes);
        if let Some(path) = &self.report {
            let (title, name) =
                (file.and_then(|own| own.title.as_deref()), &file_name(&self.output));
            let tracks = &collector.into_tracks(demand.labels());
            let report = MallReport {
                title,
                name,
                map: &map,
                floor: &floor,
                tracks,
                outcome: &outcome,
                notes: &notes,
            };
            write_file(path, report.page().as_bytes())?;
        }
        recorder.finish()?;
        Ok(Summary::new(
            text,
            notes,
            joined([json!(outcome), json!({"cell": map.cell, "storeys": map.levels})]),
        ))
    }

    /// None for listed arrivals on a floor, which need no entrance.
    fn mall_file(
        &self,
        scenario: Option<ScenarioFile>,
        notes: &mut Vec<String>,
    ) -> Result<Option<ScenarioFile>> {
        let file = match (scenario, self.map.as_deref().zip(self.features.as_deref()), &self.floor)
        {
            (Some(own), ..) => own.on_grid(self.cell, notes),
            (_, Some(pictures), _) => ScenarioFile::of_pictures(pictures.into(), self.cell, notes),
            _ if self.is_listed() => return Ok(None),
            (.., Some(path)) if is_scenario(path) => {
                ScenarioFile::read(path, notes)?.on_grid(self.cell, notes)
            }
            (.., path) => {
                let path = path.as_deref().unwrap_or(Path::new(""));
                ScenarioFile::of_plan(read_site(Some(path), notes)?, path, self.cell)
            }
        };
        file.map(Some)
    }

    fn in_demand_file(&self, error: Error) -> Error {
        self.demand_file().into_iter().fold(error, Error::in_file)
    }
}

/// A map of the floor, and the arrivals on it.
pub(in crate::commands) fn listed(
    floor: &Floor,
    arrivals: Vec<Arrival>,
    cell: Option<f64>,
) -> Result<(Map, Demand)> {
    let ends = arrivals.iter().flat_map(|own| [own.position, own.goal]);
    let (low, high) =
        ends.fold((Vec2::MAX, Vec2::MIN), |all, own| (all.0.min(own), all.1.max(own)));
    let open = Floor::rectangle(low - MARGIN, high + MARGIN);
    let floor = if floor.bounds().is_some() { floor } else { &open };
    let storeys = vec![Storey::from_floor(floor, cell.unwrap_or(USUAL_CELL))?];
    let map = Map::new(&Draft { storeys, links: Vec::new() }, &mut Vec::new())?;
    Demand::listed(&map, arrivals).map(|demand| (map, demand))
}

pub(in crate::commands) fn play(run: &GridRun, sinks: &mut [&mut dyn Sink]) -> Result<Outcome> {
    let mut start = None;
    run.simulate(|row| {
        sinks.iter_mut().try_for_each(|sink| {
            sink.progress(row.time - *start.get_or_insert(row.time), row.left);
            sink.row(row.id, row.time, row.position, row.label)
        })
    })
}
