//! People's positions over time, real or simulated.
//!
//! Glossary:
//! - *track*: one person's positions, in order of time.
//! - *source*: whether tracks were recorded or simulated.
//! - *clock*: evenly spaced moments, numbered by *tick*.
//! - *run*: a stretch of a track without a gap, with one position at every tick of a clock.
//! - *leg*: a part of a run spent either walking somewhere or standing there.
//! - *arrival*: when, where and how fast someone enters, and where they go.
//! - *gait*: a way of moving, such as walk, run or stand.

mod arrival;
mod id;
mod legs;
mod resample;
mod summary;
mod table;
mod track;

pub use arrival::{Arrival, ENTRY_STEP, arrivals_of};
pub use id::Id;
pub use legs::{Leg, legs};
pub use resample::{Clock, Run, to_microseconds};
pub use summary::Summary;
pub use table::{MAX_ROWS, MAX_TIME, Row, Source, Tracks, TracksBuilder};
pub use track::Track;
