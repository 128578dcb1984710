//! The results of simulating a layout.

use flaneur_base::Vec2;
use serde::Serialize;

use super::costs::Costs;
use crate::graph::Layout;

/// The means over one or more simulations of a layout.
#[derive(Debug, Clone, Default)]
pub struct LayoutScore {
    pub costs: Costs,
    /// The total cost of each run.
    pub totals: Vec<f64>,
    /// The mean walk to meet a need, in metres.
    pub walk: f64,
    /// The share of needs that found no plot.
    pub unmet: f64,
    pub plots: Vec<PlotScore>,
    pub pieces: Vec<PathPiece>,
}

impl LayoutScore {
    /// Returns the mean width of the paths, weighted by their length.
    pub fn path_width(&self) -> f64 {
        self.mean_width(|piece| piece.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum())
    }

    /// Returns the mean width of the paths, weighted by the time that people walk on them.
    pub fn walked_width(&self) -> f64 {
        self.mean_width(|piece| piece.people)
    }

    fn mean_width(&self, weight: impl Fn(&PathPiece) -> f64) -> f64 {
        self.pieces.iter().map(|piece| piece.width * weight(piece)).sum::<f64>()
            / self.pieces.iter().map(weight).sum::<f64>().max(1e-9)
    }
}

/// A layout with its score, under the name that a report shows.
#[derive(Debug, Clone, Copy)]
pub struct ScoredLayout<'a> {
    pub name: &'a str,
    pub layout: &'a Layout,
    pub score: &'a LayoutScore,
}

/// What the simulations measured in one plot.
#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct PlotScore {
    pub visits_per_hour: f64,
    /// The mean over the whole measured time, in people per m².
    pub density: f64,
    /// The mean walk in metres from this plot to the plot of the next need, if anyone made such a
    /// walk.
    pub walk: Option<f64>,
    /// The cost of coziness to the plot's visitors, if it had any.
    pub coziness: Option<f64>,
}

/// What the simulations measured on a few metres of path.
#[derive(Debug, Clone, Default)]
pub struct PathPiece {
    pub points: Vec<Vec2>,
    pub width: f64,
    /// The mean number of people on it.
    pub people: f64,
    pub density: f64,
    /// The cost of mobility to those who walk here.
    pub mobility: f64,
}
