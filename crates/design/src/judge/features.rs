//! The features of section 9 of the paper's supplement, and then our own.

use flaneur_base::Rng;
use rand::{RngExt, SeedableRng};

use super::estimate::estimate;
use super::network::Network;
use crate::{Brief, Layout};

/// How many are our own: the area, and last the three estimates.
pub(super) const OWN: usize = 4;
/// Routes are taken from so many random junctions.
const STARTS: usize = 10;
/// The last bar of the histogram takes all higher valences too.
const VALENCES: usize = 5;
const SPREADS: [&str; 8] = [
    "edge_length",
    "edge_width",
    "site_area",
    "edge_valence",
    "travel_distance",
    "travel_convenience",
    "betweenness",
    "closeness",
];

/// Each with its name.
pub fn features(layout: &Layout, brief: &Brief) -> Vec<(String, f64)> {
    let spreads = SPREADS
        .iter()
        .flat_map(|name| ["max", "min", "mean", "sd"].map(|own| format!("{name}_{own}")));
    let valences =
        (1..=VALENCES).map(|own| format!("node_valence_{own}")).chain(["node_valence_mean".into()]);
    let sorts = brief.sorts.iter().map(|own| format!("share_of_{}", own.name));
    let rest = [
        "path_area_ratio",
        "agent_density",
        "area",
        "estimated_mobility",
        "estimated_accessibility",
        "estimated_coziness",
    ];
    spreads
        .chain(valences)
        .chain(sorts)
        .chain(rest.map(String::from))
        .zip(values(layout, brief))
        .collect()
}

/// The graph's nodes are the junctions, and its edges the stretches.
pub(super) fn values(layout: &Layout, brief: &Brief) -> Vec<f64> {
    let network = Network::new(layout);
    let (nodes, mut valences) = (network.junctions, vec![0; network.junctions]);
    network.ends.iter().flatten().for_each(|&own| valences[own] += 1);

    let mut rng = Rng::seed_from_u64(1);
    let route = |(start, sort): (usize, usize)| {
        let doors = layout.sites.iter().zip(&network.places).filter(|own| own.0.sort == Some(sort));
        let all = doors.map(|(_, &door)| {
            [network.distance(start, door), network.stops[start].distance(network.stops[door])]
        });
        all.min_by(|a, b| a[0].total_cmp(&b[0]))
    };
    let starts = [(); STARTS].map(|()| rng.random_range(0..nodes));
    let routes = Vec::from_iter(
        starts
            .into_iter()
            .flat_map(|start| (0..brief.sorts.len()).map(move |sort| (start, sort)))
            .filter_map(route),
    );
    let mut passes = vec![0.0; network.stops.len()];
    for (from, to) in (0..nodes).flat_map(|from| (0..from).map(move |to| (from, to))) {
        network.walk(from, to, |_, stop| passes[stop] += f64::from(stop != to));
    }
    let closeness = |from: usize| {
        (0..nodes).filter(|&to| to != from).map(|to| 1.0 / network.distance(from, to)).sum::<f64>()
    };

    let sites = || layout.sites.iter().filter(|own| own.sort.is_some());
    let mut values = [
        spread(network.lengths.iter().copied()),
        spread(network.stretches.iter().map(|own| own.width)),
        spread(sites().map(|own| own.area())),
        spread(network.ends.iter().map(|&[a, b]| (valences[a] + valences[b] - 2) as f64)),
        spread(routes.iter().map(|own| own[0])),
        spread(routes.iter().map(|own| own[1] / own[0])),
        spread(passes[..nodes].iter().copied()),
        spread((0..nodes).map(closeness)),
    ]
    .concat();
    values.extend((1..=VALENCES).map(|bar| {
        valences.iter().filter(|&&own| own.min(VALENCES) == bar).count() as f64 / nodes as f64
    }));
    values.push(valences.iter().sum::<usize>() as f64 / nodes as f64);
    values.extend(
        layout
            .counts(brief.sorts.len())
            .into_iter()
            .map(|own| own as f64 / sites().count().max(1) as f64),
    );
    let paths =
        network.stretches.iter().zip(&network.lengths).map(|(own, length)| own.width * length);
    values.extend([
        paths.sum::<f64>() / layout.area(),
        brief.shoppers as f64 / brief.duration,
        layout.area(),
    ]);
    values.extend(estimate(layout, brief, &network));
    values
}

/// The most, the least, the mean and the standard deviation. All are 0 for no values.
fn spread(values: impl Iterator<Item = f64>) -> [f64; 4] {
    let start = (f64::MIN, f64::MAX, 0.0, 0.0, 0.0);
    let (most, least, count, sum, squares) = values.fold(start, |all, own| {
        (all.0.max(own), all.1.min(own), all.2 + 1.0, all.3 + own, all.4 + own * own)
    });
    let mean: f64 = sum / count;
    if count == 0.0 {
        [0.0; 4]
    } else {
        [most, least, mean, (squares / count - mean * mean).max(0.0).sqrt()]
    }
}
