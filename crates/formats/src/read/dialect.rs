//! What one program's tables leave unsaid.

use flaneur_tracks::Source;

use super::units::{Length, Time};
use crate::heading::Headings;

#[derive(Debug, Clone)]
pub(super) struct Dialect {
    pub name: &'static str,
    /// In place of the file's own, or of none.
    pub headings: Option<Headings>,
    /// What a frame column counts.
    pub frames: Time,
    /// Unless the headings tell.
    pub length: Length,
    pub source: Source,
    /// Rows with this value in the column of this name are left out.
    pub inactive: Option<(&'static str, f64)>,
    /// What stands for a position that is withheld.
    pub withheld: Option<&'static str>,
    /// Whether a row that is one field short lacks its id.
    pub may_lack_id: bool,
    pub class_is_gait: bool,
    /// Seen from straight above, a person stands at the centre of their box, not at its foot.
    pub is_overhead: bool,
}

impl Dialect {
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

    /// For a table without a header. `names` are its columns, between spaces.
    pub fn with_columns(name: &'static str, names: &str) -> Self {
        Self { headings: Some(Headings::new(names.split(' '))), ..Self::named(name) }
    }
}
