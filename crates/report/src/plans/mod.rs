//! Figures drawn on the floor.

mod floor_plan;
mod maps;
mod scenario;
mod star;
mod tracks;

pub(crate) use floor_plan::solid_path;
pub(crate) use maps::maps;
pub use scenario::{Sketch, scenario_plan};
pub(crate) use star::star_graphs;
pub use tracks::track_plans;
