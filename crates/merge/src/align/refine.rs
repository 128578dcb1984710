//! Refines the shifts from the joins that were made.

use std::collections::BTreeMap;

use flaneur_base::{Vec2, median};
use rayon::prelude::*;

use super::solve::ByPair;
use super::{Alignment, Difference, FIRST_DOUBT, LEAST_DOUBT, Shift};
use crate::filter::Miss;
use crate::fragment::{Fragment, MEDIAN_SQUARE};
use crate::fuse::Piece;
use crate::link::Link;
use crate::motion::Motion;
use crate::overlap::blocks;

/// One person's errors repeat, so two fragments count for this many blocks at most.
const MOST_BLOCKS: f64 = 2.0;
/// A change of fewer seconds and metres is not worth joining anew.
const SETTLED: f64 = 0.02;

impl Alignment {
    /// Whether any shift changed much.
    pub fn refine(
        &mut self,
        fragments: &mut [Fragment],
        pieces: &[Piece],
        links: &[Link],
        motion: &Motion,
    ) -> bool {
        let ties = pieces.par_iter().flat_map_iter(|piece| &piece.ties);
        let together = by_pair(
            ties.map(|tie| (tie.pair, while_together(tie.pair, tie.probability, fragments)))
                .collect(),
            fragments,
        );
        let across = by_pair(across_gaps(links, fragments, motion), fragments);

        let mut steps = vec![Shift::default(); self.shifts.len()];
        let mut least = vec![SETTLED; steps.len()];
        fragments.iter().for_each(|own| least[own.camera] = SETTLED.max(own.step / 5.0));
        let mut is_still = vec![!self.moves_clocks; steps.len()];
        // Three rounds with every clock free, and three with only those that are clearly off.
        for round in 0..6 {
            let Some(solution) = self.solve(&together, &across, &steps, &is_still) else { break };
            steps = solution.steps.clone();
            self.measure_doubts(&together, &steps);
            if round == 2 {
                self.errors = solution.errors.clone();
                if self.moves_clocks {
                    is_still = solution.still_clocks(&self.shifts, &least);
                }
            }
        }
        self.apply(
            self.shifts.iter().zip(&steps).map(|(old, &step)| old.plus(step)).collect(),
            fragments,
        );
        steps.iter().any(|step| step.offset.abs().max(step.bias.length()) > SETTLED)
    }

    fn measure_doubts(&mut self, together: &ByPair, steps: &[Shift]) {
        /// The first guess counts as much as this many blocks.
        const GUESSED: f64 = 5.0;
        for (&[a, b], all) in together {
            let middle = |of: &dyn Fn(&Difference) -> f64| {
                median(&mut all.iter().map(of).collect::<Vec<_>>()).unwrap_or(0.0)
            };
            let total =
                middle(&|own| own.miss(steps[b].minus(steps[a])).length_squared()) / MEDIAN_SQUARE;
            let (measured, count) =
                ((total - middle(&|own| own.variance)).max(LEAST_DOUBT.powi(2)), all.len() as f64);
            self.doubts.insert(
                [a, b],
                (count * measured + GUESSED * FIRST_DOUBT.powi(2)) / (count + GUESSED),
            );
        }
    }
}

fn while_together(pair: [usize; 2], probability: f64, fragments: &[Fragment]) -> Vec<Difference> {
    let [a, b] = pair.map(|index| &fragments[index]);
    let blocks = blocks(a, b);
    let share = probability * (MOST_BLOCKS / blocks.len() as f64).min(1.0);
    let velocity = |time| a.velocity_at(time).midpoint(b.velocity_at(time));
    blocks
        .iter()
        .map(|own| Difference {
            offset: own.offset,
            velocity: velocity(own.time),
            variance: own.variance,
            weight: own.weight * share,
        })
        .collect()
}

/// An error in a velocity also shows in the miss, and would pass for a clock offset. So each link
/// gets the mean velocity of all that lead from its one camera to its other.
fn across_gaps(
    links: &[Link],
    fragments: &[Fragment],
    motion: &Motion,
) -> Vec<([usize; 2], Vec<Difference>)> {
    let cameras = |link: &Link| link.fragments.map(|own| fragments[own].camera);
    let mut flows = BTreeMap::<_, (Vec2, f64)>::new();
    for link in links {
        let (sum, count) = flows.entry(cameras(link)).or_default();
        (*sum, *count) =
            (*sum + link.states[0].velocity.midpoint(link.states[1].velocity), *count + 1.0);
    }
    let difference = |link: &Link| {
        let (Miss { position: offset, position_variance: variance, .. }, (sum, count)) =
            (motion.miss(&link.states[0], &link.states[1]), flows[&cameras(link)]);
        (
            link.fragments,
            vec![Difference { offset, velocity: sum / count, variance, weight: link.probability }],
        )
    };
    links.iter().map(difference).collect()
}

/// Files what pairs of fragments say under their two cameras, the lower first.
fn by_pair(found: Vec<([usize; 2], Vec<Difference>)>, fragments: &[Fragment]) -> ByPair {
    let mut filed = ByPair::new();
    for (pair, all) in found {
        let [a, b] = pair.map(|index| fragments[index].camera);
        let turned = |own: Difference| Difference {
            offset: if a < b { own.offset } else { -own.offset },
            ..own
        };
        if a != b {
            filed.entry([a.min(b), a.max(b)]).or_default().extend(all.into_iter().map(turned));
        }
    }
    filed
}
