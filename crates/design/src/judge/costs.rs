//! The costs of a layout, and their total.

use serde::{Deserialize, Serialize};

use crate::brief::Brief;
use crate::graph::Layout;

/// The errors in the total number of plots and in the numbers of each type are divided by this, as
/// in Feng et al. (2016).
const COUNT_SCALE: f64 = 100.0;

/// The six costs of a layout.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Costs {
    /// The costs in the order of [`Costs::NAMES`]. Each is from 0 to 1.
    pub values: [f64; 6],
}

impl Costs {
    pub const NAMES: [&str; 6] =
        ["mobility", "accessibility", "coziness", "site-count", "type-counts", "site-ratio"];

    /// Builds all six costs. The three costs of the crowd are given. The other three say how far
    /// the layout is from the brief's wishes: in its number of plots, in the number of each type,
    /// and in the share of the area that plots take.
    pub fn new(
        [mobility, accessibility, coziness]: [f64; 3],
        layout: &Layout,
        brief: &Brief,
    ) -> Self {
        let counts = layout.plot_counts(brief.plot_types.len());
        let total_count_error = counts.iter().sum::<usize>().abs_diff(brief.wishes.iter().sum());
        let type_count_error = counts
            .iter()
            .zip(&brief.wishes)
            .map(|(count, wished)| count.abs_diff(*wished))
            .sum::<usize>();
        let [total_count_error, type_count_error] = [total_count_error, type_count_error]
            .map(|difference| (difference as f64 / COUNT_SCALE).min(1.0));
        let area_share_error = (layout.plot_share() - brief.plot_share).abs();
        Self {
            values: [
                mobility,
                accessibility,
                coziness,
                total_count_error,
                type_count_error,
                area_share_error,
            ],
        }
    }

    /// Returns the costs of mobility, accessibility and coziness.
    pub fn of_crowd(&self) -> [f64; 3] {
        let [mobility, accessibility, coziness, ..] = self.values;
        [mobility, accessibility, coziness]
    }

    /// Returns the sum of the costs, with the brief's weights.
    pub fn total(&self, brief: &Brief) -> f64 {
        self.values.iter().zip(brief.weights.values).map(|(cost, weight)| cost * weight).sum()
    }
}
