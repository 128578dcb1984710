//! The occupant history of Thunderhead's Pathfinder: a header, a row of units, then rows.

use flaneur_tracks::Source;

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::text::Head;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

fn dialect(head: &Head) -> Option<Dialect> {
    head.has(&["t", "id", "name", "active", "x", "y", "z", "v", "distance"]).then(|| Dialect {
        source: Source::Simulated,
        inactive: Some(("active", 0.0)),
        ..Dialect::named("Pathfinder")
    })
}
