//! Reads and checks scenario files, and derives one from a recording. `docs/scenarios.md` has
//! every key.
//!
//! Glossary:
//! - *node*: one value of the file, with its key and its line.
//! - *place*: a zone, a door, or some spots.
//! - *target*: a place or a service.
//! - *gate*: where the people of a recording come and go.

mod behaviour;
mod brief;
mod checks;
mod demand;
mod ground;
mod mall;
mod node;
mod parameters;
mod people;
mod places;
mod values;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::{Error, Result};
use flaneur_formats::Toml;
use flaneur_geometry::Planner;
use flaneur_sim::scenario::{CheckedScenario, Labels};
use flaneur_sim::{Learned, Model};
use flaneur_site::Site;

pub use brief::{BRIEF_DURATIONS, read_brief, set_in_brief};
pub use demand::{Derived, derive};
pub use mall::{Mall, USUAL_DURATION, read_agents, read_layout};
use node::{Names, Node};
pub use parameters::{Parameters, Setup};

const VERSION: u32 = 1;
const LAYOUT: &str = "write `version = 1`, a [floor], and [[sources]] or, for the grid, `visitors`; quote texts, and close each bracket";
/// A month, in seconds.
pub const MAX_DURATION: f64 = 31.0 * 86_400.0;
pub const MULTIPLES: std::ops::RangeInclusive<f64> = 0.001..=1000.0;

const KEYS: [&str; 16] = [
    "version", "title", "model", "library", "duration", "alarm", "multiply", "floor", "zones",
    "doors", "lines", "spots", "services", "kinds", "sources", "states",
];

/// A scenario file whose floor has been read.
#[derive(Debug, Clone)]
pub struct ScenarioFile {
    pub title: Option<String>,
    pub model: Option<Model>,
    pub library: Option<PathBuf>,
    pub duration: Option<f64>,
    pub plan: Site,
    /// Those that it was read from besides its own, such as the floor's.
    pub other_files: Vec<PathBuf>,
    path: PathBuf,
    root: Node,
    /// If it is for the grid model.
    building: Option<Arc<mall::Building>>,
}

/// What the command line says in place of the file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Overrides {
    pub duration: Option<f64>,
    pub multiply: Option<f64>,
}

pub fn is_scenario(path: &Path) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case("toml"))
}

impl ScenarioFile {
    pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Self> {
        let file = Toml::read(path, "scenario", VERSION, LAYOUT)?;
        notes.extend(file.note.clone());
        Self::parse(file.text(), path, notes)
    }

    /// Paths in `text` count from the folder of `path`.
    pub fn parse(text: &str, path: &Path, notes: &mut Vec<String>) -> Result<Self> {
        let mut parse = || {
            let (root, home) = (Node::parse(text, LAYOUT)?, path.parent().unwrap_or(Path::new("")));
            if let Some(stage) = root.get("stage") {
                return Err(
                    stage.fail("this is a pipeline, and no scenario", "run it with `flaneur run`")
                );
            } else if mall::is_one(&root) {
                return Self::of_mall(root, path, notes);
            }
            root.allow(&KEYS)?;
            let (plan, floor_file) = ground::read(&root, home, notes)?;
            Ok(Self {
                title: root.optional("title", |own| own.text().map(String::from))?,
                model: root.optional("model", values::model)?,
                library: root.optional("library", |own| Ok(home.join(own.text()?)))?,
                duration: root.optional("duration", |own| own.number(0.1..=MAX_DURATION))?,
                plan,
                other_files: Vec::from_iter(floor_file),
                path: path.into(),
                root,
                building: None,
            })
        };
        parse().map_err(|e: Error| e.in_file(path))
    }

    /// Whether anyone comes. Without that, the file is a plan and no more.
    pub fn has_people(&self) -> bool {
        self.root.get("sources").is_some()
    }

    /// Whether any kind has the learned model, if those who name none have the `usual` one.
    pub fn needs_library(&self, usual: Model) -> bool {
        let kinds = self.root.named("kinds").unwrap_or_default();
        let model =
            |kind: &Node| kind.optional("model", values::model).ok().flatten().unwrap_or(usual);
        kinds
            .iter()
            .map(model)
            .chain(kinds.is_empty().then_some(usual))
            .any(|own| own == Model::Learned)
    }

    /// `planner` is on this file's floor.
    pub fn scenario(
        &self,
        planner: &Planner,
        overrides: Overrides,
        notes: &mut Vec<String>,
    ) -> Result<(CheckedScenario, Labels)> {
        let mut build = || {
            let (root, mut scenario) = (&self.root, CheckedScenario::default());
            scenario.alarm = root.optional("alarm", |own| own.number(0.0..=MAX_DURATION))?;
            let targets = places::read(root, &self.plan, planner, &mut scenario, notes)?;
            let states = behaviour::read(root, &targets, &mut scenario)?;
            let multiply = root.optional("multiply", |own| own.number(MULTIPLES))?;
            let multiply = overrides.multiply.or(multiply).unwrap_or(1.0);
            people::read(root, (&targets, &states), multiply, &mut scenario)?;
            checks::check(root, &scenario, planner, overrides.duration.or(self.duration), notes)?;
            Ok((Labels::of(&scenario)?, scenario))
        };
        build()
            .map(|(labels, scenario)| (scenario, labels))
            .map_err(|e: Error| e.in_file(&self.path))
    }

    /// Refuses a gait that learned agents are to use and that the library lacks.
    pub fn check_gaits(
        &self,
        scenario: &CheckedScenario,
        usual: Model,
        learned: &Learned,
    ) -> Result<()> {
        checks::check_gaits(&self.root, scenario, usual, learned).map_err(|e| e.in_file(&self.path))
    }
}
