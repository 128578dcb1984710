//! The Stanford Drone Dataset's annotations: boxes in pixels, seen from above at 30 frames a second.

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::read::units::Time;
use crate::text::Head;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

/// Recognises a table that has no header and ten columns, with a word in the last column.
fn dialect(head: &Head) -> Option<Dialect> {
    let has_label =
        head.texts(9).next().is_some_and(|label| label.starts_with(char::is_alphabetic));
    let columns = "id xmin ymin xmax ymax frame lost occluded generated label";
    // The id, the frame and the flag `lost` are whole numbers.
    let fits = head.width() == 10 && has_label && head.is_bare_with_whole(&[0, 5, 6]);
    fits.then(|| Dialect {
        frames: Time::UsualFrames(30.0),
        inactive: Some(("lost", 1.0)),
        class_is_gait: true,
        is_overhead: true,
        ..Dialect::with_columns("Stanford Drone", columns)
    })
}
