//! The ATC shopping centre's tracks: Unix seconds and millimetres. The daily files have no header.

use crate::format::{Format, Reader};
use crate::read::dialect::Dialect;
use crate::read::units::Length;
use crate::text::Head;
use crate::unit::Unit;

pub(super) const FORMAT: Format = Format::read_only(Reader::Dialect(dialect));

/// Recognises a daily file by its values, and any other ATC file by its header.
fn dialect(head: &Head) -> Option<Dialect> {
    // Angles are in radians, so they stay below 7. The Unix times are from 2001 to 2096.
    let is_angle = |column| head.numbers(column).all(|angle| angle.abs() < 7.0);
    let is_daily = head.width() == 8
        && head.is_bare_with_whole(&[1])
        && head.numbers(0).all(|time| (1e9..4e9).contains(&time))
        && is_angle(6)
        && is_angle(7);
    let dialect = if is_daily {
        Dialect::with_columns("ATC", "t id x y z speed motion_angle facing_angle")
    } else {
        head.has(&["velocity", "angleofmotion", "facingangle"]).then(|| Dialect::named("ATC"))?
    };
    Some(Dialect { length: Length::Usual(Unit::Millimetres), ..dialect })
}
