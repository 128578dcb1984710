//! Reads and writes tracks, rigs, zones, arrivals and samples. `docs/formats.md` describes each file.
//!
//! Glossary:
//! - *hints*: what the user says about a file that does not say it itself.
//! - *heading*: a column's name, with the unit if it carries one: `x/mm`.
//! - *role*: what a column means: the id, the time, the left edge of a box.
//! - *dialect*: what one program's tables leave unsaid: their columns, units and frame rate.
//! - *stream*: the rows of one camera in one file.
//! - *rig*: the cameras of a site, with their calibrations.

mod arrivals;
pub mod columnar;
mod heading;
mod hints;
mod input;
mod moment;
mod places;
mod read;
mod rig;
mod role;
mod text;
mod toml_file;
mod unit;
mod write;
mod xml;

pub use arrivals::read_arrivals;
pub use heading::Fields;
pub use hints::{FRAME_RATES, Hints};
pub use input::{files_of, is_standard_input};
pub use places::{parse_line, parse_zone, read_places};
pub use read::{Loaded, read_tracks};
pub use rig::{Residual, Rig};
pub use role::Mapping;
pub use text::escape;
pub use toml_file::Toml;
pub use unit::{DateOrder, DecimalMark, TimeUnit, Unit};
pub use write::{EXTENSIONS, Layout, Setting, TrackWriter, write_cameras, write_tracks};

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
