//! Turns tracks into numbers. `docs/measures.md` defines each measure.
//!
//! [`compare`] scores sets of tracks against a reference, [`measure_paths`] measures each track by
//! itself, and [`measure_crowd`] measures one set in zones and at lines. The measures that the
//! first two give are listed in `measures/mod.rs`, and each has its file in that folder.
//!
//! Glossary:
//! - *set*: one table of tracks. The *reference* is the set that others are scored against.
//! - *span*: the part of a track that is scored.
//! - *series*: the speeds, accelerations and turns of a span, at one fixed time step.
//! - *frame*: the positions of everyone at one moment.
//! - *trait*: a mean over one set, such as its speed.
//! - *score*: a number that says how far two sets are apart.
//! - *block*: people, or moments, that follow each other in time and are resampled together.
//! - *halves*: the score of one half of the reference against the other half. It shows what a good
//!   score is.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, Places};
//! use flaneur_metrics::{CompareOptions, compare};
//! use flaneur_tracks::{Id, Source, Track, Tracks};
//!
//! let walk = Track::new(Id::Number(1), [(0.0, Vec2::ZERO), (10.0, Vec2::new(12.0, 0.0))]);
//! let tracks = Tracks { tracks: vec![walk], labels: vec![], source: Source::Recorded };
//! let evaluation = compare(&[&tracks], &Floor::open(), Places::default(), &CompareOptions::default())?;
//! let speed = evaluation.profiles[0].get("speed_mean").unwrap();
//! assert!((speed.value - 1.2).abs() < 0.01);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod compare;
mod crowd;
mod evaluation;
mod limits;
mod measures;
mod path;
mod path_table;
mod runs;
mod span;
mod states;
mod statistics;
mod tracking;

pub use compare::bootstrap::Interval;
pub use compare::distribution::Histogram;
pub use compare::gain::{gain, mean_error};
pub use compare::measure::{Definition, DisplayUnit, Measure, Quantity, Reason};
pub use compare::objective::{Match, Objective, Reference, Term};
pub use compare::options::CompareOptions;
pub use compare::replay::{ReplayErrors, ReplayOutcome, replay_errors};
pub use compare::score::{Grade, MeasureScore, Trait};
pub use compare::star::{NodeLayout, NodeTransition};
pub use crowd::{
    Bin, Crossing, CrowdMeasures, CrowdOptions, Diagram, DiagramPoint, Flow, Grid, Maps,
    MeasuredPlaces, Origins, TripCount, Visit, ZoneMeasures, ZoneSeries, measure_crowd,
    recording_step, weidmann,
};
pub use evaluation::{Comparison, Evaluation, Profile, StarGraph, compare};
pub use limits::STEP;
pub use path::options::{PathOptions, Tolerance};
pub use path::row::PathMeasures;
pub use path_table::{PathTable, measure_paths};
pub use runs::{OverRuns, over_runs};
pub use states::{Stays, stays_in_states};
pub use tracking::{Tracking, score_tracking};
