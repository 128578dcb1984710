//! What to simulate: the place, the people, the model and its numbers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::{Error, Result, Vec2, quoted_list};
use flaneur_continuous::{Learned, Model, Models, Timetable, Tuning};
use flaneur_geometry::Floor;
use flaneur_grid::{Draft, GridDemand, Map, Storey, USUAL_CELL};
use flaneur_learn::{Library, Part, Policy, Preset};
use flaneur_scenario::{
    LoadedScenario, ModelSpec, Overrides, ParameterSet, PassingSide, USUAL_DURATION, WayFinding,
    read_agents,
};
use flaneur_site::Site;
use flaneur_tracks::Arrival;

use crate::arrivals::Arrivals;
use crate::checked::{CheckedSetup, ContinuousParts, EngineParts, People};
use crate::simulation::Ground;

/// On open ground, the grid reaches this many metres past all starts and goals.
const OPEN_GROUND_MARGIN: f64 = 5.0;

/// A simulation before it is checked. Make one on a site or of a scenario, then set its fields.
#[derive(Debug, Clone)]
pub struct Setup {
    /// The scenario, if there is one, and every number that can be set by name.
    pub parameters: ParameterSet,
    /// The people of a run without a scenario. On the grid they may also replace a scenario's
    /// visitors.
    pub arrivals: Option<Arrivals>,
    /// Values that replace the scenario's `duration` and `multiply`.
    pub overrides: Overrides,
    /// If given, it replaces the scenario's way-finding, or the default of the learned model's preset.
    pub way_finding: Option<WayFinding>,
    pub grid: GridOptions,
    site: Site,
    model: ModelSpec,
    /// Whether the caller chose the model, and not the scenario.
    is_model_chosen: bool,
    library: Option<(Library, LearnedVariant)>,
}

/// How the learned model reads its library.
#[derive(Debug, Clone)]
pub struct LearnedVariant {
    /// Chooses between the default method and the published one.
    pub preset: Preset,
    /// The parts of the method that are switched off, such as its clustering or its regression.
    pub without: Vec<Part>,
    /// Whether the search for the nearest samples is exact, which is slower.
    pub is_exact: bool,
}

impl Default for LearnedVariant {
    fn default() -> Self {
        Self { preset: Preset::Default, without: Vec::new(), is_exact: false }
    }
}

/// The options that apply only to the grid.
#[derive(Debug, Clone, Default)]
pub struct GridOptions {
    /// The side of a cell on a site without a scenario, in metres.
    pub cell: Option<f64>,
    /// How many come, in place of the scenario's number.
    pub visitors: Option<usize>,
    /// Files with kinds of visitor, in place of the scenario's kinds.
    pub agent_files: Vec<PathBuf>,
    /// Whether the outcome has each visitor's routes.
    pub keeps_routes: bool,
}

impl Setup {
    /// A run on a site, for listed arrivals or for people who are added during the run. The model
    /// is the learned one unless another is given.
    pub fn on_site(site: Site, model: Option<ModelSpec>) -> Self {
        Self {
            parameters: ParameterSet::new(Tuning::default(), None),
            arrivals: None,
            overrides: Overrides::default(),
            way_finding: None,
            grid: GridOptions::default(),
            site,
            model: model.unwrap_or(ModelSpec::Continuous(Model::Learned)),
            is_model_chosen: model.is_some(),
            library: None,
        }
    }

    /// Sets up a run of a scenario. If `model` is given, it replaces the scenario's model.
    ///
    /// A scenario for the continuous engine can also run on the grid. Its floor is then divided into
    /// cells, whose side is `cell` metres.
    pub fn of_scenario(
        scenario: LoadedScenario,
        model: Option<ModelSpec>,
        cell: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let scenario_model = match scenario.is_for_grid() {
            true => Some(ModelSpec::Grid),
            false => scenario.motion_model().map(ModelSpec::Continuous),
        };
        let mut setup = Self::on_site(scenario.site().clone(), model.or(scenario_model));
        setup.is_model_chosen = model.is_some();
        setup.parameters.scenario = Some(match setup.model {
            ModelSpec::Grid => scenario.on_grid(cell, notes)?,
            _ if scenario.is_for_grid() => return Err(scenario.blame(for_grid_alone())),
            _ => scenario,
        });
        Ok(setup)
    }

    pub fn model(&self) -> ModelSpec {
        self.model
    }

    pub fn is_on_grid(&self) -> bool {
        self.model == ModelSpec::Grid
    }

    pub fn site(&self) -> &Site {
        &self.site
    }

    /// Whether anyone has the learned model.
    pub fn needs_library(&self) -> bool {
        match (self.model, &self.parameters.scenario) {
            (ModelSpec::Grid, _) => false,
            (ModelSpec::Continuous(model), Some(scenario)) => scenario.needs_library(model),
            (ModelSpec::Continuous(model), None) => model == Model::Learned,
        }
    }

    /// The library file that the scenario names, if the run needs it.
    pub fn library_of_scenario(&self) -> Option<&Path> {
        let scenario = self.parameters.scenario.as_ref().filter(|_| self.needs_library())?;
        scenario.library.as_deref()
    }

    /// Gives the run its library: the `given` one, or else the one that the scenario names. It is an
    /// error to give a library if nobody has the learned model.
    ///
    /// This replaces the learned model's parameters with those that the library stores. So set your
    /// own parameters afterwards.
    pub fn use_library(&mut self, given: Option<Library>, variant: LearnedVariant) -> Result<()> {
        let library = match given {
            Some(_) if !self.needs_library() => return Err(for_learned_alone()),
            None if !self.needs_library() => return Ok(()),
            Some(library) => library,
            None => Library::open(self.library_of_scenario().ok_or_else(missing_library)?)?,
        };
        self.parameters.tuning.method = library.method(variant.preset);
        self.library = Some((library, variant));
        Ok(())
    }

    /// Sets up a run with these parameters. If they hold a scenario, its site is used and `site` is
    /// ignored. Unlike [`Self::use_library`], this does not take any parameters from the library.
    pub fn with_parameters(
        parameters: ParameterSet,
        site: &Site,
        model: ModelSpec,
        library: Option<&Library>,
    ) -> Self {
        let site = parameters.scenario.as_ref().map_or(site, LoadedScenario::site).clone();
        let library = library.map(|library| (library.clone(), LearnedVariant::default()));
        Self { parameters, library, ..Self::on_site(site, Some(model)) }
    }

    /// Reads the library by another preset, and keeps the parameters as they are.
    #[must_use]
    pub fn with_preset(mut self, preset: Preset) -> Self {
        if let Some((_, variant)) = &mut self.library {
            variant.preset = preset;
        }
        self
    }

    /// Checks everything against the floor and the library. It adds a note for each assumption that
    /// it makes.
    pub fn check(self, notes: &mut Vec<String>) -> Result<CheckedSetup> {
        if self.is_on_grid() && self.way_finding.is_some() {
            return Err(Error::new(
                "<<way_finding>> is not for the grid model, which finds its own ways",
                "leave it out, or use another <<model>>",
            ));
        }
        let scenario_duration =
            self.parameters.scenario.as_ref().and_then(|scenario| scenario.duration);
        let duration = self.overrides.duration.or(scenario_duration);
        let ground = Arc::new(Ground {
            site: self.site.clone(),
            scenario: if self.is_on_grid() { None } else { self.parameters.scenario.clone() },
            overrides: self.overrides,
            routing: self.parameters.tuning.routing,
            way_finding: self.chosen_way_finding(),
        });
        let has_listed_people = self.arrivals.is_some() || self.parameters.scenario.is_none();
        let (parts, duration) = match self.model {
            ModelSpec::Continuous(model) => {
                (self.continuous_parts(model, &ground, notes)?, duration)
            }
            ModelSpec::Grid if has_listed_people => {
                // Listed people walk until they have arrived, whatever the scenario's duration is.
                let duration = self.overrides.duration;
                (self.grid_parts_for_arrivals(notes)?, duration)
            }
            ModelSpec::Grid => {
                let duration = duration.unwrap_or(USUAL_DURATION);
                (self.grid_parts_for_visitors(duration, notes)?, Some(duration))
            }
        };
        Ok(CheckedSetup { duration, parts, ground })
    }

    /// The way-finding that the caller or the scenario names. Without one, people walk in lanes,
    /// except under the published method, which aims at the corners of shortest routes.
    fn chosen_way_finding(&self) -> WayFinding {
        let of_scenario =
            self.parameters.scenario.as_ref().and_then(|scenario| scenario.way_finding);
        let is_published =
            self.library.as_ref().is_some_and(|(_, variant)| variant.preset == Preset::Paper);
        let usual = if is_published { WayFinding::Shortest } else { WayFinding::Lanes };
        self.way_finding.or(of_scenario).unwrap_or(usual)
    }

    /// The passing side that the scenario states, or else the one that the library has learned.
    fn passing_habit(&self) -> f64 {
        let stated = self.parameters.scenario.as_ref().and_then(|scenario| scenario.passing_side);
        // The published method does not mirror its samples, so they hold the habit already.
        let library = self.library.as_ref().filter(|(_, variant)| variant.preset != Preset::Paper);
        let learned = library.map(|(library, _)| f64::from(library.experience().passing_habit));
        stated.map(PassingSide::habit).or(learned).unwrap_or(0.0)
    }

    /// Builds the way finder and the motion models, and checks the people against them.
    fn continuous_parts(
        self,
        model: Model,
        ground: &Ground,
        notes: &mut Vec<String>,
    ) -> Result<EngineParts> {
        if self.needs_library() && self.library.is_none() {
            return Err(missing_library());
        }
        let Tuning { rules, deadlock, .. } = self.parameters.tuning;
        let (planner, way_finder) = ground.way_finders(&self.site.floor);
        let passing_habit = self.passing_habit();
        let models = Models::new(model, rules, self.learned_model());
        let people = match (&self.parameters.scenario, self.arrivals) {
            (Some(scenario), _) => {
                let (checked, labels) = scenario.check(&planner, self.overrides, notes)?;
                if let Some(learned) = &models.learned {
                    scenario.check_gaits(&checked, model, learned)?;
                }
                // A kind is a group of people in the scenario. It may name a model of its own.
                let kinds_with_other_model =
                    checked.kinds.iter().filter(|kind| kind.model.unwrap_or(model) != model);
                let names = quoted_list(kinds_with_other_model.map(|kind| &kind.name));
                if self.is_model_chosen && !names.is_empty() {
                    notes.push(format!("these kinds keep their own model: {names}"));
                }
                People::Scripted(checked, labels)
            }
            (None, Some(arrivals)) => People::Listed(arrivals.check(|people| {
                let timetable = Timetable::new(people, &planner, notes)?;
                timetable.check(&models)?;
                Ok(timetable)
            })?),
            (None, None) => People::Listed(Timetable::default()),
        };
        let parts = ContinuousParts { way_finder, models, deadlock, passing_habit, people };
        Ok(EngineParts::Continuous(Box::new(parts)))
    }

    /// Builds the learned model, or returns `None` if the run has no library.
    ///
    /// The model's policy is what chooses each velocity from the samples of the library.
    fn learned_model(&self) -> Option<Learned> {
        let (library, variant) = self.library.as_ref()?;
        let method = self.parameters.tuning.method;
        let mut policy = Policy::new(library, variant.preset).with_method(method);
        if variant.is_exact {
            policy = policy.exact();
        }
        for &part in &variant.without {
            policy = policy.without(part);
        }
        Some(Learned::new(library, policy))
    }

    /// Builds the map of the grid and its demand, which says who comes and when. The people are the
    /// visitors of the scenario, and they come during a part of `duration`.
    fn grid_parts_for_visitors(
        self,
        duration: f64,
        notes: &mut Vec<String>,
    ) -> Result<EngineParts> {
        let scenario = self.parameters.scenario.as_ref().ok_or_else(for_grid_alone)?;
        let mut mall = scenario.mall(notes)?;
        if !self.grid.agent_files.is_empty() {
            mall.kinds = read_agents(&self.grid.agent_files, mall.map.cell)?;
        }
        let nobody_has_targets = mall.kinds.iter().all(|kind| kind.targets.is_none());
        if mall.map.is_passage() && nobody_has_targets {
            let note = "the map has nothing to visit, so people cross from one entrance to another";
            notes.push(note.into());
        }
        mall.visitors = self.grid.visitors.or(mall.visitors);
        mall.multiply = self.overrides.multiply.or(mall.multiply);
        let demand = mall.demand(duration)?;
        Ok(self.grid_parts(mall.map, demand))
    }

    /// Builds the map of the grid and its demand for the listed arrivals. The list may be empty.
    /// Each arrival has its own start, so a site without a scenario needs no entrance.
    fn grid_parts_for_arrivals(mut self, notes: &mut Vec<String>) -> Result<EngineParts> {
        let scenario = self.parameters.scenario.as_ref();
        let scenario_mall = scenario.map(|scenario| scenario.mall(notes)).transpose()?;
        let arrivals = self.arrivals.take().unwrap_or(Arrivals { people: Vec::new(), file: None });
        let (map, demand) = arrivals.check(|people| {
            let map = match scenario_mall {
                Some(mall) => mall.map,
                None => map_of_floor(&self.site.floor, &people, self.grid.cell)?,
            };
            GridDemand::listed(&map, people).map(|demand| (map, demand))
        })?;
        Ok(self.grid_parts(map, demand))
    }

    fn grid_parts(self, map: Map, demand: GridDemand) -> EngineParts {
        let (rules, keeps_routes) = (self.parameters.grid, self.grid.keeps_routes);
        EngineParts::Grid { map: Arc::new(map), demand: Arc::new(demand), rules, keeps_routes }
    }
}

/// Divides a floor into cells. Open ground becomes a rectangle around all starts and goals.
fn map_of_floor(floor: &Floor, arrivals: &[Arrival], cell: Option<f64>) -> Result<Map> {
    let ends = || arrivals.iter().flat_map(|arrival| [arrival.position, arrival.goal]);
    let bounds_of_ends = ends().reduce(Vec2::min).zip(ends().reduce(Vec2::max));
    let floor = match (floor.bounds(), bounds_of_ends) {
        (Some(_), _) => floor,
        (None, Some((low, high))) => {
            &Floor::rectangle(low - OPEN_GROUND_MARGIN, high + OPEN_GROUND_MARGIN)
        }
        (None, None) => {
            return Err(Error::new("the grid model needs a floor with walls", "give <<floor>>"));
        }
    };
    let storeys = vec![Storey::from_floor(floor, cell.unwrap_or(USUAL_CELL))?];
    Map::new(&Draft { storeys, links: Vec::new() }, &mut Vec::new())
}

/// Returns the error for a run of the learned model without a library.
pub fn missing_library() -> Error {
    Error::new(
        "the learned model has no library",
        "give <<library>> a file from `flaneur learn build-library`, or use <<model social-force>>",
    )
}

/// Returns the error for a grid scenario that is run with another model.
pub fn for_grid_alone() -> Error {
    Error::new("this scenario is for the grid model", "leave <<model>> out")
}

/// Returns the error for options of the learned model in a run that does not use that model.
pub fn for_learned_alone() -> Error {
    Error::new(
        "<<library>>, <<preset>>, <<without>> and <<exact>> are for the learned model alone",
        "leave them out, or use <<model learned>>",
    )
}
