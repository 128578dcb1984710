//! Estimates the three costs of the crowd from steady flows, without simulating any shopper.
//!
//! A *place* is a plot or an entrance. The plots come first in the list of places.

use super::choices::Choices;
use super::crowding::{COZY_WIDTH, speed_share, walkable_width};
use super::network::Network;
use crate::brief::Brief;
use crate::graph::Layout;

/// How often the visits are passed on from plot to plot, to approach the steady flows.
const ROUNDS: usize = 3;

/// Estimates the costs of mobility, accessibility and coziness, in that order. Mobility is the
/// share of speed that crowds take away. The cost of accessibility grows with the walk to a plot.
/// The cost of coziness grows as a plot gets too full or too empty. An errand is one walk to a plot
/// and the stay there.
pub(super) fn estimate(layout: &Layout, brief: &Brief, network: &Network) -> [f64; 3] {
    let choices = Choices::new(layout, brief);
    let plot_count = layout.plots.len();
    let places = &network.places;
    let chances = choices.chances(layout, brief, network);
    let shares = choices.shares(brief);
    let demand = Vec::from_iter(
        layout.plots.iter().map(|plot| plot.plot_type.map_or(0.0, |plot_type| shares[plot_type])),
    );
    let has_plots = |&plot_type: &usize| !choices.plots[plot_type].is_empty();
    let present_types = || (0..brief.plot_types.len()).filter(has_plots);
    // The share of errands that find a plot.
    let met_share: f64 = present_types().map(|plot_type| shares[plot_type]).sum();
    if met_share <= 0.0 {
        return [0.0, 1.0, 0.0];
    }
    let weighted_stay: f64 =
        present_types().map(|plot_type| shares[plot_type] * brief.plot_types[plot_type].stay).sum();
    let diagonal = layout.diagonal();
    let entrance_count = places.len() - plot_count;
    // This share of errands are the first of their visit, and the same share are the last.
    let (first_share, pace) = (1.0 / brief.habits.errands, brief.habits.pace);

    // The share of errands that start at each place, and the share that end in each plot.
    let mut starts = vec![1.0 / places.len() as f64; places.len()];
    let mut visits = vec![0.0; plot_count];
    for _ in 0..ROUNDS {
        visits.fill(0.0);
        for (row, start) in chances.chunks_exact(plot_count).zip(&starts) {
            visits.iter_mut().zip(row).for_each(|(sum, &chance)| *sum += start * f64::from(chance));
        }
        visits.iter_mut().zip(&demand).for_each(|(visits, demand)| *visits *= demand / met_share);
        starts = visits
            .iter()
            .map(|visits| (1.0 - first_share) * visits)
            .chain(std::iter::repeat_n(first_share / entrance_count as f64, entrance_count))
            .collect();
    }

    // Each flow of errands is sent along its shortest way, and is added to the flow of each link on
    // that way.
    let mut flows = vec![0.0; network.links.len()];
    let mut relative_walk = 0.0;
    let mut metres_per_errand = 0.0;
    let mut send = |from: usize, to: usize, share: f64| {
        metres_per_errand += share * network.distance(places[from], places[to]);
        network.walk(places[from], places[to], |link, _| flows[link] += share);
    };
    for (from, row) in chances.chunks_exact(plot_count).enumerate() {
        let distance_to = |to: usize| network.distance(places[from], places[to]);
        for to in 0..plot_count {
            let share = starts[from] * f64::from(row[to]) * demand[to] / met_share;
            relative_walk += share * (distance_to(to) / diagonal).min(1.0);
            // Very small flows are not sent, to save time.
            if share * (plot_count * plot_count) as f64 > 0.1 {
                send(from, to, share);
            }
        }
        let exit =
            (plot_count..places.len()).min_by(|&a, &b| distance_to(a).total_cmp(&distance_to(b)));
        // After the last errand of a visit, the shopper walks from the plot to the nearest exit.
        if from < plot_count
            && let Some(exit) = exit
        {
            send(from, exit, first_share * visits[from]);
        }
    }

    // Little's law gives the number of errands per second.
    let errands_per_second =
        brief.shoppers as f64 / (weighted_stay / met_share + metres_per_errand / pace);
    let mut lost_metres = 0.0;
    for (link, flow) in network.links.iter().zip(&flows) {
        let (_, area) = network.pieces(link.stretch);
        let density_of_others = errands_per_second * flow
            / pace
            / walkable_width(network.stretches[link.stretch].width);
        // Density is measured on a piece of path of this `area`. The walker counts as one person
        // there, and the number of other people has a Poisson distribution.
        let [mean, deviation] = [density_of_others + 1.0 / area, (density_of_others / area).sqrt()];
        // The speed is averaged over one deviation below and one above the mean density.
        let [sparse, dense] =
            [-1.0, 1.0].map(|sign| speed_share((mean + sign * deviation).max(1.0 / area)));
        lost_metres += flow * link.length * (1.0 - 0.5 * (sparse + dense));
    }
    let (mut presence, mut discomfort) = (0.0, 0.0);
    for (plot, visits) in layout.plots.iter().zip(&visits) {
        let is_visited = *visits > 0.0;
        let Some(type_index) = plot.plot_type.filter(|_| is_visited) else { continue };
        let plot_type = &brief.plot_types[type_index];
        let people = errands_per_second * visits * plot_type.stay;
        let ideal_people = plot_type.ideal_density * plot.area();
        // The number of visitors varies as in a Poisson distribution, which widens the Gaussian of
        // coziness and lowers its peak.
        let variance = COZY_WIDTH * COZY_WIDTH + people / (ideal_people * ideal_people);
        let relative_excess = (people + 1.0) / ideal_people - 1.0;
        presence += people;
        let peak_comfort = COZY_WIDTH / variance.sqrt();
        let comfort = peak_comfort * (-0.5 * relative_excess * relative_excess / variance).exp();
        discomfort += people * (1.0 - comfort);
    }
    let mobility = lost_metres / metres_per_errand.max(1e-9);
    // An errand that finds no plot has the greatest cost, which is 1.
    let accessibility = met_share * relative_walk + 1.0 - met_share;
    [mobility, accessibility, discomfort / presence]
}
