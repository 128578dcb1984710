//! MOTChallenge: `frame, id, left, top, width, height, conf`, then `x, y, z` or, in the ground
//! truth of MOT16 and later, `class, visibility`.

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::text::Head;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

const NAME: &str = "MOTChallenge";
const BOX: &str = "frame id left top width height";

/// Recognises a table without a header whose widths and heights are mostly positive.
fn dialect(head: &Head) -> Option<Dialect> {
    let has_sizes = [4, 5].iter().all(|&column| {
        let positive_count = head.numbers(column).filter(|&size| size > 0.0).count();
        positive_count * 2 > head.sample.len()
    });
    if !head.is_bare_with_whole(&[0, 1]) || !has_sizes {
        return None;
    }
    let box_followed_by = |rest: &str| Dialect::with_columns(NAME, &format!("{BOX}{rest}"));
    Some(match head.width() {
        6 => box_followed_by(""),
        7 => box_followed_by(" conf"),
        9 => Dialect { inactive: Some(("conf", 0.0)), ..box_followed_by(" conf class visibility") },
        // Some trackers write the class into the column `x`, and leave `y` at -1. The two spaces
        // after `class` give the last two columns empty names.
        10 if head.numbers(8).all(|y| y == -1.0) => box_followed_by(" conf class  "),
        10 => box_followed_by(" conf x y z"),
        _ => return None,
    })
}
