//! The features that describe a layout to the surrogate, which predicts its costs. The first
//! features are from the paper: section 9 of the supplement to Feng et al. (2016). Four more
//! follow.
//!
//! A *stretch* is a path from one junction to the next. A *stop* is a junction or a plot's door.

use flaneur_base::Rng;
use rand::{RngExt, SeedableRng};

use super::estimate::estimate;
use super::network::Network;
use crate::brief::Brief;
use crate::graph::Layout;

/// How many features are not from the paper. They come last: the area, and the three estimates.
pub(super) const ADDED_FEATURES: usize = 4;
/// Routes are measured from this many random junctions.
const ROUTE_STARTS: usize = 10;
/// A junction's valence is the number of stretches that meet there. The histogram has this many
/// bars, and the last one also takes all higher valences.
const VALENCES: usize = 5;
/// Each of these quantities gives four features: see [`summarize`].
const SUMMARIZED: [&str; 8] = [
    "edge_length",
    "edge_width",
    "site_area",
    "edge_valence",
    "travel_distance",
    "travel_convenience",
    "betweenness",
    "closeness",
];

/// The way from a junction to the nearest plot of one type.
struct NearestPlot {
    walked: f64,
    straight: f64,
}

/// Returns the features of a layout, each with its name.
pub fn features(layout: &Layout, brief: &Brief) -> Vec<(String, f64)> {
    let summaries = SUMMARIZED.iter().flat_map(|name| {
        ["max", "min", "mean", "sd"].map(|statistic| format!("{name}_{statistic}"))
    });
    let valences = (1..=VALENCES)
        .map(|valence| format!("node_valence_{valence}"))
        .chain(["node_valence_mean".into()]);
    let plot_types =
        brief.plot_types.iter().map(|plot_type| format!("share_of_{}", plot_type.name));
    let rest = [
        "path_area_ratio",
        "agent_density",
        "area",
        "estimated_mobility",
        "estimated_accessibility",
        "estimated_coziness",
    ];
    summaries
        .chain(valences)
        .chain(plot_types)
        .chain(rest.map(String::from))
        .zip(feature_values(layout, brief))
        .collect()
}

/// Returns the estimated costs of the crowd, which are the last three features.
pub(super) fn estimated_costs(features: &[f64]) -> [f64; 3] {
    *features.last_chunk().expect("the features end with the estimates")
}

/// Returns the features without their names, in the order of [`features`]. In the names, "node"
/// means a junction and "edge" means a stretch.
pub(super) fn feature_values(layout: &Layout, brief: &Brief) -> Vec<f64> {
    let network = Network::new(layout);
    let junction_count = network.junctions;
    let mut valences = vec![0; network.junctions];
    network.ends.iter().flatten().for_each(|&junction| valences[junction] += 1);

    // The seed is fixed, so that a layout always has the same features.
    let mut rng = Rng::seed_from_u64(1);
    let route_to_nearest = |(start, plot_type): (usize, usize)| {
        let doors = layout
            .plots
            .iter()
            .zip(&network.places)
            .filter(|(plot, _)| plot.plot_type == Some(plot_type));
        let routes = doors.map(|(_, &door)| NearestPlot {
            walked: network.distance(start, door),
            straight: network.stops[start].distance(network.stops[door]),
        });
        routes.min_by(|a, b| a.walked.total_cmp(&b.walked))
    };
    let starts = [(); ROUTE_STARTS].map(|()| rng.random_range(0..junction_count));
    let routes = Vec::from_iter(
        starts
            .into_iter()
            .flat_map(|start| (0..brief.plot_types.len()).map(move |plot_type| (start, plot_type)))
            .filter_map(route_to_nearest),
    );
    // This counts, for each stop, the shortest ways between junctions that pass through it.
    let mut betweenness = vec![0.0; network.stops.len()];
    for (from, to) in (0..junction_count).flat_map(|from| (0..from).map(move |to| (from, to))) {
        network.walk(from, to, |_, stop| betweenness[stop] += f64::from(stop != to));
    }
    let closeness = |from: usize| {
        (0..junction_count)
            .filter(|&to| to != from)
            .map(|to| 1.0 / network.distance(from, to))
            .sum::<f64>()
    };

    let plots = || layout.plots.iter().filter(|plot| plot.plot_type.is_some());
    let mut values = [
        summarize(network.lengths.iter().copied()),
        summarize(network.stretches.iter().map(|stretch| stretch.width)),
        summarize(plots().map(|plot| plot.area())),
        summarize(network.ends.iter().map(|&[a, b]| (valences[a] + valences[b] - 2) as f64)),
        summarize(routes.iter().map(|route| route.walked)),
        summarize(routes.iter().map(|route| route.straight / route.walked)),
        summarize(betweenness[..junction_count].iter().copied()),
        summarize((0..junction_count).map(closeness)),
    ]
    .concat();
    values.extend((1..=VALENCES).map(|bar| {
        valences.iter().filter(|&&valence| valence.min(VALENCES) == bar).count() as f64
            / junction_count as f64
    }));
    values.push(valences.iter().sum::<usize>() as f64 / junction_count as f64);
    let plot_count = plots().count().max(1) as f64;
    let counts_by_type = layout.plot_counts(brief.plot_types.len());
    values.extend(counts_by_type.into_iter().map(|count| count as f64 / plot_count));
    let path_areas = network
        .stretches
        .iter()
        .zip(&network.lengths)
        .map(|(stretch, length)| stretch.width * length);
    values.extend([
        path_areas.sum::<f64>() / layout.area(),
        brief.shoppers as f64 / brief.duration,
        layout.area(),
    ]);
    values.extend(estimate(layout, brief, &network));
    values
}

/// Returns the maximum, the minimum, the mean and the standard deviation. All are 0 if there are no
/// values.
fn summarize(values: impl Iterator<Item = f64>) -> [f64; 4] {
    let (mut most, mut least) = (f64::MIN, f64::MAX);
    let (mut count, mut sum, mut squares) = (0.0_f64, 0.0_f64, 0.0_f64);
    for value in values {
        most = most.max(value);
        least = least.min(value);
        count += 1.0;
        sum += value;
        squares += value * value;
    }
    let mean = sum / count;
    if count == 0.0 {
        [0.0; 4]
    } else {
        [most, least, mean, (squares / count - mean * mean).max(0.0).sqrt()]
    }
}
