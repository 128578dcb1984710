//! The options of a comparison.

use flaneur_base::{Result, in_range};
use serde::Serialize;

use super::star::NodeLayout;
use crate::crowd::CrowdOptions;
use crate::path::options::PathOptions;

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct CompareOptions {
    #[serde(flatten)]
    pub path: PathOptions,
    /// See [`CrowdOptions::speed_window`].
    pub speed_window: f64,
    /// See [`CrowdOptions::cut_off`].
    pub cut_off: Option<f64>,
    /// The number of nodes in the star graph.
    pub nodes: usize,
    pub node_layout: NodeLayout,
    /// The seed of the intervals and of the star graph's nodes.
    pub seed: u64,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            path: PathOptions::default(),
            speed_window: CrowdOptions::SPEED_WINDOW,
            cut_off: None,
            nodes: 60,
            node_layout: NodeLayout::Centres,
            seed: 1,
        }
    }
}

impl CompareOptions {
    /// Returns the options if each is in its range.
    pub fn checked(self) -> Result<Self> {
        self.path.checked()?;
        CrowdOptions::checked(self.path.step, Some(self.speed_window), self.cut_off)?;
        in_range("<<nodes>>", self.nodes, 2..=1000)?;
        Ok(self)
    }

    pub(crate) fn crowd(&self) -> CrowdOptions {
        CrowdOptions {
            step: self.path.step,
            speed_window: self.speed_window,
            cut_off: self.cut_off,
        }
    }
}
