//! What the `CSVSink` of Roboflow's supervision writes: boxes, with columns that the user adds.

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::text::Head;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

fn dialect(head: &Head) -> Option<Dialect> {
    let fits = head.has(&["xmin", "ymin", "xmax", "ymax", "classid", "confidence", "trackerid"]);
    fits.then(|| Dialect { may_lack_id: true, ..Dialect::named("supervision CSV") })
}
