//! Simulated annealing, in several chains. In each round, a chain anneals on the costs that the
//! surrogate predicts. A simulation then accepts or rejects the layout that the chain reached. That
//! layout is one more example for the surrogate to learn from.

mod anneal;
mod chain;
mod checkpoint;
mod conclude;
mod fingerprint;
mod settings;

pub use chain::{FinishedChains, RoundCosts};
pub use conclude::{Design, SearchResult};
pub use settings::LayoutSearch;
