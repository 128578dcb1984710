//! The scenario as a whole.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use flaneur_base::Error;
use flaneur_continuous::Model;

use super::ground::{FloorBase, FloorSpec, LinkSpec, StoreySpec};
use super::named::Named;
use super::people::{KindSpec, SourceSpec, StateSpec};
use super::walking::{PassingSide, WayFinding};
use crate::node::Node;

/// A place, the people who come to it, and what they do there.
///
/// A relative path in it counts from the folder of the file that it was read from. In a scenario
/// that was made in code, it counts from the current folder.
#[derive(Debug, Clone, Default)]
pub struct Scenario {
    pub title: Option<String>,
    pub model: Option<ModelSpec>,
    pub duration: Option<f64>,
    /// A factor on every count and rate.
    pub multiply: Option<f64>,
    /// The floor, the places and the services at the top of the file. It is empty if there are `storeys`.
    pub ground: StoreySpec,
    pub kinds: Named<KindSpec>,

    /// Continuous only: the library of the learned model.
    pub library: Option<PathBuf>,
    /// Continuous only: when the alarm sounds.
    pub alarm: Option<f64>,
    /// Continuous only.
    pub way_finding: Option<WayFinding>,
    /// Continuous only.
    pub passing_side: Option<PassingSide>,
    /// Continuous only.
    pub sources: Vec<SourceSpec>,
    /// Continuous only.
    pub states: Named<StateSpec>,

    /// Grid only: how many people come.
    pub visitors: Option<usize>,
    /// Grid only: the seconds over which the visitors enter.
    pub entering: Option<f64>,
    /// Grid only: the side of a cell.
    pub cell: Option<f64>,
    /// Grid only.
    pub storeys: Named<StoreySpec>,
    /// Grid only.
    pub links: Named<LinkSpec>,

    pub provenance: Provenance,
}

/// The key `model`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ModelSpec {
    /// The continuous engine, with this motion model.
    Continuous(Model),
    Grid,
}

/// The text that a scenario was read from, if any. It gives errors their lines, and lets the
/// scenario be written back with its comments.
#[derive(Debug, Clone, Default)]
pub struct Provenance {
    pub(crate) path: Option<PathBuf>,
    pub(crate) original: Option<Arc<Original>>,
}

#[derive(Debug)]
pub(crate) struct Original {
    pub text: String,
    /// The tree of `text`.
    pub tree: Node,
    /// The typed fields as they were just after reading, encoded as a tree. Edits are found by
    /// comparing the current fields with it.
    pub baseline: Node,
}

impl Scenario {
    /// A scenario with this floor and nothing else.
    pub fn on(floor: FloorSpec) -> Self {
        let ground = StoreySpec { floor: Some(floor), ..StoreySpec::default() };
        Self { ground, ..Self::default() }
    }

    /// The file that the scenario was read from.
    pub fn path(&self) -> Option<&Path> {
        self.provenance.path.as_deref()
    }

    /// The folder that relative paths count from.
    pub fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    /// The motion model, if the scenario names one.
    pub fn motion_model(&self) -> Option<Model> {
        match self.model? {
            ModelSpec::Continuous(model) => Some(model),
            ModelSpec::Grid => None,
        }
    }

    /// Whether anyone has the learned model. A kind that names no model uses the model `usual`.
    pub fn needs_library(&self, usual: Model) -> bool {
        if self.kinds.is_empty() {
            return usual == Model::Learned;
        }
        self.kinds.values().any(|kind| kind.model.unwrap_or(usual) == Model::Learned)
    }

    /// Names the scenario's file in an error, if it has one.
    pub fn blame(&self, error: Error) -> Error {
        match self.path() {
            Some(path) => error.in_file(path),
            None => error,
        }
    }

    /// Every path that the scenario names.
    pub(crate) fn paths_mut(&mut self) -> Vec<&mut PathBuf> {
        let mut paths = Vec::from_iter(&mut self.library);
        paths.extend(self.kinds.values_mut().filter_map(|kind| kind.file.as_mut()));
        for storey in self.storeys.values_mut().chain([&mut self.ground]) {
            paths.extend(storey.map.iter_mut().chain(&mut storey.features));
            if let Some(FloorSpec { base: FloorBase::File(path), .. }) = &mut storey.floor {
                paths.push(path);
            }
        }
        paths
    }
}
