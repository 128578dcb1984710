//! Scenarios of the grid model. `docs/grid.md` has every key.

mod building;
mod sites;
mod visitors;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::{Error, Result, quoted_list};
use flaneur_grid::{CELL_SIZES, Demand, Draft, MOST_VISITORS, Map, USUAL_CELL, VisitorKind};
use flaneur_site::Site;

pub(crate) use building::Building;
pub use building::read_layout;
pub use visitors::read_agents;

use crate::node::{Node, Value};
use crate::{MAX_DURATION, MULTIPLES, ScenarioFile};

/// In seconds.
pub const USUAL_DURATION: f64 = 3600.0;

const KEYS: [&str; 11] = [
    "version", "title", "model", "duration", "multiply", "visitors", "entering", "cell", "kinds",
    "links", "storeys",
];
/// Any of these makes a scenario the grid model's.
const SIGNS: [&str; 4] = ["visitors", "map", "storeys", "attractors"];

/// All that the grid model needs.
#[derive(Debug)]
pub struct Mall {
    pub map: Map,
    pub kinds: Vec<VisitorKind>,
    pub visitors: Option<usize>,
    pub multiply: Option<f64>,
    entering: Option<f64>,
}

impl Mall {
    /// Unless the scenario says otherwise, people enter over the first half of the `duration`.
    pub fn demand(&self, duration: f64) -> Result<Demand> {
        let missing = || {
            Error::new(
                "the run does not say how many come",
                "give --visitors, or `visitors` in the scenario",
            )
        };
        let count = self.visitors.ok_or_else(missing)? as f64 * self.multiply.unwrap_or(1.0);
        let count = flaneur_base::in_range(
            "the number of visitors",
            count.round() as usize,
            1..=MOST_VISITORS,
        )?;
        Ok(Demand::visitors(self.kinds.clone(), count, self.entering.unwrap_or(0.5 * duration)))
    }
}

pub(crate) fn is_one(root: &Node) -> bool {
    root.get("model").is_some_and(|own| own.text() == Ok("grid"))
        || SIGNS.iter().any(|own| root.get(own).is_some())
}

impl ScenarioFile {
    pub(crate) fn of_mall(root: Node, path: &Path, notes: &mut Vec<String>) -> Result<Self> {
        if let Some(own) = root.get("sources").or(root.get("states")) {
            let remedy = "remove [[sources]] and [states], and say how many come with `visitors`";
            return Err(own.fail("in the grid model, people plan their own tours", remedy));
        }
        root.optional("model", |own| own.one_of(&[("grid", ())]))?;
        let own_keys = if root.get("storeys").is_some() { &[][..] } else { &building::KEYS };
        root.allow(&[&KEYS, own_keys].concat())?;
        let cell = root.optional("cell", |own| own.number(CELL_SIZES))?.unwrap_or(USUAL_CELL);
        let home = path.parent().unwrap_or(Path::new(""));
        let (building, plan) = Building::read(&root, home, cell, notes)?;
        let mut file = Self::bare(path, plan, building);
        file.title = root.optional("title", |own| own.text().map(String::from))?;
        file.duration = root.optional("duration", |own| own.number(0.1..=MAX_DURATION))?;
        file.other_files.extend(visitors::files(&root, home));
        Ok(Self { root, ..file })
    }

    /// As if a scenario named these two pictures, and said no more.
    pub fn of_pictures(
        files: [&Path; 2],
        cell: Option<f64>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let (building, plan) = Building::of_pictures(files, cell.unwrap_or(USUAL_CELL), notes)?;
        Ok(Self::bare(files[1], plan, building))
    }

    /// As if a scenario named this floor, which is from the file `path`.
    pub fn of_plan(plan: Site, path: &Path, cell: Option<f64>) -> Result<Self> {
        let building =
            Building::of_plan(&plan, cell.unwrap_or(USUAL_CELL)).map_err(|e| e.in_file(path))?;
        Ok(Self::bare(path, plan, building))
    }

    /// Of a scenario for the other models, the grid model takes the places and the services.
    pub fn on_grid(self, cell: Option<f64>, notes: &mut Vec<String>) -> Result<Self> {
        if self.is_for_grid() {
            let own = Error::new(
                "the scenario has its own cells",
                "leave --cell out, and give it `cell`",
            );
            return if cell.is_some() { Err(own.in_file(&self.path)) } else { Ok(self) };
        }
        let unused =
            ["sources", "states", "kinds", "alarm", "multiply"].map(|key| self.root.get(key));
        let unused = Vec::from_iter(unused.into_iter().flatten().map(|own| &own.key));
        notes.extend((!unused.is_empty()).then(|| {
            format!("visitors plan their own tours, so these are not used: {}", quoted_list(unused))
        }));
        let root = Node {
            value: Value::Table(Vec::from_iter(self.root.get("services").cloned())),
            ..self.root
        };
        let Self { building, plan, .. } = Self::of_plan(self.plan, &self.path, cell)?;
        Ok(Self { root, building, plan, model: None, library: None, ..self })
    }

    pub fn is_for_grid(&self) -> bool {
        self.building.is_some()
    }

    pub fn mall(&self, notes: &mut Vec<String>) -> Result<Mall> {
        let (root, home) = (&self.root, self.path.parent().unwrap_or(Path::new("")));
        let mut build = || {
            let building = self.building.as_deref().ok_or_else(|| {
                Error::new("this is no scenario for the grid", "add model = \"grid\"")
            })?;
            building.check_entrances()?;
            let draft = Draft {
                storeys: sites::furnished(root, building)?,
                links: sites::links(root, building)?,
            };
            let map = Map::new(&draft, notes)?;
            Ok(Mall {
                kinds: visitors::kinds(root, home, &map)?,
                visitors: root.optional("visitors", |own| own.count(1.0..=MOST_VISITORS as f64))?,
                multiply: root.optional("multiply", |own| own.number(MULTIPLES))?,
                entering: root.optional("entering", |own| own.number(0.0..=MAX_DURATION))?,
                map,
            })
        };
        build().map_err(|e: Error| e.in_file(&self.path))
    }

    fn bare(path: &Path, plan: Site, building: Building) -> Self {
        let root = Node { key: String::new(), line: 1, value: Value::Table(Vec::new()) };
        let other_files: Vec<PathBuf> = building.files.clone();
        let (title, model, library, duration) = Default::default();
        Self {
            title,
            model,
            library,
            duration,
            plan,
            other_files,
            path: path.into(),
            root,
            building: Some(Arc::new(building)),
        }
    }
}
