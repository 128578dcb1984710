//! The `obsmat.txt` of the ETH and UCY recordings: `frame id x z y vx vz vy`, in metres.

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::read::units::Length;
use crate::text::Head;
use crate::unit::Unit;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

/// Recognises a table of eight columns without a header, in which the height z is always zero.
fn dialect(head: &Head) -> Option<Dialect> {
    let is_flat = head.numbers(3).all(|z| z == 0.0);
    (head.width() == 8 && head.is_bare_with_whole(&[0, 1]) && is_flat).then(|| Dialect {
        length: Length::Usual(Unit::Metres),
        ..Dialect::with_columns("ETH/UCY obsmat", "frame id x z y vx vz vy")
    })
}
