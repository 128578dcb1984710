//! Reads and writes tracks, rigs, zones and arrivals. `docs/formats.md` describes each file.
//!
//! Glossary:
//! - *input*: a path, or a named table in memory.
//! - *hints*: what the user says about a file that does not say it itself.
//! - *heading*: a column's name, with the unit if it carries one: `x/mm`.
//! - *role*: what a column means: the id, the time, the left edge of a box.
//! - *dialect*: what one program's tables leave unsaid: their columns, units and frame rate.
//! - *stream*: the rows of one camera in one file.
//! - *rig*: the cameras of a site, with their calibrations.
//!
//! ```
//! use flaneur_base::Vec2;
//! use flaneur_formats::{Hints, Input, read_tracks, tracks_to_table};
//! use flaneur_tracks::{Id, Source, Track, Tracks};
//! let walk = Track::new(Id::Number(1), [(0.0, Vec2::ZERO), (1.0, Vec2::X)]);
//! let tracks = Tracks { tracks: vec![walk], labels: vec![], source: Source::Recorded };
//! let input = Input::table("walk", tracks_to_table(&tracks)?);
//! let (read_back, _) = read_tracks(&[input], &Hints::default())?.recording.into_tracks();
//! assert_eq!(read_back, tracks);
//! # Ok::<(), flaneur_base::Error>(())
//! ```

mod arrivals;
pub mod columnar;
mod extension;
mod format;
mod formats;
mod heading;
mod hints;
mod input;
mod json;
mod load;
mod places;
mod plain;
mod read;
mod rig;
mod role;
mod save;
mod text;
mod toml_file;
mod unit;
mod write;
mod written_time;
mod xml;

pub use arrivals::read_arrivals;
pub use columnar::Table;
pub use extension::output_extension;
pub use heading::Fields;
pub use hints::Hints;
pub use input::{Input, files_of, is_standard_input};
pub use load::read_tracks;
pub use places::{parse_area, parse_line, parse_zone, read_places};
pub use plain::read_plain_tracks;
pub use read::finish::Loaded;
pub use rig::{Residual, Rig};
pub use role::Mapping;
pub use save::{frame_extensions, track_extensions, write_tracks};
pub use text::escape;
pub use toml_file::Toml;
pub use unit::{DateOrder, DecimalMark, FRAME_RATES, TimeUnit, Unit};
pub use write::options::WriteOptions;
pub use write::schema::{TrackSchema, tracks_to_table};
pub use write::table::{TrackWriter, write_cameras};
