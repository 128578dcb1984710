//! Where a need takes a shopper: first to a type of plot, and then to one plot of that type.

use super::network::Network;
use crate::brief::Brief;
use crate::graph::Layout;

#[derive(Debug)]
pub(crate) struct Choices {
    /// For each need, the types that meet it, with their chances. A type that is wished for is in
    /// demand even if it has no plot.
    pub plot_types: [Vec<(usize, f64)>; 4],
    /// For each type, its plots.
    pub plots: Vec<Vec<usize>>,
}

impl Choices {
    /// Groups the plots by type, and works out how each need divides among the types.
    pub fn new(layout: &Layout, brief: &Brief) -> Self {
        let mut plots = vec![Vec::new(); brief.plot_types.len()];
        layout
            .plots
            .iter()
            .enumerate()
            .filter_map(|(index, plot)| Some((index, plot.plot_type?)))
            .for_each(|(index, plot_type)| plots[plot_type].push(index));
        let plot_types = std::array::from_fn(|need| {
            let meeting_need = brief
                .plot_types
                .iter()
                .enumerate()
                .filter(|(_, plot_type)| plot_type.need == Some(need));
            let weights = meeting_need.map(|(index, plot_type)| {
                // A type that nobody wished for counts as one wished plot, if the layout has any
                // plot of it.
                let count = match brief.wishes[index] {
                    0 if !plots[index].is_empty() => 1,
                    wished => wished,
                };
                (index, plot_type.draw * count as f64)
            });
            let mut weights = Vec::from_iter(weights.filter(|&(_, weight)| weight > 0.0));
            let sum: f64 = weights.iter().map(|(_, weight)| weight).sum();
            weights.iter_mut().for_each(|(_, weight)| *weight /= sum);
            weights
        });
        Self { plot_types, plots }
    }

    /// Returns a table with a row for each place (a plot or an entrance) and a column for each
    /// plot. An entry is the chance that a shopper there picks that plot among those of its type.
    /// Larger and nearer plots are likelier. Nobody goes straight back into the plot that they
    /// left, unless it is the only plot of its type.
    pub(super) fn chances(&self, layout: &Layout, brief: &Brief, network: &Network) -> Vec<f32> {
        let sizes = Vec::from_iter(layout.plots.iter().map(|plot| plot.area().sqrt() as f32));
        let mut chances = vec![0.0; network.places.len() * sizes.len()];
        for (place, row) in chances.chunks_exact_mut(sizes.len()).enumerate() {
            let distance_to =
                |plot: usize| network.distance(network.places[place], network.places[plot]) as f32;
            for (plots, plot_type) in self.plots.iter().zip(&brief.plot_types) {
                let others =
                    || plots.iter().copied().filter(|&plot| plot != place || plots.len() == 1);
                // Distances count from the nearest plot, so that the weights cannot all round to 0.
                let nearest = others().map(distance_to).fold(f32::INFINITY, f32::min);
                others().for_each(|plot| {
                    let extra_distance = distance_to(plot) - nearest;
                    row[plot] = sizes[plot] * (-extra_distance / plot_type.reach as f32).exp()
                });
                let sum: f32 = others().map(|plot| row[plot]).sum();
                others().for_each(|plot| row[plot] /= sum);
            }
        }
        chances
    }

    /// Returns each type's share of all errands.
    pub fn shares(&self, brief: &Brief) -> Vec<f64> {
        let mut shares = vec![0.0; brief.plot_types.len()];
        for (share, plot_types) in brief.habits.needs.iter().zip(&self.plot_types) {
            plot_types.iter().for_each(|&(plot_type, chance)| shares[plot_type] = share * chance);
        }
        shares
    }
}
