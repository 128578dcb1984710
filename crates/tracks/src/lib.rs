//! People's positions over time, real or simulated.
//!
//! Glossary:
//! - *track*: one person's positions, in order of time.
//! - *source*: whether tracks were recorded or simulated.
//! - *recording*: the tracks of several cameras, each with its own ids.
//! - *spike*: up to three rows far from those around them. *jump*: a step that nobody can take.
//! - *ledger*: how many rows were read, removed and added, and why.
//! - *clock*: evenly spaced moments, numbered by *tick*.
//! - *segment*: a stretch of a track without a gap, with one position at every tick of a clock.
//! - *leg*: a part of a segment spent either walking somewhere or standing there.
//! - *arrival*: when, where and how fast someone enters, and where they go.
//! - *gait*: a way of moving, such as walk, run or stand.
//! - *label*: the gait, the state and the kind of person that a row names.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_tracks::{Clock, Id, Track};
//! let track = Track::new(Id::Number(1), [(0.0, Vec2::ZERO), (1.0, Vec2::X)]);
//! let segments = Clock { step: 0.5, phase: 0.0 }.resample(&[track])?;
//! assert_eq!(segments[0].points, [Vec2::ZERO, 0.5 * Vec2::X, Vec2::X]);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod arrival;
mod builder;
mod camera;
mod clean;
mod gaps;
mod id;
mod jitter;
mod label;
mod ledger;
mod legs;
mod resample;
mod smooth;
mod summary;
mod table;
mod track;

pub use arrival::{Arrival, ENTRY_STEP, arrivals_of};
pub use builder::{Conversion, RawRow, SAME_PLACE, TracksBuilder};
pub use camera::{Homography, Lens, Projection};
pub use clean::{Cleaned, clean, make_ids_unique};
pub use gaps::fill_gaps;
pub use id::Id;
pub use jitter::Jitter;
pub use label::{Label, MAX_LABELS, RUNNING_SPEED, STAND};
pub use ledger::{Addition, Ledger, Removal};
pub use legs::{Leg, legs};
pub use resample::{Clock, Segment, to_microseconds};
pub use smooth::smooth;
pub use summary::{StepsAndSpeeds, TrackStatistics};
pub use table::{Camera, MAX_ROWS, MAX_TIME, Recording, Source, Tracks};
pub use track::Track;
