//! Fits the parameters of a model, a scenario or a library to recordings.
//!
//! A [`FitProblem`] says what is fitted to what, and [`calibrate`] solves it, as in the example of
//! the crate. For a library, a [`TuningProblem`] and [`tune_library`] do the same.
//!
//! ```
//! use flaneur_continuous::{Model, Tuning};
//! use flaneur_scenario::{ModelSpec, ParameterSet};
//! use flaneur_studies::calibration::{SearchSpace, usual_groups};
//!
//! // All of ORCA's parameters, with narrower bounds for one of them.
//! let mut wanted = usual_groups(ModelSpec::Continuous(Model::Orca));
//! wanted.push("orca.radius=0.15:0.25");
//! let space = SearchSpace::new(ParameterSet::new(Tuning::default(), None), wanted)?;
//! assert_eq!(space.names()[..2], ["orca.radius", "orca.horizon"]);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod before_after;
mod excerpt;
mod fingerprint;
mod folds;
mod options;
mod problem;
mod result;
mod runs;
mod search;
mod space;
mod stored_order;
mod tuning;

pub use before_after::{BeforeAndAfter, before_and_after};
pub use excerpt::{RecordedCrowd, Recordings};
pub use folds::NamedSamples;
pub use options::{ClimbOptions, FitOptions};
pub use problem::FitProblem;
pub use result::{Calibration, FittedParameter, GainCheck};
pub use runs::ModelToFit;
pub use search::{Candidate, Progress, SearchContext, TryElsewhere, calibrate, try_candidate};
pub use space::{SearchSpace, usual_groups};
pub use tuning::{
    TunedLibrary, TuningProblem, library_parameters, tune_library, usual_library_groups,
};
