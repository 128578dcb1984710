//! From tracks to numbers. `docs/measures.md` defines each measure.
//!
//! Glossary:
//! - *reference*: the tracks that others are scored against, usually a recording.
//! - *span*: the part of a track that is scored.
//! - *series*: a span's speeds, accelerations and turns, at one fixed step.
//! - *texture*: how paths wiggle, whoever walked them and wherever.

mod compare;
mod distribution;
mod entropy;
mod fractal;
mod replay;
mod series;
mod span;
mod tracking;

pub use compare::{Comparison, Divergence, Estimate, Paired, compare};
pub use distribution::Histograms;
pub use replay::{Errors, Safety, replay_errors};
pub use tracking::{Tracking, score_tracking};

/// Every measure samples tracks at this step, in seconds, so that frame rates do not matter.
pub const STEP: f64 = 0.4;

fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    (count > 0.0).then(|| sum / count)
}
