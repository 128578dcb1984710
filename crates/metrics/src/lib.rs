//! From tracks to numbers. `docs/measures.md` defines each measure.
//!
//! Glossary:
//! - *set*: one table of tracks. The *reference* is the set that others are scored against.
//! - *span*: the part of a track that is scored.
//! - *series*: a span's speeds, accelerations and turns, at one fixed step.
//! - *frame*: everyone's position at one moment.
//! - *trait*: a mean over one set, such as its speed. *score*: how far two sets are apart.
//! - *block*: people, or moments, that follow each other and are resampled together.
//! - *tally*: the sums that a measure needs of one block.
//! - *halves*: the score of one half of the reference against the other.

mod compare;
mod crowd;
mod path;
mod runs;
mod span;
mod states;
mod tracking;

pub use compare::{
    Comparison, Errors, Evaluation, Grade, Histogram, Interval, Match, Measure, NodeLayout,
    Objective, Options, Profile, Quantity, Reference, Safety, Score, StarGraph, Term, Trait,
    Transition, evaluate, gain, mean_error, replay_errors,
};
pub use crowd::{
    Bin, Crossing, Crowd, CrowdOptions, Diagram, Flow, Grid, Maps, Origins, Sites, Visit,
    ZoneMeasures, ZoneSeries, measure_crowd, weidmann,
};
pub use path::{Moments, PathMeasures, PathOptions, SeriesMeasures, Tolerance, measure_paths};
pub use runs::{OverRuns, over_runs};
pub use states::{Stays, stays_in_states};
pub use tracking::{Tracking, score_tracking};

/// Tracks are sampled at this step, in seconds, unless another is asked for.
pub const STEP: f64 = 0.4;

fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    ratio(sum, count)
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

/// The value that `share` of some sorted values lie under, interpolated.
fn quantile(sorted: &[f64], share: f64) -> Option<f64> {
    let place = share * sorted.len().checked_sub(1)? as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    Some(low + (high - low) * place.fract())
}

fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    rayon::slice::ParallelSliceMut::par_sort_unstable_by(&mut values[..], f64::total_cmp);
    values
}

/// Refuses a set that would give too many positions at `step`.
fn check_size(table: &flaneur_tracks::Tracks, step: f64) -> flaneur_base::Result<()> {
    const MOST_POSITIONS: f64 = 3e7;
    const MOST_METRES: f64 = 4e7;
    let seconds: f64 = table.tracks.iter().map(|track| track.end() - track.start()).sum();
    let metres: f64 = table.tracks.iter().map(flaneur_tracks::Track::length).sum();
    if seconds / step <= MOST_POSITIONS && metres <= MOST_METRES {
        return Ok(());
    }
    Err(flaneur_base::Error::new(
        format!("one set of tracks adds up to {seconds:.0} s and {metres:.0} m"),
        format!(
            "the limits are {MOST_POSITIONS} steps of {step} s and {MOST_METRES} m: check the \
             units, give a longer --step, or measure a shorter stretch"
        ),
    ))
}
