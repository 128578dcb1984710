//! Activities: who enters, where each person goes, and when they leave. `docs/scenarios.md`
//! describes them for users.

mod interface;
mod script;
mod timetable;

pub use interface::Activities;
pub use script::Script;
pub use timetable::Timetable;
