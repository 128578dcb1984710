//! The loop over the rounds of a search.
//!
//! A *chain* is one independent sequence of layouts. The *surrogate* predicts costs faster than a
//! simulation, and learns from simulated *examples*. An exact search has no surrogate. A *bare*
//! layout has no paths or inner walls yet.

use std::path::Path;
use std::time::{Duration, Instant};

use flaneur_base::Result;
use rayon::prelude::*;

use super::chain::{Chain, CostedLayout, FinishedChains, SearchState};
use super::checkpoint;
use super::fingerprint::fingerprint;
use super::settings::LayoutSearch;
use crate::brief::Brief;
use crate::graph::Layout;
use crate::judge::{Surrogate, TrainingExample, simulate, training_layout};

/// The temperature of the first round. It is divided by the number of plots, because a move changes
/// about one plot.
const FIRST_TEMPERATURE: f64 = 0.12;
/// The temperature that the search cools to, on the same scale.
const LAST_TEMPERATURE: f64 = 0.002;
/// This share of the budget goes to the surrogate's first training examples.
const TRAINING_SHARE: f64 = 0.1;
/// The surrogate is fitted again once the number of examples has grown by this factor.
const REFIT_GROWTH: f64 = 1.3;
const SAVING_INTERVAL: Duration = Duration::from_millis(500);
/// The surrogate starts with at least this many examples, however small the budget is.
const LEAST_FIRST_EXAMPLES: usize = 8;

impl LayoutSearch {
    /// Anneals all chains from `start`, which may be bare.
    ///
    /// The state is saved to `journal` from time to time. A search that finds its state there
    /// continues from it, and gives the same result as if it had never stopped. `report` is called
    /// after each round, with that round's share of the whole search.
    pub fn anneal(
        &self,
        start: &Layout,
        brief: &Brief,
        journal: Option<&Path>,
        report: impl Fn(f64),
    ) -> Result<FinishedChains> {
        let plot_count = self.first_layout(0, start, brief)?.plots.len();
        let fingerprint = fingerprint(self, start, brief);
        let first_examples = if self.is_exact {
            0
        } else {
            ((TRAINING_SHARE * self.budget as f64) as usize).max(LEAST_FIRST_EXAMPLES)
        };
        let rounds = (self.budget.saturating_sub(first_examples) / self.chains).max(1);
        let stored = journal.map(|path| checkpoint::load(path, fingerprint, start)).transpose()?;
        let mut state = match stored.flatten() {
            Some(state) => state,
            None => self.first_state(start, brief, first_examples)?,
        };
        let fit_surrogate = |state: &SearchState| {
            (!self.is_exact).then(|| Surrogate::new(&state.examples[..state.learned])).transpose()
        };
        let resumed = state.chains[0].progress.len();
        let mut surrogate = fit_surrogate(&state)?;
        let mut last_saved_at = Instant::now();
        report(resumed as f64 / rounds as f64);
        for round in resumed..rounds {
            flaneur_base::job::fail_if_stopped()?;
            let cooling = (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(round as f64 / rounds as f64);
            let temperature = FIRST_TEMPERATURE * cooling / plot_count as f64;
            let chains = state.chains.par_iter_mut().enumerate();
            let examples: Vec<_> = chains
                .map(|(index, chain)| {
                    chain.advance(
                        brief,
                        surrogate.as_ref(),
                        temperature,
                        self.common_seed(),
                        &mut self.rng_for("round", index, round),
                    )
                })
                .collect();
            if !self.is_exact {
                state.examples.extend(examples);
            }
            let is_refit_due = state.examples.len() as f64 >= REFIT_GROWTH * state.learned as f64;
            if !self.is_exact && is_refit_due {
                state.learned = state.examples.len();
                surrogate = fit_surrogate(&state)?;
            }
            if let Some(path) = journal.filter(|_| last_saved_at.elapsed() > SAVING_INTERVAL) {
                checkpoint::save(path, fingerprint, &state)?;
                last_saved_at = Instant::now();
            }
            report(1.0 / rounds as f64);
        }
        Ok(FinishedChains { chains: state.chains, resumed })
    }

    /// Starts each chain, and simulates the surrogate's first training examples.
    fn first_state(&self, start: &Layout, brief: &Brief, examples: usize) -> Result<SearchState> {
        let chain = |index: usize| {
            let layout = self.first_layout(index, start, brief)?;
            let cost = simulate(&layout, brief, &[self.common_seed()]).costs.total(brief);
            let first = CostedLayout { layout, cost };
            Ok(Chain { current: first.clone(), best: first, progress: Vec::new() })
        };
        let example = |index| {
            flaneur_base::job::fail_if_stopped()?;
            let layout = training_layout(start, brief, &mut self.rng_for("lesson", index, 0))?;
            Ok(TrainingExample::of(&layout, brief, self.common_seed()))
        };
        Ok(SearchState {
            chains: (0..self.chains).into_par_iter().map(chain).collect::<Result<_>>()?,
            examples: (0..examples).into_par_iter().map(example).collect::<Result<_>>()?,
            learned: examples,
        })
    }
}
