//! All that changes during a run. The behaviour that changes it is in `tactics` and `operation`.

mod counters;
mod grid_state;
mod results;
mod traffic;

pub(crate) use grid_state::GridState;
pub(crate) use traffic::Rider;
