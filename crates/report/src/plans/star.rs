//! The star graph on the floor.

use std::collections::BTreeMap;

use flaneur_metrics::Evaluation;
use maud::html;

use super::floor_plan::{FloorPlan, PlanContent};
use crate::{Exhibit, Figure};

/// The share of all transitions that goes between two nodes, in either direction. The node with the
/// lower index comes first. An edge from a node to itself stands for staying there.
type EdgeShares = BTreeMap<(usize, usize), f64>;

/// Draws the star graph of each set. It shows how people move between a few points of the floor,
/// called nodes. A busier edge is wider, and a node where people stay longer is larger.
pub(crate) fn star_graphs(exhibit: &Exhibit, evaluation: &Evaluation) -> Vec<Figure> {
    let plan = FloorPlan::new(exhibit);
    let nodes = &evaluation.nodes;
    let edges_by_set = Vec::from_iter(evaluation.profiles.iter().map(|profile| {
        let mut edges = EdgeShares::new();
        for transition in &profile.transitions {
            let (from, to) = (transition.from, transition.to);
            *edges.entry((from.min(to), from.max(to))).or_default() += transition.share;
        }
        edges
    }));
    // All sets are drawn to one scale.
    let largest_share = |is_loop: bool| {
        let edges = edges_by_set.iter().flatten().filter(|((from, to), _)| (from == to) == is_loop);
        edges.fold(0.0, |most: f64, (_, &share)| most.max(share))
    };
    let (most_moving, most_staying) = (largest_share(false), largest_share(true));
    let figure_of = |(set, edges): (usize, &EdgeShares)| {
        let graph = html! {
            g.{ "s" (set) } stroke-opacity="0.65" { @for (&(from, to), share) in edges.iter().filter(|((from, to), _)| from != to) {
                path.stroke stroke-width=(format!("{:.2}", 0.2 + 6.0 * share / most_moving)) d=(plan.axes.path([nodes[from], nodes[to]], 0.0)) {}
            } }
            @for (index, place) in nodes.iter().map(|&node| plan.axes.place(node)).enumerate() {
                // The square root makes a node's area grow with its share.
                @let radius = 0.8 + edges.get(&(index, index)).map_or(0.0, |share| 3.5 * (share / most_staying).sqrt());
                circle.fill.ink cx=(format!("{:.1}", place.x)) cy=(format!("{:.1}", place.y)) r=(format!("{radius:.1}")) {}
            }
        };
        plan.figure("star-graph", "Star graph", set, PlanContent::OverWalls(graph))
    };
    edges_by_set.iter().enumerate().map(figure_of).collect()
}
