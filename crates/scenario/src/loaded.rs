//! A scenario together with its site, and the checks that need both.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::{Error, Result, quoted_list};
use flaneur_continuous::scenario::{CheckedScenario, Labels};
use flaneur_continuous::{Learned, Model};
use flaneur_geometry::Planner;
use flaneur_grid::USUAL_CELL;
use flaneur_site::Site;

use crate::check::{check_gaits, check_scenario};
use crate::ground::{NamedFiles, build_site};
use crate::mall::{Building, Mall};
use crate::read::{EngineChoice, engine_of, read_all, read_site_part};
use crate::spec::{ModelSpec, Provenance, Scenario};

/// A scenario whose site has been built.
///
/// The fields of the [`Scenario`] can be read through it. To change them, take the scenario out with
/// [`Self::into_scenario`] and load it again.
#[derive(Debug, Clone)]
pub struct LoadedScenario {
    scenario: Scenario,
    /// The site. With several storeys, they lie side by side along y.
    site: Site,
    /// The motion model, if the scenario names one.
    pub model: Option<Model>,
    /// The path of the library, from the current folder.
    pub library: Option<PathBuf>,
    /// The files that the scenario reads, such as its floor plan.
    pub other_files: Vec<PathBuf>,
    /// The cells of each storey, if the scenario is for the grid.
    building: Option<Arc<Building>>,
}

/// Settings of one run that replace the scenario's own values.
#[derive(Debug, Clone, Copy, Default)]
pub struct Overrides {
    pub duration: Option<f64>,
    pub multiply: Option<f64>,
}

impl Scenario {
    /// Builds the site, from the files that the scenario names if there are any.
    pub fn load(self, notes: &mut Vec<String>) -> Result<LoadedScenario> {
        let tree = self.tree();
        let mut files = NamedFiles::in_folder(self.folder());
        let mut build = || {
            let spec = read_site_part(&tree)?;
            match engine_of(&tree) {
                EngineChoice::Continuous => {
                    Ok((build_site(&spec.ground, &tree, &mut files, notes)?, None))
                }
                EngineChoice::Grid => {
                    let building = Building::new(&spec, &tree, &mut files, notes)?;
                    Ok((building.whole_site()?, Some(building)))
                }
            }
        };
        let (site, building) = build().map_err(|error: Error| self.blame(error))?;
        let mut other_files = files.found;
        let agent_files = self.kinds.values().filter_map(|kind| kind.file.as_ref());
        other_files.extend(agent_files.map(|path| self.folder().join(path)));
        Ok(LoadedScenario::new(self, site, building, other_files))
    }
}

impl LoadedScenario {
    fn new(
        scenario: Scenario,
        site: Site,
        building: Option<Building>,
        other_files: Vec<PathBuf>,
    ) -> Self {
        Self {
            site,
            model: scenario.motion_model(),
            library: scenario.library.as_ref().map(|path| scenario.folder().join(path)),
            other_files,
            building: building.map(Arc::new),
            scenario,
        }
    }

    /// Reads a scenario file, and builds its site.
    pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self> {
        Scenario::read(path, notes)?.load(notes)
    }

    /// Makes a scenario for the grid from only two pictures. `walls` shows the walls, and
    /// `features` shows the entrances and the attractors.
    pub fn of_pictures(
        [walls, features]: [&Path; 2],
        cell: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let building = Building::of_pictures(walls, features, cell.unwrap_or(USUAL_CELL), notes)?;
        let site = building.whole_site()?;
        let files = vec![walls.into(), features.into()];
        Ok(Self::new(empty_grid_scenario(features), site, Some(building), files))
    }

    /// A scenario for the grid with nothing but a site. Errors name the site's file, `path`.
    pub fn of_site(site: Site, path: &Path, cell: Option<f64>) -> Result<Self> {
        Self::rasterised(empty_grid_scenario(path), site, cell, Vec::new())
    }

    /// A scenario for the grid whose only storey is `site`, cut into cells with a side of `cell`
    /// metres.
    fn rasterised(
        scenario: Scenario,
        site: Site,
        cell: Option<f64>,
        other_files: Vec<PathBuf>,
    ) -> Result<Self> {
        let building =
            Building::of_site(&site, cell.unwrap_or(USUAL_CELL)).map_err(|e| scenario.blame(e))?;
        Ok(Self::new(scenario, site, Some(building), other_files))
    }

    /// Prepares the scenario for the grid. If it was written for the continuous engine, only its
    /// site and its services are kept.
    pub fn on_grid(self, cell: Option<f64>, notes: &mut Vec<String>) -> Result<Self> {
        if self.is_for_grid() && cell.is_some() {
            let remedy = "leave <<cell>> out, and give it `cell`";
            return Err(self.blame(Error::new("the scenario has its own cells", remedy)));
        } else if self.is_for_grid() {
            return Ok(self);
        }
        let tree = self.tree();
        let mut unused =
            vec!["sources", "states", "kinds", "alarm", "multiply", "way-finding", "passing-side"];
        unused.retain(|key| tree.get(key).is_some());
        if !unused.is_empty() {
            let keys = quoted_list(unused);
            notes.push(format!("visitors plan their own tours, so these are not used: {keys}"));
        }
        Self::rasterised(self.services_for_grid()?, self.site, cell, self.other_files)
    }

    pub fn site(&self) -> &Site {
        &self.site
    }

    /// The same scenario for the continuous engine, on a site that was changed after loading.
    #[must_use]
    pub fn with_site(self, site: Site) -> Self {
        Self { site, ..self }
    }

    pub fn is_for_grid(&self) -> bool {
        self.building.is_some()
    }

    pub fn into_scenario(self) -> Scenario {
        self.scenario
    }

    /// See [`Scenario::set_numbers`]. The site depends on none of those numbers.
    pub fn set_numbers(&mut self, value_of: impl Fn(&str) -> Option<f64>) {
        self.scenario.set_numbers(value_of);
    }

    /// Checks the scenario, and gives what the continuous engine runs. `planner` must be made for
    /// this scenario's floor. The labels name each kind of people in each state, for the tracks.
    pub fn check(
        &self,
        planner: &Planner,
        overrides: Overrides,
        notes: &mut Vec<String>,
    ) -> Result<(CheckedScenario, Labels)> {
        let tree = self.tree();
        let mut check = || {
            let mut spec = read_all(&tree)?;
            spec.duration = overrides.duration.or(spec.duration);
            spec.multiply = overrides.multiply.or(spec.multiply);
            let checked = check_scenario(&spec, &tree, &self.site, planner, notes)?;
            let labels = Labels::of(&checked)?;
            Ok((checked, labels))
        };
        check().map_err(|error| self.blame(error))
    }

    /// Refuses a gait that agents with the learned model need and that the library lacks.
    pub fn check_gaits(
        &self,
        checked: &CheckedScenario,
        usual: Model,
        learned: &Learned,
    ) -> Result<()> {
        check_gaits(checked, &self.tree(), usual, learned).map_err(|error| self.blame(error))
    }

    /// Checks the scenario, and gives what the grid runs.
    pub fn mall(&self, notes: &mut Vec<String>) -> Result<Mall> {
        let tree = self.tree();
        let mut check = || {
            let building = self.building.as_deref().ok_or_else(|| {
                Error::new("this is no scenario for the grid", "add model = \"grid\"")
            })?;
            building.check_entrances()?;
            Mall::new(&read_all(&tree)?, &tree, building, self.folder(), notes)
        };
        check().map_err(|error| self.blame(error))
    }
}

impl Deref for LoadedScenario {
    type Target = Scenario;

    fn deref(&self) -> &Scenario {
        &self.scenario
    }
}

/// A scenario for the grid with nothing in it. Its errors name the file `path`.
fn empty_grid_scenario(path: &Path) -> Scenario {
    let provenance = Provenance { path: Some(path.into()), original: None };
    Scenario { model: Some(ModelSpec::Grid), provenance, ..Scenario::default() }
}
