//! Activities: who enters, where each person goes, and when they leave. `docs/scenarios.md`
//! describes them for users.

mod script;
mod seam;
mod timetable;

pub use script::Script;
pub use seam::Activities;
pub use timetable::Timetable;
