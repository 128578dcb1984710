//! Scores a layout by simulating its shoppers.

use flaneur_base::Vec2;
use rayon::prelude::*;

use super::costs::Costs;
use super::prepared::PreparedLayout;
use super::score::{LayoutScore, PathPiece, PlotScore};
use super::shoppers::ShopperSimulation;
use super::sums::{CrowdSums, PieceSums};
use crate::brief::Brief;
use crate::graph::Layout;

/// Simulates a layout once for each seed, and takes the means. There must be at least one seed.
pub fn simulate(layout: &Layout, brief: &Brief, seeds: &[u64]) -> LayoutScore {
    let prepared = PreparedLayout::new(layout, brief);
    let runs: Vec<_> =
        seeds.par_iter().map(|&seed| ShopperSimulation::new(&prepared, seed).run()).collect();
    let totals =
        runs.iter().map(|sums| Costs::new(sums.costs(), layout, brief).total(brief)).collect();
    let sums = runs.into_iter().reduce(CrowdSums::plus).unwrap_or_default();
    LayoutScore {
        costs: Costs::new(sums.costs(), layout, brief),
        totals,
        walk: sums.metres / (sums.needs - sums.unmet).max(1.0),
        unmet: sums.unmet / sums.needs.max(1.0),
        plots: plot_scores(layout, &sums),
        pieces: path_pieces(&prepared, &sums),
    }
}

/// Turns the sums of each plot into rates and means.
fn plot_scores(layout: &Layout, sums: &CrowdSums) -> Vec<PlotScore> {
    let plots = layout.plots.iter().zip(&sums.plots);
    plots
        .map(|(plot, measured)| PlotScore {
            visits_per_hour: 3600.0 * measured.visits / sums.seconds,
            density: measured.presence / sums.seconds / plot.area(),
            walk: (measured.trips > 0.0).then(|| measured.metres / measured.trips),
            coziness: (measured.presence > 0.0).then(|| measured.discomfort / measured.presence),
        })
        .collect()
}

/// Turns the sums of each piece of path into means, and adds its line on the map.
fn path_pieces(prepared: &PreparedLayout, sums: &CrowdSums) -> Vec<PathPiece> {
    let PreparedLayout { layout, network, .. } = prepared;
    let mut pieces = Vec::with_capacity(sums.pieces.len());
    for (index, stretch) in network.stretches.iter().enumerate() {
        let points = Vec::from_iter(stretch.nodes.iter().map(|&node| layout.nodes[node].position));
        let (count, area) = network.pieces(index);
        let piece_length = network.lengths[index] / count as f64;
        for piece in 0..count {
            // The sums list the pieces in this same order, stretch by stretch.
            let PieceSums { presence, lost } = sums.pieces[pieces.len()];
            pieces.push(PathPiece {
                points: part_of_line(&points, piece as f64 * piece_length, piece_length),
                width: stretch.width,
                people: presence / sums.seconds,
                density: presence / sums.seconds / area,
                mobility: lost / presence.max(1.0),
            });
        }
    }
    pieces
}

/// Returns the part of a line that begins `start` metres along it, and is `length` metres long.
fn part_of_line(points: &[Vec2], mut start: f64, length: f64) -> Vec<Vec2> {
    let mut part = Vec::new();
    for pair in points.windows(2) {
        let side_length = pair[0].distance(pair[1]);
        if start < side_length && start + length > 0.0 {
            if part.is_empty() {
                part.push(pair[0].move_towards(pair[1], start.max(0.0)));
            }
            part.push(pair[0].move_towards(pair[1], start + length));
        }
        // This makes `start` count from the next point.
        start -= side_length;
    }
    part
}
