//! Every side's histogram of one quantity.

use flaneur_base::Vec2;
use flaneur_metrics::{Evaluation, Histogram, Quantity};
use maud::html;

use super::{colour, of_all_sides};
use crate::axes::Axes;
use crate::wording::{capitalised, unit_of};
use crate::{Exhibit, Figure};

/// `part` is a place in [`Quantity::SCALARS`].
pub(crate) fn distribution(scene: &Exhibit, evaluation: &Evaluation, part: usize) -> Figure {
    let quantity = Quantity::SCALARS[part];
    let all: Vec<_> = evaluation.profiles.iter().map(|own| &own.histograms[part]).collect();
    let [low, high] = [all[0].low, all[0].high].map(|end| end * unit_of(quantity).factor);
    let label = match quantity {
        Quantity::Turning => "turn in one step, degrees to the left".into(),
        Quantity::Spacing => "distance to the nearest other, m".into(),
        _ => format!("{},{}", quantity.name(), unit_of(quantity).name),
    };
    let tallest = all.iter().flat_map(|own| &own.shares).fold(0.0, |a: f64, &b| a.max(b));
    let axes = Axes::chart((low, high), (0.0, 105.0 * tallest), [&label, "share, %"]);
    let outline = |own: &Histogram| {
        let edge = |bin: usize| low + (high - low) * bin as f64 / own.shares.len() as f64;
        let tops = own
            .shares
            .iter()
            .enumerate()
            .flat_map(|(bin, share)| [bin, bin + 1].map(|i| Vec2::new(edge(i), 100.0 * share)));
        axes.path([Vec2::new(low, 0.0)].into_iter().chain(tops).chain([Vec2::new(high, 0.0)]), 0.0)
    };
    let content = html! {
        path.fill.(colour(0)) opacity="0.4" d=(outline(all[0])) {}
        @for (side, own) in all.iter().enumerate().skip(1) { path.stroke.(colour(side)) stroke-width="2" d=(outline(own)) {} }
    };
    of_all_sides(
        scene,
        format!("distribution-{}", quantity.name()),
        capitalised(quantity.name()),
        &axes,
        content,
    )
}
