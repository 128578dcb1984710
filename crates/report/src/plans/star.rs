//! The star graph on the floor.

use std::collections::BTreeMap;

use flaneur_metrics::Evaluation;
use maud::html;

use super::Plan;
use crate::{Exhibit, Figure};

pub(crate) fn star_graphs(scene: &Exhibit, evaluation: &Evaluation) -> Vec<Figure> {
    let (plan, nodes) = (Plan::new(scene), &evaluation.nodes);
    let both_ways = evaluation.profiles.iter().map(|profile| {
        let mut edges = BTreeMap::<_, f64>::new();
        for own in &profile.transitions {
            *edges.entry((own.from.min(own.to), own.from.max(own.to))).or_default() += own.share;
        }
        edges
    });
    let all: Vec<_> = both_ways.collect();
    // One scale for all sides.
    let [widest, largest] = [false, true].map(|is_loop| {
        let shares = all.iter().flatten().filter(|(edge, _)| (edge.0 == edge.1) == is_loop);
        shares.fold(0.0, |most: f64, own| most.max(*own.1))
    });
    let of_side = |(side, edges): (usize, &BTreeMap<(usize, usize), f64>)| {
        let graph = html! {
            g.{ "s" (side) } stroke-opacity="0.65" { @for (&(from, to), share) in edges.iter().filter(|own| own.0.0 != own.0.1) {
                path.stroke stroke-width=(format!("{:.2}", 0.2 + 6.0 * share / widest)) d=(plan.axes.path([nodes[from], nodes[to]], 0.0)) {}
            } }
            @for (index, place) in nodes.iter().map(|&node| plan.axes.place(node)).enumerate() {
                @let radius = 0.8 + edges.get(&(index, index)).map_or(0.0, |share| 3.5 * (share / largest).sqrt());
                circle.fill.ink cx=(format!("{:.1}", place.x)) cy=(format!("{:.1}", place.y)) r=(format!("{radius:.1}")) {}
            }
        };
        plan.figure("star-graph", "Star graph", side, [html! {}, graph])
    };
    all.iter().enumerate().map(of_side).collect()
}
