//! Motion: the next velocity of each agent. `docs/models.md` describes each model.

mod contact;
mod deadlock;
mod following;
mod guard;
pub(crate) mod half_planes;
mod keeping_side;
mod lattice;
mod learned;
mod model;
mod models;
mod passage;
mod rule_model;
mod rule_set;
mod rules;
mod tunable;
mod view;

pub(crate) use contact::without_overlap;
pub use deadlock::DeadlockRules;
pub(crate) use keeping_side::sidestep_by_habit;
pub use learned::Learned;
pub use model::{Motion, QueryCounts};
pub use models::Models;
pub(crate) use models::SpeedChoice;
pub use rule_model::{RuleModel, Walker};
pub use rule_set::{Model, RuleSet};
pub use tunable::Tunable;
pub use view::{Movement, Neighbour, View};
pub(crate) use view::{SIGHT, WALL_MARGIN};
