//! What a layout costs: by simulating shoppers, or by the surrogate.

mod choices;
mod estimate;
mod features;
mod needs;
mod network;
mod shoppers;
mod surrogate;
mod trial;

use flaneur_base::Vec2;
use serde::Serialize;

pub(crate) use choices::Choices;
pub use features::features;
pub use needs::Habits;
pub use shoppers::simulate;
pub use surrogate::{Sample, Surrogate};
pub use trial::{Trial, Use};
pub(crate) use trial::{rank_correlation, varied};

use crate::{Brief, Layout};

/// The paper's divisor for both counts of sites.
const SITES_NORM: f64 = 100.0;
/// The deviation of the Gaussian of coziness, as a share of the ideal density.
const COZY_WIDTH: f64 = 0.5;
/// The least share of their pace that people keep.
const CRAWL: f64 = 0.1;
/// Density on a path is taken over about so many metres of it.
const PIECE: f64 = 4.0;
/// People keep so many metres from each wall.
const BERTH: f64 = 0.3;

/// In the order of [`Costs::NAMES`]. Each is from 0 to 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, serde::Deserialize)]
pub struct Costs(pub [f64; 6]);

impl Costs {
    pub const NAMES: [&str; 6] =
        ["mobility", "accessibility", "coziness", "site-count", "type-counts", "site-ratio"];

    /// Adds the three priors to the three costs of the crowd.
    pub fn new(
        [mobility, accessibility, coziness]: [f64; 3],
        layout: &Layout,
        brief: &Brief,
    ) -> Self {
        let counts = layout.counts(brief.sorts.len());
        let total = counts.iter().sum::<usize>().abs_diff(brief.wishes.iter().sum());
        let each = counts
            .iter()
            .zip(&brief.wishes)
            .map(|(own, wished)| own.abs_diff(*wished))
            .sum::<usize>();
        let [total, each] = [total, each].map(|own| (own as f64 / SITES_NORM).min(1.0));
        Self([
            mobility,
            accessibility,
            coziness,
            total,
            each,
            (layout.site_ratio() - brief.site_ratio).abs(),
        ])
    }

    pub fn of_crowd(&self) -> [f64; 3] {
        [self.0[0], self.0[1], self.0[2]]
    }

    pub fn total(&self, brief: &Brief) -> f64 {
        self.0.iter().zip(brief.weights.0).map(|(cost, weight)| cost * weight).sum()
    }
}

/// The means of one or more runs.
#[derive(Debug, Clone, Default)]
pub struct Score {
    pub costs: Costs,
    /// The total cost of each run.
    pub totals: Vec<f64>,
    /// The metres that are walked to meet a need.
    pub walk: f64,
    /// The share of needs that found no site.
    pub unmet: f64,
    pub sites: Vec<SiteScore>,
    pub pieces: Vec<Piece>,
}

impl Score {
    /// The mean width of the paths: by their length, and by the time that people walk on them.
    pub fn widths(&self) -> [f64; 2] {
        let mean = |weight: &dyn Fn(&Piece) -> f64| {
            self.pieces.iter().map(|own| own.width * weight(own)).sum::<f64>()
                / self.pieces.iter().map(weight).sum::<f64>().max(1e-9)
        };
        [
            mean(&|own| own.points.windows(2).map(|own| own[0].distance(own[1])).sum()),
            mean(&|own| own.people),
        ]
    }
}

#[derive(Debug, Clone, Copy, Default, Serialize)]
pub struct SiteScore {
    pub visits_per_hour: f64,
    /// Over all of the time.
    pub density: f64,
    /// From here to the next need, if anyone had one.
    pub walk: Option<f64>,
    /// The cost to its own visitors, if it had any.
    pub coziness: Option<f64>,
}

/// A bit of path.
#[derive(Debug, Clone, Default)]
pub struct Piece {
    pub points: Vec<Vec2>,
    pub width: f64,
    pub people: f64,
    pub density: f64,
    /// The cost to those who walk here.
    pub mobility: f64,
}

/// The share of their pace that people keep, after Weidmann (1993).
fn speed_share(density: f64) -> f64 {
    (1.0 - (-1.913 * (1.0 / density - 1.0 / 5.4)).exp()).max(CRAWL)
}
