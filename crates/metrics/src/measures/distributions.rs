//! Distances between the distributions of speed, acceleration, turning and spacing.

use crate::compare::bootstrap::{BlockSums, Interval};
use crate::compare::distribution::{Distribution, jensen_shannon, kl, wasserstein};
use crate::compare::measure::{Definition, DisplayUnit, Measure, Quantity, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::Blocks;
use crate::compare::pair::SetPair;
use crate::compare::score::MeasureScore;

pub(crate) struct DistributionDistances;

impl MeasureMethod for DistributionDistances {
    fn scores(&self, pair: &SetPair) -> Vec<MeasureScore> {
        let mut scores = Vec::new();
        let distributions = pair.reference.distributions.iter().zip(&pair.other.distributions);
        for (quantity, (reference, other)) in Quantity::SCALARS.into_iter().zip(distributions) {
            scores.push(wasserstein_score(pair, quantity, [reference, other]));
            scores.extend(divergences(pair, quantity.name(), [&reference.binned, &other.binned]));
        }
        scores
    }
}

/// Scores one quantity by the Wasserstein distance. The value is exact. The interval is resampled
/// on a fine grid, and then shifted by the difference between the exact value and the grid's value.
fn wasserstein_score(
    pair: &SetPair,
    quantity: Quantity,
    [reference, other]: [&Distribution; 2],
) -> MeasureScore {
    let measure = Measure::Distance(wasserstein_definition(quantity));
    let on_grid = |a: &[f64], b: &[f64]| reference.fine_wasserstein(a, b);
    let score = pair.score(measure, Blocks::OfPeople, [&reference.fine, &other.fine], on_grid);
    let exact = wasserstein(&reference.sorted, &other.sorted);
    let estimate = score.estimate.zip(exact).map(|(rough, exact)| {
        let shifted = |end: Option<f64>| Some((end? + exact - rough.value).max(0.0));
        Interval { value: exact, low: shifted(rough.low), high: shifted(rough.high) }
    });
    MeasureScore { estimate, ..score }
}

/// Returns the unit, the tolerance and the words for the Wasserstein distance of a quantity.
fn wasserstein_definition(quantity: Quantity) -> Definition {
    let (meaning, lower, higher, values) = match quantity {
        Quantity::Speed => (
            "How far speeds must shift, on average, to match (Wasserstein).",
            "People walk more slowly",
            "People walk faster",
            "Speeds",
        ),
        Quantity::Acceleration => (
            "The same for changes of speed.",
            "People change speed more gently",
            "People change speed more abruptly",
            "Changes of speed",
        ),
        Quantity::Turning => (
            "The same for the angle between two steps.",
            "People turn less from step to step",
            "People turn more from step to step",
            "Turns",
        ),
        Quantity::Spacing => (
            "The same for the distance to the nearest other person.",
            "People keep closer together",
            "People keep further apart",
            "The gaps between people",
        ),
    };
    Definition {
        unit: quantity.unit(),
        tolerance: quantity.tolerance(),
        reason: Some(Reason::Distribution { quantity, lower, higher, values }),
        is_root_cause: quantity == Quantity::Speed,
        ..Definition::new(format!("{}_wasserstein", quantity.name()), quantity.title(), meaning)
    }
}

/// Scores two histograms by the Kullback-Leibler and the Jensen-Shannon divergence.
pub(super) fn divergences(
    pair: &SetPair,
    name: &str,
    counts: [&BlockSums; 2],
) -> [MeasureScore; 2] {
    let meaning = "Grows where values of the reference are lacking.";
    let kl_measure = Measure::Distance(Definition {
        unit: DisplayUnit::named(" nats"),
        tolerance: 0.001,
        ..Definition::new(format!("{name}_kl"), format!("KL of {name}"), meaning)
    });
    let meaning = "0 for equal histograms, and 1 for ones that share nothing.";
    let js_measure = Measure::Distance(Definition {
        unit: DisplayUnit::named(" bits"),
        tolerance: 0.001,
        maximum: 1.0,
        ..Definition::new(format!("{name}_js"), format!("Jensen-Shannon of {name}"), meaning)
    });
    [
        pair.score(kl_measure, Blocks::OfPeople, counts, kl),
        pair.score(js_measure, Blocks::OfPeople, counts, jensen_shannon),
    ]
}
