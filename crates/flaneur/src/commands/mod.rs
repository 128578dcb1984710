//! One type for each command. Its fields are its flags, its keys in a pipeline, and its keywords in
//! Python.

#[macro_use]
mod builders;
#[macro_use]
mod reading;

mod calibrate;
mod cameras;
mod check;
mod demand;
mod eval;
mod featurize;
mod fetch;
mod figures;
mod info;
mod ingest;
mod inputs;
mod layout;
mod learn;
mod naming;
mod progress;
mod simulate;
mod stage;
mod storage;
mod verify;

pub use calibrate::{Calibrate, Optimiser, Tune};
pub use cameras::SimulateCameras;
pub use check::CheckScenario;
pub use demand::DeriveDemand;
pub use eval::{
    Compare, FundamentalDiagram, MeasureCrowd, MeasurePaths, NodeLayout, Report, ScoreTracking,
};
pub use featurize::Featurize;
pub use fetch::{DataSet, Fetch};
pub use info::Info;
pub use ingest::Ingest;
pub use layout::{ExportLayout, ImportLayout, OptimizeLayout, ScoreLayout, TestSurrogate, Venue};
pub use learn::{AddToLibrary, BuildLibrary, Explain};
pub use simulate::Simulate;
pub use verify::Verify;

// These are the helpers that several commands use.
use figures::about;
pub(crate) use figures::joined;
pub(crate) use inputs::{Protected, keep_inputs};
pub(crate) use naming::file_name;
use naming::{distinct_names, journal_of, label};
pub(crate) use progress::progress_bar;
use stage::run;
pub(crate) use stage::{Stage, one_or_more};
pub(crate) use storage::create_folder;
pub use storage::{InMemory, Memory};
use storage::{load_tracks, read_site};

use crate::api::Model;
pub(crate) use flaneur_simulation::DEFAULT_SEED;
