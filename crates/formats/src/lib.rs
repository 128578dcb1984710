//! Reads and writes tracks, arrivals and samples. `docs/formats.md` describes each file.
//!
//! Glossary:
//! - *hints*: what the user says about a file that does not say it itself.
//! - *heading*: a column's name, with the unit if it carries one: `x/mm`.

mod arrivals;
mod columnar;
mod heading;
mod hints;
mod samples;
mod text;
mod tracks;

pub use arrivals::read_arrivals;
pub use hints::{Hints, Unit};
pub use samples::{read_samples, write_samples};
pub use tracks::{Layout, Loaded, TrackWriter, read_tracks, write_tracks};

use std::path::Path;

use flaneur_base::{Error, Result};

/// Which of the `known` extensions an output has, whatever its letter case.
pub fn output_extension<'a>(path: &Path, known: &[&'a str]) -> Result<&'a str> {
    let own = path.extension().unwrap_or_default();
    known.iter().copied().find(|extension| own.eq_ignore_ascii_case(extension)).ok_or_else(|| {
        let remedy = format!("end the name in .{}", known.join(" or ."));
        Error::new("the extension names no format that can be written here", remedy).in_file(path)
    })
}
