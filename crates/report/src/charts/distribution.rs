//! Every set's histogram of one quantity.

use flaneur_base::Vec2;
use flaneur_metrics::{Evaluation, Histogram, Quantity};
use maud::html;

use super::legend::{chart_of_sets, colour};
use crate::axes::Axes;
use crate::{Exhibit, Figure};

/// Draws the histograms of the quantity at this index in [`Quantity::SCALARS`].
pub(crate) fn distribution(
    exhibit: &Exhibit,
    evaluation: &Evaluation,
    quantity_index: usize,
) -> Figure {
    let quantity = Quantity::SCALARS[quantity_index];
    let histograms: Vec<_> =
        evaluation.profiles.iter().map(|profile| &profile.histograms[quantity_index]).collect();
    let reference = histograms[0];
    let [low, high] = [reference.low, reference.high].map(|end| end * quantity.unit().factor);
    let label = match quantity {
        Quantity::Turning => "turn in one step, degrees to the left".into(),
        Quantity::Spacing => "distance to the nearest other, m".into(),
        _ => format!("{},{}", quantity.name(), quantity.unit().suffix),
    };
    let tallest =
        histograms.iter().flat_map(|histogram| &histogram.shares).copied().fold(0.0, f64::max);
    // Shares are drawn in percent, and the axis ends 5% above the tallest bar.
    let axes = Axes::chart((low, high), (0.0, 105.0 * tallest), [&label, "share, %"]);
    let outline = |histogram: &Histogram| {
        let x_of = |edge: usize| low + (high - low) * edge as f64 / histogram.shares.len() as f64;
        let bars = histogram.shares.iter().enumerate();
        let tops = bars.flat_map(|(bin, share)| {
            [bin, bin + 1].map(|edge| Vec2::new(x_of(edge), 100.0 * share))
        });
        axes.path([Vec2::new(low, 0.0)].into_iter().chain(tops).chain([Vec2::new(high, 0.0)]), 0.0)
    };
    // The reference is filled, and the other sets are outlines.
    let content = html! {
        path.fill.(colour(0)) opacity="0.4" d=(outline(reference)) {}
        @for (set, histogram) in histograms.iter().enumerate().skip(1) { path.stroke.(colour(set)) stroke-width="2" d=(outline(histogram)) {} }
    };
    let name = format!("distribution-{}", quantity.name());
    chart_of_sets(exhibit, name, quantity.title(), &axes, content)
}
