//! Refines the shifts from the joins that were made.
//!
//! A camera's *shift* is its clock *offset* and its position *bias*. A *tie* joins two fragments
//! that overlap in time, and a *bridge* joins two across a gap. A *block* is about one second of an
//! overlap.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, median};
use rayon::prelude::*;

use super::difference::Difference;
use super::solve::ByPair;
use crate::alignment::{Alignment, FIRST_DISAGREEMENT, LEAST_DISAGREEMENT, Shift};
use crate::bridge::Bridge;
use crate::filter::Miss;
use crate::fragment::{Fragment, MEDIAN_SQUARE};
use crate::fuse::FusedPiece;
use crate::gap_model::GapModel;
use crate::overlap::blocks;

/// The errors in one person's blocks are not independent. So all blocks of a pair of fragments
/// together weigh at most as much as this many blocks.
const MOST_BLOCKS: f64 = 2.0;
/// If no shift changes by this many seconds or metres, the fragments need not be joined again.
const SETTLED: f64 = 0.02;

impl Alignment {
    /// Fits the shifts to the joins, and applies them to `fragments`. It also updates the standard
    /// errors and the disagreements. Returns whether any shift changed much.
    pub fn refine(
        &mut self,
        fragments: &mut [Fragment],
        pieces: &[FusedPiece],
        bridges: &[Bridge],
        gap_model: &GapModel,
    ) -> bool {
        let ties = pieces.par_iter().flat_map_iter(|piece| &piece.ties);
        let differences_of_ties = ties
            .map(|tie| (tie.pair, differences_in_overlap(tie.pair, tie.probability, fragments)));
        let from_overlaps = group_by_cameras(differences_of_ties.collect(), fragments);
        let from_gaps =
            group_by_cameras(differences_across_gaps(bridges, fragments, gap_model), fragments);

        let mut changes = vec![Shift::default(); self.shifts.len()];
        // An offset below a fifth of a camera's time between rows is not worth correcting.
        let mut least_offsets = vec![SETTLED; changes.len()];
        fragments
            .iter()
            .for_each(|fragment| least_offsets[fragment.camera] = SETTLED.max(fragment.step / 5.0));
        let mut is_clock_fixed = vec![!self.moves_clocks; changes.len()];
        // If clocks may move at all, every clock may move in the first three rounds. In the last
        // three, only the clocks that are clearly wrong may move.
        for round in 0..6 {
            let Some(solution) = self.solve(&from_overlaps, &from_gaps, &changes, &is_clock_fixed)
            else {
                break;
            };
            changes = solution.changes.clone();
            self.measure_disagreements(&from_overlaps, &changes);
            if round == 2 {
                self.errors = solution.errors.clone();
                if self.moves_clocks {
                    is_clock_fixed = solution.clocks_to_fix(&self.shifts, &least_offsets);
                }
            }
        }
        self.apply(
            self.shifts.iter().zip(&changes).map(|(old, &change)| old.plus(change)).collect(),
            fragments,
        );
        changes.iter().any(|change| change.offset.abs().max(change.bias.length()) > SETTLED)
    }

    /// Measures how much each pair of cameras still disagrees after the shifts change by `changes`,
    /// and stores that in `disagreements`.
    fn measure_disagreements(&mut self, from_overlaps: &ByPair, changes: &[Shift]) {
        /// The first guess counts as much as this many blocks.
        const GUESS_WEIGHT: f64 = 5.0;
        for (&[a, b], differences) in from_overlaps {
            let median_of = |quantity: &dyn Fn(&Difference) -> f64| {
                median(&mut differences.iter().map(quantity).collect::<Vec<_>>()).unwrap_or(0.0)
            };
            // Medians are used, so that wrong joins have little effect. The disagreement is the
            // variance that each camera's own noise does not explain.
            let total_variance = median_of(&|difference| {
                difference.residual(changes[b].minus(changes[a])).length_squared()
            }) / MEDIAN_SQUARE;
            let measured = (total_variance - median_of(&|difference| difference.variance))
                .max(LEAST_DISAGREEMENT.powi(2));
            let count = differences.len() as f64;
            let weighted_sum = count * measured + GUESS_WEIGHT * FIRST_DISAGREEMENT.powi(2);
            self.disagreements.insert([a, b], weighted_sum / (count + GUESS_WEIGHT));
        }
    }
}

/// Returns the differences between two fragments during the time in which both are seen.
fn differences_in_overlap(
    pair: [usize; 2],
    probability: f64,
    fragments: &[Fragment],
) -> Vec<Difference> {
    let [a, b] = pair.map(|index| &fragments[index]);
    let blocks = blocks(a, b);
    let share = probability * (MOST_BLOCKS / blocks.len() as f64).min(1.0);
    let velocity = |time| a.velocity_at(time).midpoint(b.velocity_at(time));
    blocks
        .iter()
        .map(|block| Difference {
            displacement: block.displacement,
            velocity: velocity(block.time),
            variance: block.variance,
            weight: block.weight * share,
        })
        .collect()
}

/// Returns the difference that each bridge shows across its gap. An error in one walker's velocity
/// would look like a clock offset, so all bridges from one camera to another use their mean
/// velocity.
fn differences_across_gaps(
    bridges: &[Bridge],
    fragments: &[Fragment],
    gap_model: &GapModel,
) -> Vec<([usize; 2], Vec<Difference>)> {
    let cameras = |bridge: &Bridge| bridge.fragments.map(|fragment| fragments[fragment].camera);
    let mut velocity_sums = BTreeMap::<_, (Vec2, f64)>::new();
    for bridge in bridges {
        let (sum, count) = velocity_sums.entry(cameras(bridge)).or_default();
        *sum += bridge.before.velocity.midpoint(bridge.after.velocity);
        *count += 1.0;
    }
    let difference = |bridge: &Bridge| {
        let Miss { position: displacement, position_variance: variance, .. } =
            gap_model.miss(&bridge.before, &bridge.after);
        let (sum, count) = velocity_sums[&cameras(bridge)];
        (
            bridge.fragments,
            vec![Difference {
                displacement,
                velocity: sum / count,
                variance,
                weight: bridge.probability,
            }],
        )
    };
    bridges.iter().map(difference).collect()
}

/// Groups the differences of pairs of fragments by their two cameras, the lower camera first.
fn group_by_cameras(found: Vec<([usize; 2], Vec<Difference>)>, fragments: &[Fragment]) -> ByPair {
    let mut by_cameras = ByPair::new();
    for (pair, differences) in found {
        let [a, b] = pair.map(|index| fragments[index].camera);
        let oriented =
            |difference: Difference| if a < b { difference } else { difference.reversed() };
        if a != b {
            by_cameras
                .entry([a.min(b), a.max(b)])
                .or_default()
                .extend(differences.into_iter().map(oriented));
        }
    }
    by_cameras
}
