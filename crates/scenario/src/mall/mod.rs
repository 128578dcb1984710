//! Checks a scenario against its cells, and turns it into what the grid runs.
//!
//! Each function takes a spec and the node that it was read from. The node only locates errors.

mod agent_file;
mod attractors;
mod building;
mod kinds;
mod links;
mod pictures;

use std::path::Path;

use flaneur_base::{Error, Result, in_range};
use flaneur_grid::{Draft, GridDemand, MOST_VISITORS, Map, VisitorKind};

pub use agent_file::read_agents;
pub(crate) use building::Building;
pub use pictures::read_wall_picture;

use crate::node::Node;
use crate::spec::Scenario;

/// In seconds.
pub const USUAL_DURATION: f64 = 3600.0;

/// A checked scenario for the grid.
#[derive(Debug)]
pub struct Mall {
    pub map: Map,
    pub kinds: Vec<VisitorKind>,
    pub visitors: Option<usize>,
    pub multiply: Option<f64>,
    /// The seconds over which the visitors enter.
    entering: Option<f64>,
}

impl Mall {
    /// Builds the map and the kinds of visitor. The keys and ranges of `spec` were already checked
    /// when it was read from `root`. Relative paths start at `folder`.
    pub(crate) fn new(
        spec: &Scenario,
        root: &Node,
        building: &Building,
        folder: &Path,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let draft = Draft {
            storeys: attractors::storeys_with_attractors(spec, root, building)?,
            links: links::check_links(spec, root)?,
        };
        let map = Map::new(&draft, notes)?;
        let kinds = kinds::check_kinds(spec, root, folder, &map)?;
        Ok(Self {
            map,
            kinds,
            visitors: spec.visitors,
            multiply: spec.multiply,
            entering: spec.entering,
        })
    }

    /// Returns who comes, and when. Unless the scenario says otherwise, the visitors enter over the
    /// first half of `duration`.
    pub fn demand(&self, duration: f64) -> Result<GridDemand> {
        let visitors = self.visitors.ok_or_else(|| {
            let remedy = "give <<visitors>>, or `visitors` in the scenario";
            Error::new("the run does not say how many come", remedy)
        })?;
        let count = (visitors as f64 * self.multiply.unwrap_or(1.0)).round() as usize;
        let count = in_range("the number of visitors", count, 1..=MOST_VISITORS)?;
        Ok(GridDemand::visitors(self.kinds.clone(), count, self.entering.unwrap_or(0.5 * duration)))
    }
}
