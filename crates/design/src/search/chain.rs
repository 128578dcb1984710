//! One chain of the annealing, and one round of it.
//!
//! A *chain* is one independent sequence of layouts. The *surrogate* predicts costs faster than a
//! simulation.

use flaneur_base::Rng;
use rand::RngExt;
use serde::{Deserialize, Serialize};

use crate::brief::Brief;
use crate::graph::Layout;
use crate::judge::{Surrogate, TrainingExample};

/// How many moves a chain tries before each simulation. The surrogate alone judges these moves.
const PROPOSALS: usize = 100;

/// The total costs in one round of one chain.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct RoundCosts {
    /// The surrogate's prediction for the proposed layout, made before the surrogate was trained on
    /// that layout.
    pub predicted: Option<f64>,
    /// The simulated cost of the proposed layout.
    pub simulated: f64,
    /// The simulated cost of the layout that the chain goes on from.
    pub current: f64,
}

/// One sequence of annealing steps.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Chain {
    pub current: CostedLayout,
    pub best: CostedLayout,
    pub progress: Vec<RoundCosts>,
}

/// A layout with its simulated total cost. It is stored as a pair.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(from = "(Layout, f64)", into = "(Layout, f64)")]
pub(super) struct CostedLayout {
    pub layout: Layout,
    pub cost: f64,
}

impl From<(Layout, f64)> for CostedLayout {
    fn from((layout, cost): (Layout, f64)) -> Self {
        Self { layout, cost }
    }
}

impl From<CostedLayout> for (Layout, f64) {
    fn from(CostedLayout { layout, cost }: CostedLayout) -> Self {
        (layout, cost)
    }
}

/// All that a search needs to go on after a round.
#[derive(Debug, Serialize, Deserialize)]
pub(super) struct SearchState {
    pub chains: Vec<Chain>,
    #[serde(rename = "samples")]
    pub examples: Vec<TrainingExample>,
    /// How many of the examples the surrogate was fitted to.
    pub learned: usize,
}

/// Where the chains of one search ended.
#[derive(Debug, Serialize, Deserialize)]
pub struct FinishedChains {
    pub(super) chains: Vec<Chain>,
    pub(super) resumed: usize,
}

impl Chain {
    /// Does one round: it proposes a layout, simulates it, and accepts or rejects it. It also
    /// updates `best` and `progress`. Returns the proposal as an example to learn from.
    pub fn advance(
        &mut self,
        brief: &Brief,
        surrogate: Option<&Surrogate>,
        temperature: f64,
        seed: u64,
        rng: &mut Rng,
    ) -> TrainingExample {
        let (proposal, predicted) = self.propose(brief, surrogate, temperature, rng);
        let example = TrainingExample::of(&proposal, brief, seed);
        let simulated = example.costs.total(brief);
        // The simulation catches what the surrogate got wrong. A simulated cost is noisy, so the
        // check of a surrogate's proposal uses a higher temperature.
        let check_temperature =
            if surrogate.is_some() { 3.0 * temperature + 0.002 } else { 0.3 * temperature };
        if accepts(simulated - self.current.cost, check_temperature, rng) {
            self.current = CostedLayout { layout: proposal, cost: simulated };
        }
        if self.current.cost < self.best.cost {
            self.best = self.current.clone();
        }
        self.progress.push(RoundCosts { predicted, simulated, current: self.current.cost });
        example
    }

    /// Returns the layout to simulate next, and its predicted cost. With a surrogate, it anneals
    /// for some moves on the predicted costs. Without one, it makes one random move.
    fn propose(
        &self,
        brief: &Brief,
        surrogate: Option<&Surrogate>,
        temperature: f64,
        rng: &mut Rng,
    ) -> (Layout, Option<f64>) {
        let start = &self.current.layout;
        let Some(surrogate) = surrogate else {
            return (start.after_random_move(brief, rng).unwrap_or_else(|| start.clone()), None);
        };
        let cost = |layout: &Layout| surrogate.costs(layout, brief).total(brief);
        let mut layout = start.clone();
        let mut current_cost = cost(start);
        for _ in 0..PROPOSALS {
            let Some(next) = layout.after_random_move(brief, rng) else { break };
            let next_cost = cost(&next);
            if accepts(next_cost - current_cost, temperature, rng) {
                (layout, current_cost) = (next, next_cost);
            }
        }
        (layout, Some(current_cost))
    }
}

/// Decides by the Metropolis rule: a lower cost is always accepted, and a higher one by chance.
fn accepts(cost_increase: f64, temperature: f64, rng: &mut Rng) -> bool {
    cost_increase <= 0.0 || rng.random::<f64>() < (-cost_increase / temperature).exp()
}
