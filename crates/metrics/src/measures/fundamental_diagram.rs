//! The difference in speed between two sets at equal density.

use crate::compare::bootstrap::{BlockSums, block_of};
use crate::compare::measure::{Definition, Measure, Quantity, Reason};
use crate::compare::method::MeasureMethod;
use crate::compare::observations::Blocks;
use crate::compare::pair::SetPair;
use crate::compare::score::MeasureScore;
use crate::crowd::Diagram;
use crate::statistics::checked_divide;

pub(crate) struct DiagramDistance;

impl MeasureMethod for DiagramDistance {
    fn scores(&self, pair: &SetPair) -> Vec<MeasureScore> {
        let meaning = "The difference in speed at equal density.";
        let measure = Measure::Distance(Definition {
            unit: Quantity::Speed.unit(),
            if_missing: "no shared density",
            tolerance: 0.01,
            reason: Some(Reason::Score("At equal density, speeds differ by")),
            ..Definition::new("fundamental_diagram", "Fundamental diagram", meaning)
        });
        let sums = [pair.reference, pair.other].map(|set| speeds_by_density(&set.crowd.diagram));
        vec![pair.score(measure, Blocks::Independent, sums.each_ref(), speed_difference)]
    }
}

/// Returns two columns for each bin of density: the sum of the speeds, and their count.
fn speeds_by_density(diagram: &Diagram) -> BlockSums {
    let mut sums = BlockSums::new(diagram.points.len(), 0);
    for (rank, point) in diagram.points.iter().enumerate() {
        let (bin, block) = (point.bin(), block_of(rank, diagram.points.len()));
        let (speed_column, count_column) = (2 * bin, 2 * bin + 1);
        if sums.columns.len() <= count_column {
            sums.columns.resize(count_column + 1, Default::default());
        }
        sums.columns[speed_column][block] += f64::from(point.speed);
        sums.columns[count_column][block] += 1.0;
    }
    sums
}

/// Averages the difference in speed over the bins. Each set has a share of its points in a bin, and
/// the smaller share is the bin's weight.
fn speed_difference(a: &[f64], b: &[f64]) -> Option<f64> {
    let [bins_a, bins_b] = [a, b].map(|totals| totals.as_chunks::<2>().0);
    let [points_a, points_b] =
        [bins_a, bins_b].map(|bins| bins.iter().map(|[_, count]| count).sum::<f64>());
    let (mut weighted_sum, mut weights) = (0.0, 0.0);
    for (&[sum_a, count_a], &[sum_b, count_b]) in bins_a.iter().zip(bins_b) {
        if let Some((speed_a, speed_b)) =
            checked_divide(sum_a, count_a).zip(checked_divide(sum_b, count_b))
        {
            let weight = f64::min(count_a / points_a, count_b / points_b);
            weighted_sum += weight * (speed_a - speed_b).abs();
            weights += weight;
        }
    }
    checked_divide(weighted_sum, weights)
}
