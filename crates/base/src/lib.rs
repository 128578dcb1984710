//! What every other crate needs: the one error type, range checks, safe file access, stopping a
//! command, matching, and random draws.
//!
//! Glossary:
//! - *cause*: what is wrong. *remedy*: what the user can do about it.
//! - *note*: something the user should know that is not an error.
//!
//! ```
//! use flaneur_base::{Spelling, in_range};
//!
//! assert_eq!(in_range("<<max_speed>>", 3, 1..=20), Ok(3));
//! let error = in_range("<<max_speed>>", 50, 1..=20).unwrap_err();
//! let cause = Spelling::Key.apply(error.marked_cause());
//! assert_eq!(cause, "`max_speed` is 50, which is out of range");
//! ```

mod decoder;
mod error;
mod input;
pub mod job;
mod matching;
mod output;
mod parameter;
mod recordings;
mod spread;

pub use decoder::{damaged, guarded};
pub use error::{Error, Result, in_range, quote, quoted_list};
pub use glam::DVec2 as Vec2;
pub use input::{
    LEGACY_NOTE, Text, describe_binary, empty_file, marked_encoding, open_input, read_head,
    read_text,
};
pub use matching::{PossibleMatch, best_matching};
pub use output::{Output, remove_leftovers, write_file};
pub use parameter::Spelling;
pub use recordings::{DATA, data_folder, given_data_folder, located};
pub use spread::{Rng, Spread, SpreadShape, Weighted};

/// The largest coordinate accepted anywhere, in metres. Every map projection fits.
pub const MAX_COORDINATE: f64 = 1e8;

/// Writes a count with a noun whose plural ends in a plain "s": "1 row", "2 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The middle value, or the upper of the two middle ones. Reorders `values`.
pub fn median(values: &mut [f64]) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}
