//! `flaneur calibrate` and `flaneur learn tune`. The fitting itself is in `flaneur_studies`.

#[macro_use]
mod options;

mod command;
mod context;
mod output;
mod recordings;
mod tune;
mod vary;

pub use command::Calibrate;
pub use options::Optimiser;
pub use tune::Tune;
