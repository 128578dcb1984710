//! A scenario as plain data: one struct for each table of the file.
//!
//! A field is `None` or empty where the file leaves its key out. Lengths are in metres, times in
//! seconds. Nothing here is checked; see [`Scenario::validate`].

mod ground;
mod named;
mod people;
mod scenario;
mod values;
mod walking;
pub(crate) mod words;

pub use ground::{
    AttractorSpec, FloorBase, FloorSpec, LinkForm, LinkSpec, ServiceSpec, StoreySpec,
};
pub use named::Named;
pub use people::{KindSpec, PartySpec, RateSpec, RateStep, SourceSpec, StateSpec, TransitionSpec};
pub(crate) use scenario::Original;
pub use scenario::{ModelSpec, Provenance, Scenario};
pub use values::{Amount, ChoiceSpec, DistributionFamily, DistributionSpec, ShapeSpec};
pub use walking::{PassingSide, WayFinding};
