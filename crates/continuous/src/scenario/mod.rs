//! A checked scenario: its places, services, kinds, sources and states. `docs/scenarios.md`
//! describes them for users.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_geometry::{Floor, Planner};
//! use flaneur_continuous::scenario::Place;
//!
//! let hall = Floor::rectangle(Vec2::ZERO, Vec2::splat(10.0));
//! let zone = Floor::rectangle(Vec2::splat(2.0), Vec2::splat(4.0));
//! let (spots, cut_off) = Place::spots_in(&zone, &Planner::new(&hall));
//! assert_eq!((spots.len(), cut_off), (16, 0));
//! ```

mod behaviour;
mod checked;
mod labels;
mod place;
mod service;
mod source;

pub use behaviour::{Choose, Condition, Goal, Manner, ServiceStage, State, Target, Transition};
pub use checked::{CheckedScenario, PersonKind};
pub use flaneur_base::{Spread, SpreadShape, Weighted};
pub(crate) use labels::LabelPair;
pub use labels::Labels;
pub use place::{Place, SPOT_SPACING};
pub use service::Service;
pub use source::{Source, Timing};
