//! Everything that the measures can read about one set.

use flaneur_base::Vec2;
use flaneur_geometry::Floor;
use flaneur_tracks::{Track, Tracks};
use rayon::prelude::*;

use super::bootstrap::{BlockSums, SparseSums};
use super::distribution::{Distribution, QuantityBins};
use super::measure::{Measure, Quantity};
use super::options::CompareOptions;
use super::sample::{BlockValue, ScoredSpans, SpeedsAndSpacings, blocks_by_time};
use super::star::{Nodes, StarEdge};
use crate::crowd::{CrowdMeasures, Grid};
use crate::path::options::PathOptions;
use crate::path::row::PathMeasures;
use crate::path::series::{Series, Signal};

/// The spans of one set, sampled at a fixed time step. A span is the scored part of a track.
pub(crate) struct ScoredSeries {
    /// The number of people that the blocks were made for.
    pub people: usize,
    pub series: Vec<Series>,
    /// The block of each series. A block is a group of people who are resampled together.
    blocks: Vec<usize>,
    speeds_and_spacings: SpeedsAndSpacings,
}

/// The tolerances, nodes, cells and bins that the reference fixes for all sets.
pub(crate) struct SharedScales {
    pub path: PathOptions,
    pub nodes: Nodes,
    pub grid: Grid,
    bins: QuantityBins,
}

pub(crate) struct Observations<'a> {
    /// The whole tracks, even if only a part of each track is scored.
    pub tracks: &'a Tracks,
    pub floor: &'a Floor,
    pub scales: &'a SharedScales,
    pub movement: ScoredSeries,
    /// The path measures, with one row for each series in `movement`.
    pub paths: Vec<PathMeasures>,
    pub crowd: CrowdMeasures,
    /// The distributions are in the order of [`Quantity::SCALARS`].
    pub distributions: Vec<Distribution>,
    /// The counts of steps along each edge of the star graph.
    pub transitions: SparseSums<StarEdge>,
}

/// What the blocks of a measure's sums hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Blocks {
    /// The scored people. In a replay, a block holds the same people in both sets.
    OfPeople,
    /// Anything else, such as frames, crossings or whole tracks. The sets are resampled separately.
    Independent,
}

/// The sums from which a mean over one set is computed.
pub(crate) struct SetMean {
    pub measure: Measure,
    /// The sum of the values and their count, as [`BlockSums::of_mean`] gives them.
    pub sums: BlockSums,
    pub blocks: Blocks,
}

impl ScoredSeries {
    /// Samples each span every `step` seconds.
    pub fn of(scored: &ScoredSpans, step: f64) -> Self {
        Self {
            people: scored.people,
            series: scored.spans.par_iter().map(|(_, span)| Series::of(span, step)).collect(),
            blocks: scored.spans.iter().map(|&(block, _)| block).collect(),
            speeds_and_spacings: scored.speeds_and_spacings(step),
        }
    }

    /// Returns the positions of each span, with its block.
    pub fn paths(&self) -> impl Iterator<Item = (usize, &[Vec2])> + Clone {
        self.blocks.iter().copied().zip(self.series.iter().map(|series| &series.path[..]))
    }

    /// Returns the value of a quantity for everyone at every step.
    pub fn values(&self, quantity: Quantity) -> Vec<BlockValue> {
        let values_of_all_spans = |signal: Signal| {
            let spans = self.blocks.iter().zip(&self.series);
            let values = spans.flat_map(|(&block, series)| {
                series.values(signal).iter().map(move |&value| (block, value))
            });
            values.collect()
        };
        match quantity {
            Quantity::Speed => self.speeds_and_spacings.speeds.clone(),
            Quantity::Acceleration => values_of_all_spans(Signal::Acceleration),
            Quantity::Turning => values_of_all_spans(Signal::Turning),
            Quantity::Spacing => self.speeds_and_spacings.spacings.clone(),
        }
    }
}

impl SharedScales {
    /// Derives the scales from the movement of the reference.
    pub fn of(reference: &ScoredSeries, grid: Grid, options: &CompareOptions) -> Self {
        let mut positions: Vec<_> =
            reference.series.iter().flat_map(|series| &series.path).copied().collect();
        // The nodes of the star graph need at least one position.
        if positions.is_empty() {
            positions.push(grid.corner.into());
        }
        Self {
            path: options.path.with_tolerance_of(&reference.series),
            nodes: Nodes::new(&positions, options.nodes, options.node_layout, options.seed),
            grid,
            bins: QuantityBins::new(
                reference.speeds_and_spacings.speeds.iter().map(|&(_, speed)| speed),
            ),
        }
    }
}

impl<'a> Observations<'a> {
    /// Collects the measures of one set. It also computes the set's distributions, and counts its
    /// steps on the star graph.
    pub fn new(
        tracks: &'a Tracks,
        floor: &'a Floor,
        movement: ScoredSeries,
        paths: Vec<PathMeasures>,
        crowd: CrowdMeasures,
        scales: &'a SharedScales,
    ) -> Self {
        let distribution = |&quantity: &Quantity| {
            Distribution::new(movement.people, &movement.values(quantity), scales.bins.of(quantity))
        };
        let distributions = Quantity::SCALARS.par_iter().map(distribution).collect();
        let transitions = scales.nodes.transitions(movement.people, movement.paths());
        Self { tracks, floor, scales, movement, paths, crowd, distributions, transitions }
    }

    /// Returns the block of each whole track.
    pub fn track_blocks(&self) -> Vec<usize> {
        blocks_by_time(self.tracks.tracks.iter().map(Track::start))
    }

    /// Averages a quantity over everyone and every step, after mapping each value with `transform`.
    pub fn mean_over_steps(
        &self,
        measure: Measure,
        quantity: Quantity,
        transform: impl Fn(f64) -> f64,
    ) -> SetMean {
        let values = self.movement.values(quantity).into_iter();
        let values = values.map(|(block, value)| (block, transform(value)));
        let sums = BlockSums::of_mean(self.movement.people, values);
        SetMean { measure, sums, blocks: Blocks::OfPeople }
    }

    /// Averages a column of the path measures over the people who have a value in it.
    pub fn mean_over_paths(&self, measure: Measure, column: &str) -> SetMean {
        let rows = self.movement.blocks.iter().zip(&self.paths);
        let values = rows.filter_map(|(&block, row)| Some((block, row.get(column)?)));
        let sums = BlockSums::of_mean(self.movement.people, values);
        SetMean { measure, sums, blocks: Blocks::OfPeople }
    }
}
