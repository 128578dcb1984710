//! Ranks and scores the layouts that a search found.

use flaneur_base::Result;
use rand::RngExt;

use super::chain::{FinishedChains, RoundCosts};
use super::checkpoint;
use super::settings::LayoutSearch;
use crate::brief::Brief;
use crate::graph::Layout;
use crate::judge::{LayoutScore, rank_correlation, simulate};

/// How many simulations rank or score each final layout.
const FRESH_SEEDS: usize = 6;
/// Layouts that differ on less than this share of their area count as the same.
const LEAST_DIFFERENCE: f64 = 0.05;

/// A layout that a search found, with its score.
#[derive(Debug, Clone)]
pub struct Design {
    pub layout: Layout,
    pub score: LayoutScore,
    /// The share of the area that has a different plot type than in the first design.
    pub difference: f64,
}

/// What a search found.
#[derive(Debug, Clone)]
pub struct SearchResult {
    /// The layout that the search began with, scored on fresh seeds.
    pub before: Design,
    /// The layouts that were found, scored on the same seeds. The best one is first.
    pub designs: Vec<Design>,
    /// For each chain, the costs in each round.
    pub progress: Vec<Vec<RoundCosts>>,
    /// How many rounds were taken from a checkpoint.
    pub resumed: usize,
}

impl LayoutSearch {
    /// Ranks the best layouts of some finished searches, and scores them on fresh seeds, which are
    /// seeds that the search did not use.
    pub fn conclude(
        &self,
        start: &Layout,
        brief: &Brief,
        finished: Vec<FinishedChains>,
    ) -> Result<SearchResult> {
        let resumed = finished.iter().map(|search| search.resumed).sum();
        let chains = finished.into_iter().flat_map(|search| search.chains);
        let (mut best_layouts, progress): (Vec<_>, _) =
            chains.map(|chain| (chain.best.layout, chain.progress)).unzip();
        best_layouts.iter_mut().for_each(|layout| checkpoint::restore_shapes(layout, start));
        Ok(SearchResult {
            before: self.scored(self.first_layout(0, start, brief)?, brief, "fresh"),
            designs: self.rank_designs(best_layouts, brief),
            progress,
            resumed,
        })
    }

    /// Sorts layouts by cost, and drops each layout that resembles a better one. They are ranked on
    /// some seeds and scored on others, so that a layout which won by luck does not also get too
    /// good a score.
    fn rank_designs(&self, layouts: Vec<Layout>, brief: &Brief) -> Vec<Design> {
        let mut ranked =
            Vec::from_iter(layouts.into_iter().map(|layout| self.scored(layout, brief, "ranking")));
        ranked.sort_by(|a, b| a.score.costs.total(brief).total_cmp(&b.score.costs.total(brief)));
        let mut designs = Vec::<Design>::new();
        for Design { layout, .. } in ranked {
            let differences =
                Vec::from_iter(designs.iter().map(|design| design.layout.difference(&layout)));
            let is_distinct = differences.iter().all(|&difference| difference >= LEAST_DIFFERENCE);
            if designs.len() < self.chains && is_distinct {
                designs.push(Design {
                    difference: differences.first().copied().unwrap_or(0.0),
                    ..self.scored(layout, brief, "fresh")
                });
            }
        }
        designs
    }

    /// Simulates a layout, and returns it with its score. `purpose` is a word that selects the
    /// seeds, so the same word always gives the same seeds.
    fn scored(&self, mut layout: Layout, brief: &Brief, purpose: &str) -> Design {
        let seeds =
            Vec::from_iter((0..FRESH_SEEDS).map(|index| self.rng_for(purpose, index, 0).random()));
        layout.wishes.clone_from(&brief.wishes);
        Design { score: simulate(&layout, brief, &seeds), layout, difference: 0.0 }
    }
}

impl SearchResult {
    /// Returns the surrogate's mean error in the total cost, and its rank correlation. Both are
    /// measured on proposed layouts that the surrogate had not been trained on yet. It is `None`
    /// for a search without a surrogate.
    pub fn surrogate_error(&self) -> Option<(f64, Option<f64>)> {
        let pairs = Vec::from_iter(
            self.progress
                .iter()
                .flatten()
                .filter_map(|round| Some([round.predicted?, round.simulated])),
        );
        let error_sum: f64 =
            pairs.iter().map(|[predicted, simulated]| (predicted - simulated).abs()).sum();
        let mean_error = error_sum / pairs.len() as f64;
        (!pairs.is_empty()).then(|| (mean_error, rank_correlation(&pairs)))
    }
}
