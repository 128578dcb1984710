//! Numbers and tracks as one HTML file that needs nothing else.
//!
//! Glossary:
//! - *side*: one of the two sets of tracks in a comparison, with its name.
//! - *plan*: tracks drawn on the floor.
//!
//! All markup goes through maud, which escapes every value, so users' text stays text.

mod comparison;
mod histogram;
mod overview;
mod page;
mod plan;
mod table;

pub use comparison::{Side, comparison_page};
pub use overview::{Stage, overview_page};
pub use table::comparison_text;
