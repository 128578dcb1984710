//! From tracks to samples, from samples to a library, and from a percept to the next step.
//!
//! The method is that of Torrens, Li and Griffin (2011); `docs/method.md` lists the departures.
//!
//! Glossary:
//! - *sample*: one percept, and the *action* that followed: the next step's speed and direction.
//! - *features*: the numbers made from a percept that samples are compared by.
//! - *response*: the two numbers made from an action that are clustered and regressed.
//! - *method*: a choice of features, response and rules. A *preset* names one.
//! - *library*: samples, filed in one k-d tree for each preset, gait and situation.
//! - *pace*: the speed at which a walker would go if left alone.
//! - *novelty*: how unlike every sample a percept is. Above 1, the model extrapolates.
//! - *experience*: the densities and speeds that a library covers, and its people's passing side.
//! - *guard*: the rules that correct a learned velocity so that agents do not collide.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::Floor;
//! use flaneur_learn::{Library, Method, featurize};
//! use flaneur_tracks::{Id, Source, Track, Tracks};
//!
//! // One person walks east at 1.25 m/s.
//! let rows = (0..20).map(f64::from).map(|step| (0.4 * step, Vec2::new(0.5 * step, 0.0)));
//! let walk = Track::new(Id::Number(1), rows);
//! let tracks = Tracks { tracks: vec![walk], labels: vec![], source: Source::Recorded };
//!
//! let samples = featurize(&tracks, &Floor::open(), Default::default())?.samples;
//! assert!((samples.rows[0].action.speed - 1.25).abs() < 1e-3);
//! let library = Library::build([&samples], Method::DEFAULT)?;
//! assert_eq!(library.samples(), samples.rows.len());
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod clusters;
mod directions;
mod experience;
mod features;
mod featurize;
mod gait;
mod guard;
pub mod index;
mod kmeans;
mod library;
mod method;
mod policy;
mod regression;
mod sample;

pub use directions::{AlongAcross, Sectors};
pub use experience::Experience;
pub use features::{GroupWeights, Weights};
pub use featurize::{Featurized, Moment, featurize, featurize_with, jammed, moment, way_finder_of};
pub use gait::Gait;
pub use guard::Guard;
pub use library::{Library, MAX_SAMPLES};
pub use method::{Method, Methods, Preset, Refinements};
pub use policy::{Decision, Explanation, Part, Policy, SimilarSample, Workspace};
pub use sample::{Action, Sample, Samples};

/// The kernels, for the benchmarks and tests that check them.
///
/// ```
/// let clustering = flaneur_learn::kernels::kmeans(&[[0.0, 0.0], [0.0, 0.1], [5.0, 0.0], [9.0, 9.0]]);
/// assert_eq!(clustering.labels[0], clustering.labels[1]);
/// assert_ne!(clustering.labels[0], clustering.labels[3]);
/// ```
#[doc(hidden)]
pub mod kernels {
    pub use crate::features::Features;
    pub use crate::kmeans::{Clustering, kmeans};
    pub use crate::regression::regress;
}

pub use flaneur_base::Rng;
