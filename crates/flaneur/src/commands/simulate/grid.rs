//! `flaneur sim run --model grid`

use std::path::Path;

use flaneur_base::{Error, Result, Spelling, in_range, write_file};
use flaneur_formats::output_extension;
use flaneur_grid::{CELL_SIZES, GridOutcome, MOST_VISITORS};
use flaneur_report::MallReport;
use flaneur_scenario::{LoadedScenario, is_scenario};
use flaneur_simulation::{CheckedSetup, for_grid_alone, for_learned_alone};
use flaneur_tracks::Tracks;
use serde_json::json;

use super::{Simulate, account};
use crate::api::Model;
use crate::commands::{file_name, joined, read_site};
use crate::summary::Summary;

impl Simulate {
    /// Whether the flags ask for the grid. A scenario may ask for it too.
    pub(super) fn asks_for_grid(&self) -> bool {
        self.model == Some(Model::Grid) || self.model.is_none() && self.map.is_some()
    }

    /// Whether the people come from a list of arrivals or from a recording.
    fn has_listed_arrivals(&self) -> bool {
        self.arrivals.is_some() || self.replay.is_some()
    }

    /// Fails if an option is given that only the grid model takes.
    pub(super) fn refuse_grid_options(&self) -> Result<()> {
        let has_grid_file =
            [&self.map, &self.features, &self.report].iter().any(|path| path.is_some());
        if has_grid_file || self.visitors.is_some() || self.cell.is_some() || !self.agent.is_empty()
        {
            let cause = "--map, --features, --visitors, --agent, --cell and --report are for the grid model alone";
            return Err(Error::new(cause, "leave them out, or use --model grid"));
        }
        Ok(())
    }

    /// Refuses flags that do not go together on the grid.
    pub(super) fn check_grid(&self) -> Result<()> {
        self.visitors.map(|count| in_range("--visitors", count, 1..=MOST_VISITORS)).transpose()?;
        self.cell.map(|side| in_range("--cell", side, CELL_SIZES)).transpose()?;
        self.report.iter().try_for_each(|path| output_extension(path, &["html"]).map(drop))?;
        let map_count = [&self.scenario, &self.map, &self.floor].into_iter().flatten().count();
        let (cause, remedy) = if self.library.is_some() || self.has_variant() {
            return Err(for_learned_alone());
        } else if self.map.is_some() != self.features.is_some() {
            ("--map and --features go together", "give the layout and its features")
        } else if map_count > 1 || map_count == 0 && !self.has_listed_arrivals() {
            (
                "the grid model needs one map",
                "give a scenario, or --map with --features, or --floor",
            )
        } else if !self.has_listed_arrivals() {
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

    /// Makes a scenario from the pictures of `--map` and `--features`, or else from `--floor`.
    /// Returns `None` if there are no pictures and the people come from a list or a recording.
    pub(super) fn scenario_of_map(
        &self,
        notes: &mut Vec<String>,
    ) -> Result<Option<LoadedScenario>> {
        let scenario = match (self.map.as_deref().zip(self.features.as_deref()), &self.floor) {
            (Some(pictures), _) => LoadedScenario::of_pictures(pictures.into(), self.cell, notes),
            _ if self.has_listed_arrivals() => return Ok(None),
            (_, Some(path)) if is_scenario(path) => LoadedScenario::read(path, notes),
            (_, path) => {
                let path = path.as_deref().unwrap_or(Path::new(""));
                LoadedScenario::of_site(read_site(Some(path), notes)?, path, self.cell)
            }
        };
        scenario.map(Some)
    }

    /// Returns the size from `--cell` if the map is a scenario file. For other maps it returns
    /// `None`, because `scenario_of_map` has already given them that size.
    pub(super) fn cell_to_lay(&self) -> Option<f64> {
        let is_file = self.scenario.is_some() || self.floor.as_deref().is_some_and(is_scenario);
        self.cell.filter(|_| is_file)
    }

    /// Describes a run on the grid, and writes the page of `--report`. `tracks` is given only for
    /// that page. Fails if nobody entered.
    pub(super) fn grid_summary(
        &self,
        setup: &CheckedSetup,
        outcome: &GridOutcome,
        title: Option<&str>,
        tracks: Option<Tracks>,
        mut notes: Vec<String>,
    ) -> Result<Summary> {
        if outcome.kept_out == outcome.people {
            return Err(Error::new("nobody came before the end", "let the run last longer"));
        }
        let map = setup.map().ok_or_else(for_grid_alone)?;
        let text = account::of_mall(outcome, &mut notes);
        if let Some((path, tracks)) = self.report.as_ref().zip(tracks.as_ref()) {
            let notes = &Vec::from_iter(notes.iter().map(|note| Spelling::Flag.apply(note)));
            let (name, floor) = (&file_name(&self.output), &setup.site().floor);
            let report = MallReport { title, name, map, floor, tracks, outcome, notes };
            write_file(path, report.page().as_bytes())?;
        }
        let of_map = json!({"cell": map.cell, "storeys": map.levels});
        Ok(Summary::new(text, notes, joined([json!(outcome), of_map])))
    }
}
