//! What the engine promises about bodies, whatever the motion model asks for.
//!
//! - No two centres come nearer than [`LEAST_DISTANCE`] (`spacing`).
//! - A crowd that is packed pushes back, and has a limit that it never passes (`packing`).
//! - Someone who is stuck squeezes past the people in the way, so that no crowd locks (`squeezing`).

mod packing;
mod spacing;
mod squeezing;

pub(crate) use packing::{Packing, has_room_to_enter, movers_over_limit};
pub use spacing::LEAST_DISTANCE;
pub(crate) use spacing::Spacing;
pub(crate) use squeezing::{is_squeezing, squeezing_velocity};
