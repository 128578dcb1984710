//! The output of accu:rate's crowd:it: `time,pedID,posX,posY`, in seconds and metres.

use flaneur_tracks::Source;

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::text::Head;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

fn dialect(head: &Head) -> Option<Dialect> {
    // Only the exact spelling counts, because the names are common and the tracks get marked as simulated.
    let headings = head.headings.as_ref()?;
    let is_there = |name: &str| (0..headings.len()).any(|column| headings.text(column) == name);
    let fits = ["time", "pedID", "posX", "posY"].into_iter().all(is_there);
    fits.then(|| Dialect { source: Source::Simulated, ..Dialect::named("crowd:it") })
}
