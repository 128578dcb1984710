//! Completes a brief with what depends on the layout.

use flaneur_base::{Error, Result};

use crate::brief::{Brief, MOST_PLOTS, PlotType};
use crate::graph::Layout;
use crate::judge::mean_habits;

/// A bare layout has only a boundary, and perhaps entrances. The least areas of all wished plots
/// may add up to at most this share of its area.
const MOST_FILLED_SHARE: f64 = 0.7;

impl Brief {
    /// Fills in the wishes, the number of shoppers and the habits. The wishes say how many plots of
    /// each type are wanted. If the brief has no wishes, the layout's stored wishes are used. If
    /// the layout has none either, its plots are counted. For a bare layout, the wishes are then as
    /// many plots as fit.
    pub fn completed_for(mut self, layout: &Layout) -> Result<Self> {
        let area = layout.area();
        if self.shoppers == 0 {
            let tens_of_shoppers = (self.crowd * area / 10.0).round() as usize;
            self.shoppers = (tens_of_shoppers * 10).clamp(10, Self::MOST_SHOPPERS);
        }
        if self.wishes.is_empty() {
            self.wishes = match &layout.wishes[..] {
                [] if layout.is_bare() => self.usual_wishes(area),
                [] => layout.plot_counts(self.plot_types.len()),
                stored => stored.to_vec(),
            };
        }
        let least_area: f64 = self
            .plot_types
            .iter()
            .zip(&self.wishes)
            .map(|(plot_type, &count)| plot_type.least_area * count as f64)
            .sum();
        let (cause, remedy) = match self.wishes.iter().sum::<usize>() {
            total if total > MOST_PLOTS => (
                format!("{total} sites are wished for, and the limit is {MOST_PLOTS}"),
                "wish for fewer, or raise `site-area`",
            ),
            _ if layout.is_bare() && least_area > MOST_FILLED_SHARE * area => (
                format!(
                    "the wished sites take at least {least_area:.0} m², and the boundary has {area:.0}"
                ),
                "check its unit, or wish for fewer",
            ),
            _ if self.open_plot_types().next().is_none() => {
                ("no site is wished for that meets a need".into(), "add [wishes], as in shop = 8")
            }
            _ => return Ok(Self { habits: mean_habits(&self), ..self }),
        };
        Err(Error::new(cause, remedy))
    }

    /// Returns how many plots of each type fit into an area. The plots are divided among the types
    /// by their shares. Each type that has a share gets at least one.
    fn usual_wishes(&self, area: f64) -> Vec<usize> {
        // The total stays well below the limit, since rounding can add plots.
        let total = (area * self.plot_share / self.plot_area).min(0.8 * MOST_PLOTS as f64);
        let share_sum: f64 = self.plot_types.iter().map(|plot_type| plot_type.share).sum();
        let count = |plot_type: &PlotType| {
            let least = if plot_type.share > 0.0 { 1.0 } else { 0.0 };
            (total * plot_type.share / share_sum).round().max(least)
        };
        self.plot_types.iter().map(|plot_type| count(plot_type) as usize).collect()
    }
}
