//! What the `CSVSink` of Roboflow's supervision writes: boxes, with columns that the user adds.

use crate::read::dialect::Dialect;
use crate::text::Head;

pub(super) fn dialect(head: &Head) -> Option<Dialect> {
    let fits = head.has(&["xmin", "ymin", "xmax", "ymax", "classid", "confidence", "trackerid"]);
    fits.then(|| Dialect { may_lack_id: true, ..Dialect::named("supervision CSV") })
}
