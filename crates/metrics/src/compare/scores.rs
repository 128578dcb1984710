//! Every score of one set against the reference.

use super::bootstrap::{Bootstrap, Interval, Tallies};
use super::distribution::{jensen_shannon, kl, total_variation, wasserstein};
use super::evidence::Evidence;
use super::occupancy::{cell_size, sliced};
use super::replay::Replay;
use super::star::similarity;
use super::{Measure, Quantity, Score};
use crate::{Grid, ratio};

pub(super) fn mean_of(tally: &[f64]) -> Option<f64> {
    ratio(tally[0], tally[1])
}

pub(super) fn of_replay(replay: &Replay, bootstrap: Bootstrap) -> Vec<Score> {
    let (misses, halves) = (replay.misses(), replay.misses_of_look_alikes());
    let score = |(i, measure): (usize, Measure)| Score {
        measure,
        estimate: bootstrap.of_one(&misses[i], mean_of),
        halves: halves.as_ref().and_then(|own| bootstrap.of_one(&own[i], mean_of)),
    };
    [Measure::PathError, Measure::FinalError, Measure::TravelError]
        .into_iter()
        .enumerate()
        .map(score)
        .collect()
}

pub(super) fn of_sets([real, other]: [&Evidence; 2], grid: &Grid, paired: Bootstrap) -> Vec<Score> {
    let apart = Bootstrap { is_paired: false, ..paired };
    let mut all = Vec::new();
    let pairs = real.distributions.iter().zip(&other.distributions);
    for (quantity, (a, b)) in Quantity::SCALARS.into_iter().zip(pairs) {
        let on_grid = |p: &[f64], q: &[f64]| a.fine_wasserstein(p, q);
        let mut moved = score(Measure::Wasserstein(quantity), paired, [&a.fine, &b.fine], on_grid);
        moved.estimate =
            moved.estimate.zip(wasserstein(&a.sorted, &b.sorted)).map(|(rough, value)| {
                let shifted = |end: Option<f64>| Some((end? + value - rough.value).max(0.0));
                Interval { value, low: shifted(rough.low), high: shifted(rough.high) }
            });
        all.push(moved);
        all.extend(divergences(quantity, paired, [&a.binned, &b.binned]));
    }
    let (cells, [a, b]) = real.occupancy.aligned(&other.occupancy);
    all.push(score(
        Measure::Wasserstein(Quantity::Occupancy),
        paired,
        [&a, &b],
        sliced(&cells, cell_size(grid)),
    ));
    all.extend(divergences(Quantity::Occupancy, paired, [&a, &b]));

    let (edges, [a, b]) = real.transitions.aligned(&other.transitions);
    all.push(score(Measure::StarGraph, paired, [&a, &b], |a, b| similarity(&edges, a, b)));
    all.push(score(Measure::Diagram, apart, [&real.diagram, &other.diagram], speed_gap));
    let (_, [a, b]) = real.trips.aligned(&other.trips);
    all.push(score(Measure::Origins, apart, [&a, &b], total_variation));

    for ((measure, a, is_sampled), (_, b, _)) in real.means.iter().zip(&other.means) {
        let bootstrap = if *is_sampled { paired } else { apart };
        let more = |a: &[f64], b: &[f64]| Some(mean_of(b)? - mean_of(a)?);
        let mut own = score(measure.clone(), bootstrap, [a, b], |a, b| Some(more(a, b)?.abs()));
        // Fewer faults than the reference has are no fault.
        if matches!(measure, Measure::Contact | Measure::ThroughWalls) {
            own.estimate =
                score(measure.clone(), bootstrap, [a, b], |a, b| Some(more(a, b)?.max(0.0)))
                    .estimate;
        }
        all.push(own);
    }
    all
}

fn divergences(quantity: Quantity, bootstrap: Bootstrap, both: [&Tallies; 2]) -> [Score; 2] {
    [
        score(Measure::Kl(quantity), bootstrap, both, kl),
        score(Measure::JensenShannon(quantity), bootstrap, both, jensen_shannon),
    ]
}

fn score(
    measure: Measure,
    bootstrap: Bootstrap,
    both: [&Tallies; 2],
    distance: impl Fn(&[f64], &[f64]) -> Option<f64> + Sync,
) -> Score {
    let most = match measure {
        Measure::StarGraph | Measure::JensenShannon(_) | Measure::Origins => 1.0,
        Measure::Contact | Measure::ThroughWalls => 1.0,
        _ => f64::INFINITY,
    };
    let possible = |end: Option<f64>| Some(end?.clamp(0.0, most));
    let estimate = bootstrap.of_two(both, &distance);
    Score {
        measure,
        estimate: estimate.map(|own| Interval {
            low: possible(own.low),
            high: possible(own.high),
            ..own
        }),
        halves: bootstrap.of_halves(both[0], &distance),
    }
}

/// The mean difference of speed at equal density. A bin counts as much as its emptier side.
fn speed_gap(a: &[f64], b: &[f64]) -> Option<f64> {
    let totals = [a, b].map(|own| own.iter().skip(1).step_by(2).sum::<f64>());
    let (mut sum, mut weights) = (0.0, 0.0);
    for (a, b) in a.chunks(2).zip(b.chunks(2)) {
        if let Some((p, q)) = mean_of(a).zip(mean_of(b)) {
            let weight = f64::min(a[1] / totals[0], b[1] / totals[1]);
            (sum, weights) = (sum + weight * (p - q).abs(), weights + weight);
        }
    }
    ratio(sum, weights)
}
