//! What is known about one program's tables, but is not written in them.

use flaneur_tracks::Source;

use super::units::{Length, Time};
use crate::heading::Headings;

/// How to read the tables of one program.
#[derive(Debug, Clone)]
pub(crate) struct Dialect {
    pub name: &'static str,
    /// Headings to use instead of the file's, or for a file that has none.
    pub headings: Option<Headings>,
    /// What a frame column counts.
    pub frames: Time,
    /// The unit of positions, unless the headings state one.
    pub length: Length,
    pub source: Source,
    /// Rows with this value in the column of this name are left out.
    pub inactive: Option<(&'static str, f64)>,
    /// The text that stands in place of a position which the file leaves out on purpose.
    pub withheld: Option<&'static str>,
    /// Whether a row with one field too few is taken to be a row without an id.
    pub may_lack_id: bool,
    /// Whether the class column also gives the gait.
    pub class_is_gait: bool,
    /// Whether the camera looks straight down. A person then stands at the centre of their box, not
    /// at its lower edge.
    pub is_overhead: bool,
}

impl Dialect {
    /// A dialect that assumes nothing: the header names the columns.
    pub fn named(name: &'static str) -> Self {
        Self {
            name,
            headings: None,
            frames: Time::Frames,
            length: Length::Unstated,
            source: Source::Recorded,
            inactive: None,
            withheld: None,
            may_lack_id: false,
            class_is_gait: false,
            is_overhead: false,
        }
    }

    /// A dialect for a table without a header. `names` lists its columns, separated by spaces.
    pub fn with_columns(name: &'static str, names: &str) -> Self {
        Self { headings: Some(Headings::new(names.split(' '))), ..Self::named(name) }
    }
}
